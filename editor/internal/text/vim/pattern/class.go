package pattern

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// controls has the characters that a backslash and a letter stand for.
var controls = map[rune]rune{'e': '\x1b', 't': '\t', 'r': '\r', 'b': '\b'}

// These are the insides of classes that leave out the digits.
const (
	identifier = `A-Za-z_\x{b5}\x{c0}-\x{ff}`
	keyword    = identifier + `\pL\x{1f300}-\x{1faff}`
	fileName   = `A-Za-z_/.\-+,#$%~=\x{a0}-\x{10ffff}`
	printable  = ` -/:-~\x{a0}-\x{10ffff}`
)

// classes has the inside of Go's class for the dot, and for each of Vim's such as \d.
var classes = map[rune]string{
	'.': `^`,
	's': ` \t`, 'S': `^ \t`,
	'd': `0-9`, 'D': `^0-9`,
	'w': `0-9A-Za-z_`, 'W': `^0-9A-Za-z_`,
	'h': `A-Za-z_`, 'H': `^A-Za-z_`,
	'a': `A-Za-z`, 'A': `^A-Za-z`,
	'l': `a-z`, 'L': `^a-z`,
	'u': `A-Z`, 'U': `^A-Z`,
	'x': `0-9A-Fa-f`, 'X': `^0-9A-Fa-f`,
	'o': `0-7`, 'O': `^0-7`,
	'i': identifier + `0-9`, 'I': identifier,
	'k': keyword + `\p{Nd}`, 'K': keyword,
	'f': fileName + `0-9`, 'F': fileName,
	'p': printable + `0-9`, 'P': printable,
}

// namedClasses is the same for those such as [:alpha:].
var namedClasses = map[string]string{
	"alnum": `0-9A-Za-z`, "alpha": `A-Za-z`, "blank": ` \t`, "cntrl": `\x01-\x09\x0b-\x1f\x7f`,
	"digit": `0-9`, "graph": `!-~`, "lower": `\p{Ll}`, "print": classes['p'], "punct": `[:punct:]`,
	"space": ` \t\v\f\r`, "upper": `\p{Lu}`, "xdigit": `0-9A-Fa-f`, "return": `\r`, "tab": `\t`,
	"escape": `\x1b`, "backspace": `\x08`, "ident": classes['i'], "keyword": classes['k'], "fname": classes['f'],
}

// character returns the expression for one character of a class, with its combining marks.
// It never matches a line break.
func character(inside string) string {
	if strings.HasPrefix(inside, "^") {
		inside += `\n`
	}
	return "[" + inside + `]\pM*`
}

// bracketed returns the size of the [:name:], [=a=] or [.a.] that text starts with, or 0.
func bracketed(text []rune) int {
	if len(text) < 5 || text[0] != '[' {
		return 0
	}
	if (text[1] == '=' || text[1] == '.') && text[3] == text[1] && text[4] == ']' {
		return 5
	}
	name, _, closed := strings.Cut(string(text[2:min(len(text), 14)]), ":]")
	if text[1] == ':' && closed && namedClasses[name] != "" {
		return len(name) + 4
	}
	return 0
}

// collectionEnd returns where the ] is in the text after a [, or -1.
func collectionEnd(text []rune) int {
	i := 0
	if i < len(text) && text[i] == '^' {
		i++
	}
	if i < len(text) && text[i] == ']' {
		i++
	}
	for i < len(text) {
		switch {
		case text[i] == ']':
			return i
		case text[i] == '\\' && i+1 < len(text) && strings.ContainsRune(`]^-\`, text[i+1]):
			i += 2
		default:
			i += max(bracketed(text[i:]), 1)
		}
	}
	return -1
}

// collection reads what follows a [. With no ] to close it, the bracket stands for itself.
func (t *translator) collection() string {
	end := collectionEnd(t.rest)
	if end < 0 {
		return `\[`
	}
	after := t.rest[end+1:]
	t.rest = t.rest[:end]
	negated := t.take("^")
	inside, hasBreak := t.members()
	if t.err != nil {
		return ""
	}
	t.rest = after
	if negated { // Even [^\n] does not match a line break.
		return t.cased(character("^" + inside))
	}
	var choices []string
	if inside != "" {
		choices = append(choices, t.cased(character(inside)))
	}
	if hasBreak {
		choices = append(choices, t.lineBreak())
	}
	return "(?:" + strings.Join(choices, "|") + ")"
}

// members reads all that is left, as the inside of a collection.
func (t *translator) members() (inside string, hasBreak bool) {
	var out strings.Builder
	for len(t.rest) > 0 {
		if n := bracketed(t.rest); n > 0 {
			if t.rest[1] != ':' {
				return t.refuse("equivalence classes or collating elements (" + string(t.rest[:n]) + ")"), false
			}
			out.WriteString(namedClasses[string(t.rest[2:n-2])])
			t.rest = t.rest[n:]
			continue
		}
		if t.take(`\n`) {
			hasBreak = true
			continue
		}
		low := t.member()
		high := low
		if len(t.rest) > 1 && t.take("-") {
			high = t.member()
		}
		if high < low {
			return t.fail(errors.New("the pattern has a reversed range in [ ]")), false
		}
		if low <= '\n' && '\n' <= high { // In Vim that code stands for a NUL, and never for a line break.
			fmt.Fprintf(&out, `\x00\x{%x}-\x09`, min(low, '\t'))
			low = '\n' + 1
		}
		if low <= high {
			fmt.Fprintf(&out, `\x{%x}-\x{%x}`, low, high)
		}
	}
	return out.String(), hasBreak
}

// member reads one character of a collection. A backslash with no meaning stands for itself.
func (t *translator) member() rune {
	char := t.raw()
	if char != '\\' || len(t.rest) == 0 {
		return char
	}
	if code, ok := t.characterCode(); ok {
		return code
	}
	if control, ok := controls[t.rest[0]]; ok {
		t.raw()
		return control
	}
	if strings.ContainsRune(`]^-\`, t.rest[0]) {
		return t.raw()
	}
	return char
}

// characterCode reads a character by its number, such as d65, o101, x41 or u0041.
func (t *translator) characterCode() (rune, bool) {
	forms := map[rune]struct{ base, digits int }{'d': {10, 9}, 'o': {8, 3}, 'x': {16, 2}, 'u': {16, 4}, 'U': {16, 8}}
	ahead := *t
	form := forms[ahead.raw()]
	code, found := ahead.number(form.base, form.digits)
	if !found || code > utf8.MaxRune || !utf8.ValidRune(rune(code)) {
		return 0, false
	}
	t.rest = ahead.rest
	if code == '\n' { // Vim keeps a NUL under this code.
		return 0, true
	}
	return rune(code), true
}

// Cut splits typed text at the delimiter that ends a pattern. One that follows a backslash,
// or lies in a collection, does not.
func Cut(typed string, delimiter rune) (source, rest string, found bool) {
	text, magic := []rune(typed), true
	for i := 0; i < len(text); i++ {
		if text[i] == delimiter {
			return string(text[:i]), string(text[i+1:]), true
		}
		escaped := text[i] == '\\' && i+1 < len(text)
		if escaped {
			i++
		}
		switch char := text[i]; {
		case char == '[' && escaped != magic:
			end := collectionEnd(text[i+1:])
			if end < 0 {
				return string(text), "", false
			}
			i += end + 1
		case escaped && char == '?' && delimiter == '?':
			i--
			text = slices.Delete(text, i, i+1)
		case escaped && (char == 'v' || char == 'V'):
			magic = char == 'v'
		}
	}
	return string(text), "", false
}
