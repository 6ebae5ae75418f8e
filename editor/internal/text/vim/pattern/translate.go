package pattern

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// role is what a capture of the translation stands for. The values 1 to 9 are Vim's groups.
// The others are empty captures, which the matcher gives their meaning.
type role uint8

const (
	wholeMatch role = 0
	matchStart role = 10 + iota
	matchEnd
	wordStart
	wordEnd
	fileEnd
)

// special has the characters that have a meaning without a backslash, after \v \m \M and \V.
// A backslash takes that meaning away, or gives it to those that have it after \v.
var special = map[rune]string{'v': `()|+=?{@%<>&.[~*^$`, 'm': `.[~*^$`, 'M': `^$`, 'V': ``}

// token is a character of a pattern. It is magic if it does not stand for itself.
type token struct {
	char  rune
	magic bool
}

var endOfPattern = token{0, true}

// translator turns a Vim pattern into Go's syntax, by recursive descent.
type translator struct {
	rest    []rune
	level   rune // This is a key of special.
	options Options
	groups  int
	err     error

	hasIgnoreCase, hasMatchCase bool

	expression string
	roles      []role
	multiline  bool
}

func translate(source string, options Options) (*translator, error) {
	t := &translator{rest: []rune(source), level: 'm', options: options, roles: []role{wholeMatch}}
	t.expression = t.alternatives()
	if t.peek() != endOfPattern {
		t.fail(errors.New(`the pattern has an unmatched \)`))
	}
	// \c and \C apply to all of the pattern, wherever they stand.
	ignore := t.hasIgnoreCase || options.IgnoreCase && !t.hasMatchCase
	if t.err == nil && ignore != options.IgnoreCase {
		options.IgnoreCase = ignore
		return translate(source, options)
	}
	return t, t.err
}

// fail records the first error, and ends the reading.
func (t *translator) fail(err error) string {
	if t.err == nil {
		t.err = err
	}
	t.rest = nil
	return ""
}

func (t *translator) refuse(what string) string {
	return t.fail(fmt.Errorf("patterns here do not support %s", what))
}

// take skips some text if it comes next, and reports whether it did.
func (t *translator) take(ascii string) bool {
	if len(t.rest) < len(ascii) || string(t.rest[:len(ascii)]) != ascii {
		return false
	}
	t.rest = t.rest[len(ascii):]
	return true
}

// raw returns the next character whatever its meaning, or 0 at the end.
func (t *translator) raw() rune {
	if len(t.rest) == 0 {
		return 0
	}
	char := t.rest[0]
	t.rest = t.rest[1:]
	return char
}

func (t *translator) next() token {
	if len(t.rest) == 0 {
		return endOfPattern
	}
	char := t.raw()
	if char != '\\' || len(t.rest) == 0 {
		return token{char, strings.ContainsRune(special[t.level], char)}
	}
	char = t.raw()
	if strings.ContainsRune(special['v'], char) {
		return token{char, !strings.ContainsRune(special[t.level], char) && (t.level == 'V' || char != '^' && char != '$')}
	}
	if control, ok := controls[char]; ok {
		return token{control, false}
	}
	return token{char, classes[char] != "" || strings.ContainsRune("123456789_cCmMvVnzZ", char)}
}

func (t *translator) peek() token {
	ahead := *t
	return ahead.next()
}

func (k token) is(chars string) bool { return k.magic && strings.ContainsRune(chars, k.char) }

// switches takes in any of \v \m \M \V \c and \C that come next.
func (t *translator) switches() {
	for t.peek().is("vmMVcC") {
		switch char := t.next().char; char {
		case 'c':
			t.hasIgnoreCase = true
		case 'C':
			t.hasMatchCase = true
		default:
			t.level = char
		}
	}
}

func (t *translator) alternatives() string {
	branches := []string{t.branch()}
	for t.peek().is("|") {
		t.next()
		branches = append(branches, t.branch())
	}
	return strings.Join(branches, "|")
}

func (t *translator) branch() string {
	var out strings.Builder
	first, lineStart := true, true
	for t.switches(); t.peek() != endOfPattern && !t.peek().is("|)"); t.switches() {
		k := t.next()
		anywhere := t.level == 'v' || t.level == 'V'
		switch {
		case k.is("^") && (lineStart || anywhere):
			out.WriteString("(?m:^)")
			lineStart = false
			continue // A star after this still stands for itself.
		case k.is("^"), k.is("$") && !anywhere && !t.atBranchEnd(), k.is("*") && first:
			k.magic = false
		}
		out.WriteString(t.repeated(t.atom(k)))
		first, lineStart = false, k.is("n")
	}
	return out.String()
}

func (t *translator) atBranchEnd() bool {
	ahead := *t
	ahead.switches()
	return ahead.peek() == endOfPattern || ahead.peek().is("|&)n")
}

const repeaters = "*+=?{@"

