package ex

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/editor/internal/text/vim/pattern"
)

// Substitute is :s. Any goroutine may plan it.
type Substitute struct {
	Lines
	Pattern *pattern.Pattern
	// CountOnly is the flag n, and Confirm the flag c.
	CountOnly, Confirm bool
	// Joins reports that the command only removes line breaks, which Vim does as gJ would.
	Joins bool

	replacement string
	global      bool
	quiet       bool // It is no error to find nothing.
}

var errNoSubstitution = errors.New("there is no previous substitution")

func (p *parser) substitute() (Command, error) {
	if p.atEnd() || strings.ContainsAny(p.rest[:1], "0123456789cegiInr|") {
		return p.repeatSubstitute()
	}
	delimiter := p.takeRune()
	if delimiter == '\\' || delimiter >= utf8.RuneSelf || unicode.IsLetter(delimiter) {
		return nil, fmt.Errorf("%c cannot delimit a pattern; use a sign such as / or #", delimiter)
	}
	source, rest, _ := pattern.Cut(p.rest, delimiter)
	p.rest = rest
	replacement, err := p.replacement(delimiter)
	if err != nil {
		return nil, err
	}
	return p.finishSubstitute(cmp.Or(source, p.Memory.Pattern), replacement)
}

// repeatSubstitute reads :&, or :s with no pattern.
func (p *parser) repeatSubstitute() (Command, error) {
	last := p.Memory.Substitution
	if last == nil {
		return nil, errNoSubstitution
	}
	return p.finishSubstitute(last.Pattern, last.Replacement)
}

// maxReplacement bounds a replacement, which each ~~ doubles.
const maxReplacement = 1 << 16

// replacement reads up to the delimiter, and puts the last replacement in place of each ~.
func (p *parser) replacement(delimiter rune) (string, error) {
	if strings.HasPrefix(p.rest, `\=`) {
		return "", errors.New(`expressions (\=) are not supported in a replacement`)
	}
	var out strings.Builder
	for p.rest != "" && !p.take(string(delimiter)) {
		switch char := p.takeRune(); {
		case char == '\\' && p.rest != "":
			out.WriteRune(char)
			out.WriteRune(p.takeRune())
		case char != '~':
			out.WriteRune(char)
		case p.Memory.Substitution != nil:
			out.WriteString(p.Memory.Substitution.Replacement)
		}
		if out.Len() > maxReplacement {
			return "", fmt.Errorf("the replacement is over the limit of %d KiB", maxReplacement>>10)
		}
	}
	return out.String(), nil
}

// finishSubstitute reads the flags and the count, and remembers the command.
func (p *parser) finishSubstitute(source, replacement string) (Command, error) {
	flags := ""
	if p.take("&") && p.Memory.Substitution != nil {
		flags = p.Memory.Substitution.Flags
	}
	p.skipBlanks()
	flags += p.takeWhile(func(r rune) bool { return r == '#' || unicode.IsLetter(r) })
	s := &Substitute{replacement: replacement}
	ignoreCase, err := s.setFlags(flags)
	if err != nil {
		return nil, err
	}
	s.Joins = source == `\n` && replacement == "" && (flags == "" || flags == "g")
	s.Lines, err = p.countedLines()
	if err != nil {
		return nil, err
	}
	s.Pattern, err = p.Memory.Compile(source, ignoreCase)
	if err != nil {
		return nil, err
	}
	p.Memory.Pattern = source
	p.Memory.Substitution = &pattern.Substitution{Pattern: source, Replacement: replacement, Flags: flags}
	return s, nil
}

func (s *Substitute) setFlags(flags string) (ignoreCase bool, err error) {
	for _, flag := range flags {
		switch flag {
		case 'g':
			s.global = !s.global
		case 'c':
			s.Confirm = !s.Confirm
		case 'e':
			s.quiet = !s.quiet
		case 'n':
			s.CountOnly = true
		case 'i', 'I':
			ignoreCase = flag == 'i'
		default:
			return false, fmt.Errorf(":s has no flag %c here; it has g, c, i, I, n, e and &", flag)
		}
	}
	s.Confirm = s.Confirm && !s.CountOnly
	return ignoreCase, nil
}
