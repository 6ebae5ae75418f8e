// Package plain owns turning a language server's Markdown and snippets into plain text. It is pure.
package plain

import (
	"html"
	"strings"
)

// Markdown returns what a reader would see of a text. Code is kept as it is, and a link leaves only its label.
func Markdown(text string) string {
	var lines []string
	var fence string // This opened the block of code that the line is in.
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, " \t\r\n")
		bare := strings.TrimLeft(line, " ")
		switch {
		case fence != "" && strings.HasPrefix(bare, fence):
			fence, line = "", ""
		case fence != "":
			lines = append(lines, line)
			continue
		case fenceOf(bare) != "":
			fence, line = fenceOf(bare), ""
		case len(bare) >= 3 && strings.Trim(bare, "-*_= ") == "": // It is a rule.
			line = ""
		case strings.HasPrefix(strings.TrimLeft(bare, "#"), " "): // It is a heading.
			line = inline(strings.TrimLeft(bare, "# "))
		case !strings.HasPrefix(line, "\t") && !strings.HasPrefix(line, "    "):
			line = inline(line)
		}
		if line != "" || len(lines) > 0 && lines[len(lines)-1] != "" {
			lines = append(lines, line)
		}
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}

// fenceOf returns the marks with which a line opens a block of code, if it does.
func fenceOf(line string) string {
	rest := strings.TrimLeft(line, "`~")
	if len(line)-len(rest) < 3 || strings.Contains(rest, "`") {
		return ""
	}
	return line[:len(line)-len(rest)]
}

const (
	punctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"
	// maxSpan is how far, in bytes, the end of a span is sought. It keeps the time linear.
	maxSpan   = 512
	maxEntity = 10
)

// inline takes the markup out of one line.
func inline(line string) string {
	var out strings.Builder
	for at := 0; at < len(line); {
		text, size := span(line[at:min(at+maxSpan, len(line))], at > 0 && isWord(line[at-1]))
		out.WriteString(text)
		at += size
	}
	return out.String()
}

// span returns the plain text of the markup that s starts with, and the size of that markup.
func span(s string, afterWord bool) (text string, size int) {
	switch s[0] {
	case '\\':
		if len(s) > 1 && strings.Contains(punctuation, s[1:2]) {
			return s[1:2], 2
		}
	case '&':
		if end := strings.IndexByte(s, ';'); end > 0 && end < maxEntity {
			return strings.ReplaceAll(html.UnescapeString(s[:end+1]), "\u00a0", " "), end + 1
		}
	case '`', '*', '_':
		return delimited(s, afterWord)
	case '[':
		label, rest, isLink := strings.Cut(s[1:], "](")
		end := strings.IndexByte(rest, ')')
		if isLink && end >= 0 && isBalanced(label) {
			return inline(label), len(s) - len(rest) + end + 1
		}
	}
	return s[:1], 1
}

// delimited is span for code and emphasis. Underscores stay, as they are more often part of a name.
func delimited(s string, afterWord bool) (text string, size int) {
	rest := strings.TrimLeft(s, s[:1])
	marks := s[:len(s)-len(rest)]
	inside, after, closed := strings.Cut(rest, marks)
	size = len(s) - len(after)
	switch {
	case closed && s[0] == '`':
		return inside, size
	case closed && s[0] == '*' && !afterWord && inside == strings.TrimSpace(inside) && (after == "" || !isWord(after[0])):
		return inline(inside), size
	}
	return marks, len(marks)
}

func isWord(c byte) bool {
	return c == '_' || c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
}

// isBalanced reports whether the brackets in a link's label come in pairs.
func isBalanced(label string) bool {
	return strings.Count(label, "[") == strings.Count(label, "]") && strings.IndexByte(label, '[') <= strings.IndexByte(label, ']')
}