// repeated adds to an atom any repetition that follows it.
func (t *translator) repeated(atom string) string {
	if !t.peek().is(repeaters) {
		return atom
	}
	var count string
	switch char := t.next().char; char {
	case '@':
		return t.refuse(`looking ahead or behind (\@); \zs and \ze may do`)
	case '{':
		count = t.bounds()
	case '=':
		count = "?"
	default:
		count = string(char)
	}
	if t.peek().is(repeaters) {
		return t.fail(errors.New("the pattern has one repetition straight after another"))
	}
	return "(?:" + atom + ")" + count
}

// bounds reads the rest of \{n,m} or \{-n,m}.
func (t *translator) bounds() string {
	lazy := ""
	if t.take("-") {
		lazy = "?"
	}
	least, hasLeast := t.number(10, 9)
	most, hasMost := least, hasLeast
	if t.take(",") {
		most, hasMost = t.number(10, 9)
	}
	if !t.take("}") && !t.take(`\}`) {
		return t.fail(errors.New(`the pattern has a faulty \{...}`))
	}
	if !hasMost {
		return fmt.Sprintf("{%d,}%s", least, lazy)
	}
	return fmt.Sprintf("{%d,%d}%s", min(least, most), max(least, most), lazy)
}

// number reads at most so many digits.
func (t *translator) number(base, digits int) (n int, found bool) {
	for ; digits > 0 && len(t.rest) > 0; digits-- {
		digit, err := strconv.ParseUint(string(t.rest[0]), base, 8)
		if err != nil {
			break
		}
		n, found = n*base+int(digit), true
		t.raw()
	}
	return n, found
}

func (t *translator) atom(k token) string {
	if !k.magic {
		return t.literal(string(k.char))
	}
	switch k.char {
	case '$':
		return "(?m:$)"
	case 'n':
		return t.lineBreak()
	case '<':
		return t.marker(wordStart)
	case '>':
		return t.marker(wordEnd)
	case '(':
		return t.numberedGroup()
	case '[':
		return t.collection()
	case '~':
		if t.options.Tilde == nil {
			return t.fail(errors.New(`there is no previous replacement for ~ to match; \~ matches a tilde`))
		}
		return t.literal(*t.options.Tilde)
	case '_':
		return t.afterUnderscore()
	case '%':
		return t.afterPercent()
	case 'z':
		return t.afterZ()
	case '&':
		return t.refuse(`matching two branches at once (\&)`)
	case 'Z':
		return t.refuse(`ignoring combining characters (\Z)`)
	}
	switch {
	case k.is("123456789"):
		return t.refuse(fmt.Sprintf(`back-references (\%c)`, k.char))
	case k.is(repeaters):
		return t.fail(fmt.Errorf("in the pattern, %c follows nothing", k.char))
	}
	return character(classes[k.char])
}

func (t *translator) literal(text string) string {
	t.multiline = t.multiline || strings.Contains(text, "\n")
	return t.cased(regexp.QuoteMeta(text))
}

// cased makes an expression ignore case if the pattern does. Classes such as \u never do.
func (t *translator) cased(expression string) string {
	if t.options.IgnoreCase {
		return "(?i:" + expression + ")"
	}
	return expression
}

func (t *translator) lineBreak() string {
	t.multiline = true
	return `\n`
}

func (t *translator) marker(r role) string {
	t.roles = append(t.roles, r)
	return "()"
}

func (t *translator) numberedGroup() string {
	t.groups++
	if t.groups > 9 {
		return t.fail(errors.New(`the pattern has more than nine groups; \%( starts one with no number`))
	}
	t.roles = append(t.roles, role(t.groups))
	return t.group("(")
}

func (t *translator) group(open string) string {
	inside := t.alternatives()
	if !t.next().is(")") {
		return t.fail(errors.New(`the pattern has an unmatched \(`))
	}
	return open + inside + ")"
}

func (t *translator) afterUnderscore() string {
	char := t.raw()
	switch {
	case char == '^' || char == '$':
		return "(?m:" + string(char) + ")"
	case char == '[' && collectionEnd(t.rest) >= 0:
		return "(?:" + t.collection() + "|" + t.lineBreak() + ")"
	case classes[char] != "":
		return "(?:" + character(classes[char]) + "|" + t.lineBreak() + ")"
	}
	return t.fail(errors.New(`in the pattern, \_ needs a class after it`))
}

func (t *translator) afterPercent() string {
	if char, ok := t.characterCode(); ok {
		return t.literal(string(char))
	}
	switch char := t.raw(); char {
	case '(':
		return t.group("(?:")
	case '^':
		return `\A`
	case '$':
		return t.marker(fileEnd)
	case 'V':
		return t.refuse(`matching inside the selection (\%V)`)
	case '[':
		return t.refuse(`optional sequences (\%[)`)
	case 0:
		return t.fail(errors.New(`the pattern ends in \%`))
	default:
		return t.refuse(fmt.Sprintf(`lines, columns, marks or the cursor (\%%%c)`, char))
	}
}

func (t *translator) afterZ() string {
	switch {
	case t.take("s"):
		return t.marker(matchStart)
	case t.take("e"):
		return t.marker(matchEnd)
	}
	return t.refuse(`\z, except in \zs and \ze`)
}
