package edit

import (
	"slices"
	"strings"

	"tted/buffer"
)

// The colours come from another goroutine, and lag behind quick typing. They also know no
// string until it is closed. So Pairs reads the text before the caret by itself as well.

// lineState is what is open at some place in a line.
type lineState struct {
	quote    string // This ends the string, or is "/" in a regular expression.
	comment  bool
	escaping bool   // A backslash escapes the next character.
	brackets string // These close the brackets that were opened in the line, innermost last.
}

// literal reports whether brackets and quotes are only text here.
func (s lineState) literal() bool { return s.quote != "" || s.comment }

// scan returns the state at the end of the first part of a line.
func (p Pairs) scan(before string) (s lineState) {
	for i := 0; i < len(before); i++ {
		char, rest := before[i:i+1], before[i:]
		switch {
		case s.escaping:
		case s.quote != "":
			if char == s.quote {
				s.quote = ""
			}
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest, "*/"):
			i += strings.Index(rest, "*/") + 1
		case p.startsComment(before[:i], rest):
			s.comment = true
			return s
		case strings.Contains(p.Quotes, char), char == "/" && startsPattern(before[:i]):
			s.quote = char
		case closers[char] != "":
			s.brackets += closers[char]
		default:
			s.brackets = strings.TrimSuffix(s.brackets, char)
		}
		s.escaping = char == `\` && !s.escaping
	}
	return s
}

func (p Pairs) startsComment(before, rest string) bool {
	if rest[0] == '#' && before != "" && before[len(before)-1] > ' ' { // It is part of a word, as in $#.
		return false
	}
	return slices.ContainsFunc(p.Comments, func(mark string) bool { return strings.HasPrefix(rest, mark) })
}

// startsPattern reports whether a slash after some text starts a regular expression, as it cannot divide.
func startsPattern(before string) bool {
	before = strings.TrimRight(before, " \t")
	return before == "" || strings.ContainsAny(before[len(before)-1:], "(,=:[!&|?~") || strings.HasSuffix(before, "return") || strings.HasSuffix(before, "=>")
}

// longReach is how far back a string or a comment of several lines is looked for.
const longReach = 1 << 12

// inLongString reports whether a string or a comment from an earlier line seems to be open at a position.
func (p Pairs) inLongString(in Input, at buffer.Offset) bool {
	first := in.Text.LineStart(in.Text.LineOf(max(at-longReach, 0)))
	text := in.Text.Slice(max(first, at-2*longReach), at)
	end := ""
	for i := 0; i < len(text); i++ {
		rest := text[i:]
		switch {
		case end != "" && strings.HasPrefix(rest, end):
			i += len(end) - 1
			end = ""
		case rest[0] == '\\' && end != "*/" && !strings.HasPrefix(rest, "\\`\n"):
			i++
		case end != "":
			if rest[0] == '\n' && end != "*/" && len(end) == 1 && !strings.Contains(p.LongQuotes, end) {
				end = ""
			}
		case strings.HasPrefix(rest, "/*") && slices.Contains(p.Comments, "/*"):
			end = "*/"
		case p.startsComment(text[:i], rest):
			end = "\n"
		case strings.HasPrefix(rest, `"""`) || strings.HasPrefix(rest, "'''"):
			end = rest[:3]
			i += 2
		case strings.HasPrefix(rest, `r#"`): // This is Rust's raw string.
			end = `"#`
			i += 2
		case strings.HasPrefix(rest, `'"'`):
			i += 2
		case strings.Contains(p.Quotes, rest[:1]):
			end = rest[:1]
		}
	}
	// Text that starts in the middle of a string has its quotes the wrong way round, so the colours must agree.
	return end != "" && (first == 0 || in.Style.Quoted(at-1) || p.isAdded(in, at))
}
