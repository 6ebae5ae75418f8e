package search

import (
	"regexp"
	"regexp/syntax"
	"unicode/utf8"
)

// wholeWords finds the matches that have no letter, digit or underscore on either side, as the
// project's search does. Each expression has the match as its first group.
type wholeWords struct {
	first *regexp.Regexp
	later *regexp.Regexp // This starts with the character before the match.
}

// CompileWords is Compile for a pattern that matches only whole words.
func CompileWords(text string, regex bool) (*Pattern, error) { return compile(text, regex, true) }

func newWholeWords(tree *syntax.Regexp) (*wholeWords, error) {
	const notInWord = `[^\pL\pN\pM_]`
	group := "(" + tree.String() + ")(?:" + notInWord + "|$)"
	first, err := regexp.Compile("(?:^|" + notInWord + ")" + group)
	if err != nil {
		return nil, err
	}
	later, err := regexp.Compile(notInWord + group)
	return &wholeWords{first, later}, err
}

// findAll is regexp's FindAllStringSubmatchIndex.
func (w *wholeWords) findAll(text string) (found [][]int) {
	for re, from := w.first, 0; ; re = w.later {
		groups := re.FindStringSubmatchIndex(text[from:])
		if groups == nil {
			return found
		}
		groups = groups[2:]
		moveGroups(groups, from)
		found = append(found, groups)
		_, last := utf8.DecodeLastRuneInString(text[groups[0]:groups[1]])
		from = groups[1] - last
	}
}
