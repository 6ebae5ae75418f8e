package syntax

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/chroma/v3"
	"github.com/alecthomas/chroma/v3/lexers"
)

// hereDocumentLexers holds, by name, lexers that know more forms of here-document than Chroma's own.
var hereDocumentLexers = map[string]func() chroma.Lexer{
	"Bash": withRules("bash", "basic", `<<-?\s*`, `<<(?<!<<<)-?[ \t]*(?:'(?<w>[^'\n]+)'|"(?<w>[^"\n]+)"|\\?(?<w>[^\s\d<>;&|()'"][^\s<>;&|()'"]*))`, `\t*\k<w>$`),
	"Ruby": withRules("ruby", "root", "", `(?<!\w)<<[-~]?(?:'(?<w>[^'\n]+)'|"(?<w>[^"\n]+)"|(?<w>[A-Za-z_]\w*)\b)`, `[ \t]*\k<w>$`),
	"Perl": withRules("perl", "root", "", `<<~?(?: *'(?<w>[^'\n]+)'| *"(?<w>[^"\n]+)"|\\?(?<w>[A-Za-z_]\w*)\b)`, `[ \t]*\k<w>$`),
	"PHP":  withRules("php", "root", "", `<<<[ \t]*['"]?(?<w>\w+)\b['"]?`, `[ \t]*\k<w>\b`),
}

func withHereDocuments(lexer chroma.Lexer) chroma.Lexer {
	if better := hereDocumentLexers[lexer.Config().Name]; better != nil {
		return better()
	}
	return lexer
}

// withRules returns a lexer with rules for here-documents at the head of one state, in place of
// any whose pattern starts with replaced. The opener names its word w, and last matches the closing line.
func withRules(name, state, replaced, opener, last string) func() chroma.Lexer {
	return sync.OnceValue(func() chroma.Lexer {
		base, ok := lexers.Get(name).(*chroma.RegexLexer)
		if !ok {
			return lexers.Get(name)
		}
		lexer := chroma.MustNewLexer(base.Config(), func() chroma.Rules {
			rules := maps.Clone(base.MustRules())
			kept := slices.DeleteFunc(slices.Clone(rules[state]), func(r chroma.Rule) bool {
				return replaced != "" && strings.HasPrefix(r.Pattern, replaced)
			})
			rules[state] = append([]chroma.Rule{
				// Of several on one line, the last takes all of the bodies.
				{Pattern: opener + `(?=[^\n]*?` + opener + `)`, Type: chroma.LiteralString},
				{
					Pattern: `(` + opener + `)([^\n]*)(\n[\w\W]*?^` + last + `)`,
					Type:    chroma.EmitterFunc(emitHereDocument),
				},
			}, kept...)
			return rules
		})
		return lexer.SetRegistry(lexers.GlobalLexerRegistry)
	})
}

// emitHereDocument colours the opener and the body as a string, and the rest of the opener's line as code.
// It leaves out the group of the word, which comes last.
func emitHereDocument(groups []string, state *chroma.LexerState) iter.Seq[chroma.Token] {
	return chroma.ByGroups(chroma.LiteralString, chroma.UsingSelf("root"), chroma.LiteralString).Emit(groups[:4], state)
}
