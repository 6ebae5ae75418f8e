package syntax

import (
	"regexp"
	"strings"
)

// blockKeywords holds, for languages that open blocks with words, the lines that do so.
// A line that also closes its block does not count.
var blockKeywords = []struct {
	languages     string
	opens, closes func() *regexp.Regexp
}{
	{"lua,luau", lazyPattern(`\b(then|do|else|repeat)$|\bfunction\b[\w .:]*\([^()]*\)$`), nil},
	{"bash", lazyPattern(`(^|[;&]\s*)(then|do|else)$|^case\b.*\sin$`), nil},
	{"fish", lazyPattern(`^(if|else|for|while|function|switch|case|begin)(\s|$)`), endsBlock},
	{"ruby,crystal", lazyPattern(`^(\S+\s*\|*=\s*)?(if|unless|while|until|case|begin)(\s|$)|` +
		`^(class|module|for|else|elsif|when|rescue|ensure)(\s|$)|^(private\s+)?def\s+[^\s(]+(\s*\(.*\)|\s+[^=\s].*)?$|\sdo(\s*\|[^|]*\|)?$`), endsBlock},
	{"elixir", lazyPattern(`(^|\s)(do|else|rescue|after|catch|->)$`), nil},
	{"julia", lazyPattern(`^(function|macro|if|elseif|else|for|while|try|catch|finally|let|(mutable )?struct)(\s|$)|\s(begin|do( [\w, ]+)?)$|^begin$`), endsBlock},
	{"matlab,octave", lazyPattern(`^(if|elseif|else|for|while|switch|case|otherwise|try|catch)(\s|$)`), endsBlock},
	{"viml", lazyPattern(`^(if|elseif|else|for|while|try|catch|finally|function!?|def)(\s|$)`), endsBlock},
	{"objectpascal,ada,vhdl,verilog,systemverilog", lazyPattern(`(?i)(^|\s)(begin|then|else|repeat|is)$|^((for|while)\s.*)?\bloop$`), nil},
	{"cmake", lazyPattern(`(?i)^(if|elseif|else|foreach|while|function|macro)\s*\(.*\)$`), nil},
	{"haskell,elm,ocaml,fsharp", lazyPattern(`(^|\s)(do|of|where|then|else|struct|sig|begin|=|->)$`), nil},
	{"erlang,coffeescript", lazyPattern(`->$`), nil},
	{"yaml", lazyPattern(`[:-]\s+[|>][+-]?$`), nil},
}

var endsBlock = lazyPattern(`[\s;]end\w*;?$`)

// BlockOpener returns the length in bytes of a line's code, if that ends by opening a block,
// and otherwise 0. Blanks and a comment may follow the code.
func (l Language) BlockOpener(line string) int {
	code := strings.TrimRight(l.withoutComment(line), " \t")
	if code == "" {
		return 0
	}
	if strings.Contains(l.Openers(), code[len(code)-1:]) {
		return len(code)
	}
	words := strings.TrimSpace(code)
	for _, b := range blockKeywords {
		if l.among(b.languages) && b.opens().MatchString(words) && (b.closes == nil || !b.closes().MatchString(words)) {
			return len(code)
		}
	}
	return 0
}

// withoutComment returns a line without the comment at its end.
func (l Language) withoutComment(line string) string {
	quotes, starts := l.Quotes(), l.CommentStarts()
	needsBlank := l.among("bash,fish,yaml,perl,viml") // In these, the mark has other uses inside a word.
	var quote byte
	for i := 0; i < len(line); i++ {
		switch char := line[i]; {
		case char == '\\':
			i++
		case quote != 0:
			if char == quote {
				quote = 0
			}
		case strings.IndexByte(quotes, char) >= 0:
			quote = char
		case needsBlank && i > 0 && line[i-1] > ' ':
		default:
			for _, start := range starts {
				if strings.HasPrefix(line[i:], start) && (start != "/*" || endsLine(line[i:])) {
					return line[:i]
				}
			}
		}
	}
	return line
}

// endsLine reports whether nothing follows the /* comment that text starts with.
func endsLine(text string) bool {
	_, after, _ := strings.Cut(text, "*/")
	return strings.TrimSpace(after) == ""
}
