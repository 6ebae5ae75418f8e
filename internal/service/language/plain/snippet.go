package plain

import "strings"

// Snippet returns the text that a snippet inserts if nobody fills it in. A placeholder leaves
// its default, a choice its first option, and a tab stop or a variable nothing.
func Snippet(snippet string) string {
	var out strings.Builder
	open := 0 // This counts the placeholders that the text is inside.
	for rest := snippet; rest != ""; {
		switch {
		case len(rest) > 1 && rest[0] == '\\' && strings.ContainsAny(rest[1:2], `$}\`):
			out.WriteByte(rest[1])
			rest = rest[2:]
		case rest[0] == '}' && open > 0:
			open--
			rest = rest[1:]
		case len(rest) > 1 && rest[0] == '$' && isWord(rest[1]):
			rest = afterName(rest[1:])
		case len(rest) > 2 && strings.HasPrefix(rest, "${") && isWord(rest[2]):
			rest = afterName(rest[2:])
			switch {
			case strings.HasPrefix(rest, ":"):
				open++
				rest = rest[1:]
			case strings.HasPrefix(rest, "|"):
				var options string
				options, rest, _ = strings.Cut(rest[1:], "|}")
				out.WriteString(firstOption(options))
			default:
				rest = afterBrace(rest)
			}
		default:
			out.WriteByte(rest[0])
			rest = rest[1:]
		}
	}
	return out.String()
}

// afterName skips the number of a tab stop, or the name of a variable.
func afterName(s string) string {
	if rest := strings.TrimLeft(s, "0123456789"); rest != s {
		return rest
	}
	for s != "" && isWord(s[0]) {
		s = s[1:]
	}
	return s
}

// afterBrace skips the brace that closes the one before s.
func afterBrace(s string) string {
	for at, open := 0, 1; at < len(s); at++ {
		switch s[at] {
		case '\\':
			at++
		case '{':
			open++
		case '}':
			open--
		}
		if open == 0 {
			return s[at+1:]
		}
	}
	return ""
}

func firstOption(options string) string {
	var out strings.Builder
	for at := 0; at < len(options) && options[at] != ','; at++ {
		if options[at] == '\\' && at+1 < len(options) {
			at++
		}
		out.WriteByte(options[at])
	}
	return out.String()
}
