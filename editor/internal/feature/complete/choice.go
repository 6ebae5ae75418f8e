package complete

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sahilm/fuzzy"

	"tted/internal/service/language/api"
)

// choice is one thing that the word at the caret could become.
type choice struct {
	api.Completion
	// lead is the text just before the word that the choice replaces too, such as a dot.
	lead string
	// extras are its other edits, such as an import.
	extras []extraEdit
}

func (c *choice) filter() string { return cmp.Or(c.Filter, c.Label) }

// same reports whether two answers offer the same thing.
func (c *choice) same(other *choice) bool { return c.Label == other.Label && c.Detail == other.Detail }

// whole reports whether the choice is what has been typed already.
func (c *choice) whole(stem string) bool {
	return c.Edit.Text == c.lead+stem || strings.TrimSpace(c.filter()) == c.lead+stem
}

// fit says how well a choice matches what is typed. The best is first.
type fit uint8

const (
	wholeWord fit = iota
	prefix
	prefixInAnyCase
	scattered
	noFit
)

func (c *choice) fit(stem string) fit {
	filter := strings.TrimPrefix(strings.TrimSpace(c.filter()), c.lead)
	switch {
	case strings.ContainsFunc(c.lead, unicode.IsLetter) && !strings.HasPrefix(c.filter(), c.lead):
		return noFit // It would replace other words than those that it offers.
	case c.whole(stem):
		return wholeWord
	case strings.HasPrefix(filter, stem):
		return prefix
	case strings.HasPrefix(strings.ToLower(filter), strings.ToLower(stem)):
		return prefixInAnyCase
	}
	if at := matchedLetters(stem, filter); len(at) > 0 && startsPart(filter, at[0]) {
		return scattered
	}
	return noFit
}

func matchedLetters(stem, text string) []int {
	// The library takes a zero byte for the end of the text.
	if matches := fuzzy.Find(stem, []string{strings.ReplaceAll(text, "\x00", " ")}); len(matches) > 0 {
		return matches[0].MatchedIndexes
	}
	return nil
}

// startsPart reports whether a part of a name starts at a byte offset, as in camelCase or snake_case.
func startsPart(name string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(name[:at])
	letter, _ := utf8.DecodeRuneInString(name[at:])
	return !unicode.IsLetter(before) || unicode.IsUpper(letter)
}

// matching returns the choices that fit a stem, the best first. Those that fit equally well keep their order.
func matching(choices []*choice, stem string) []*choice {
	var ranks [noFit + 1][]*choice
	for _, c := range choices {
		rank := c.fit(stem)
		ranks[rank] = append(ranks[rank], c)
	}
	return slices.Concat(ranks[:noFit]...)
}
