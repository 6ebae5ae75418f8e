package merge

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
)

// item is a line that keeps its identity however it is rewritten. A blank line has the identity 0.
type item struct {
	id   int
	text string
}

// author makes the lines of one test, and rewrites them as people and programs do.
type author struct {
	*rand.Rand
	names []string // the names that no line has yet
	made  int
	near  bool // lines differ only in a number
}

func newAuthor(seed uint64) *author {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 11)), near: seed%3 == 0}
	a.names = strings.Fields(`apples pears plums figs dates limes lemons melons mangoes grapes cherries peaches quinces olives
		almonds walnuts beans peas leeks onions carrots turnips beets radishes rice oats barley wheat rye millet salt pepper`)
	a.Shuffle(len(a.names), func(i, j int) { a.names[i], a.names[j] = a.names[j], a.names[i] })
	return a
}

// fresh returns a new line, which may be a near duplicate of one in the list.
func (a *author) fresh(list []item) item {
	a.made++
	if a.near {
		return item{a.made, fmt.Sprint("* box of size ", 100+a.made)}
	}
	name := a.names[a.made]
	if len(list) > 0 && a.IntN(4) == 0 {
		if like := list[a.IntN(len(list))]; like.id != 0 {
			return item{a.made, like.text + " with " + name}
		}
	}
	return item{a.made, "* " + name}
}

func (a *author) base() (list []item) {
	spaced := a.IntN(3) == 0
	for range 2 + a.IntN(9) {
		list = append(list, a.fresh(list))
		if spaced {
			list = append(list, item{})
		}
	}
	return list
}

var wordPattern = regexp.MustCompile(`\w+`)

// styles rewrite the nth line of a block. The last leaves nothing that could be recognised.
var styles = []func(n int, text string) string{
	func(_ int, text string) string { return "- " + text[2:] + "." },
	func(n int, text string) string { return fmt.Sprint(n+1, ". ", text[2:]) },
	func(_ int, text string) string { return "<li>" + text[2:] + "</li>" },
	func(_ int, text string) string { return strings.ToUpper(strings.ReplaceAll(text, " ", "_")) },
	func(_ int, text string) string { return fmt.Sprintf("\tadd(%q),", text[2:]) },
	func(_ int, text string) string { return "    " + text },
	func(_ int, text string) string {
		return wordPattern.ReplaceAllStringFunc(text, func(word string) string {
			return strings.Map(func(r rune) rune { return 'а' + r%32 }, word)
		})
	},
}

// program adds, removes and reorders lines, and restyles all of them or some.
func (a *author) program(base []item) []item {
	list := slices.Clone(base)
	for range a.IntN(3) {
		added := []item{a.fresh(base)}
		if base[1].id == 0 {
			added = append(added, item{})
		}
		list = slices.Insert(list, a.IntN(len(list)+1), added...)
	}
	for range a.IntN(3) {
		if at := a.IntN(len(list)); len(list) > 1 {
			list = slices.Delete(list, at, at+1)
		}
	}
	switch a.IntN(5) {
	case 0:
		slices.SortFunc(list, func(x, y item) int { return strings.Compare(x.text, y.text) })
	case 1:
		list = a.moveOne(list)
	}
	// A line that is unrecognisable and has moved past an unchanged one is a new line to anyone.
	style := a.IntN(len(styles))
	all := style == len(styles)-1 || a.IntN(3) > 0
	for n, line := range list {
		if line.id != 0 && (all || a.IntN(2) == 0) {
			list[n].text = styles[style](n, line.text)
		}
	}
	return list
}

func (a *author) moveOne(list []item) []item {
	at := a.IntN(len(list))
	line := list[at]
	list = slices.Delete(list, at, at+1)
	return slices.Insert(list, a.IntN(len(list)+1), line)
}

// person types in some lines, and may add, delete or move one.
func (a *author) person(base []item) []item {
	list := slices.Clone(base)
	for range 1 + a.IntN(2) {
		if line := &list[a.IntN(len(list))]; line.id != 0 {
			line.text += []string{"x", " (ripe)", ", but only if they are cheap"}[a.IntN(3)]
		}
	}
	switch at := a.IntN(len(list)); a.IntN(6) {
	case 0:
		return slices.Insert(list, at, a.fresh(nil))
	case 1:
		return slices.Delete(list, at, at+1)
	case 2:
		return a.moveOne(list)
	}
	return list
}

func textOf(list []item) string {
	var text strings.Builder
	for _, line := range list {
		text.WriteString(line.text + "\n")
	}
	return text.String()
}

// takingOther returns the result with every clash settled for the other side.
func takingOther(result string, clashes []Clash) string {
	var patches []Patch
	for _, c := range clashes {
		patches = append(patches, Patch{Line: c.Place, Text: c.Other}, Patch{Line: c.Line, Lines: c.Lines})
	}
	return Patched(buffer.New(result), patches...).String()
}

// checkIdentities returns what is wrong with a merge of lines whose identities are known, or nothing.
func checkIdentities(t *testing.T, base, live, other []item) string {
	t.Helper()
	got, _, clashes := merged(t, textOf(base), textOf(live), textOf(other))
	ids := map[string]int{}
	for _, line := range slices.Concat(live, other) {
		ids[bare(line.text)] = line.id
	}
	count := func(text string) map[int]int {
		counts := map[int]int{}
		for _, line := range allBare(lines(text)) {
			id, written := ids[line]
			if !written && line != "" {
				t.Fatalf("nobody wrote %q", line)
			}
			counts[id]++
		}
		return counts
	}
	inBase := func(id int) bool { return slices.ContainsFunc(base, func(line item) bool { return line.id == id }) }
	inLive, inOther := count(textOf(live)), count(textOf(other))
	settled := takingOther(got, clashes)
	inResult, inSettled := count(got), count(settled)
	// While clashes are open, the next merge starts from the other side's text with them taken back.
	var back []Patch
	for _, c := range clashes {
		back = append(back, c.Back...)
	}
	again, _, _ := merged(t, Patched(buffer.New(textOf(other)), back...).String(), got, textOf(other))
	inAgain := count(again)
	for _, line := range slices.Concat(live, other) {
		id := line.id
		kept := inLive[id] == 1 && inOther[id] == 1
		switch {
		case id == 0:
		case inResult[id] > 1, inResult[id] == 0 && (kept || inLive[id] == 1 && !inBase(id)):
			return fmt.Sprintf("%q is %d times in %q", line.text, inResult[id], got)
		case inAgain[id] > 1, inAgain[id] == 0 && kept:
			return fmt.Sprintf("%q is %d times in %q, once merged again from %q", line.text, inAgain[id], again, got)
		case inSettled[id] > 1, inSettled[id] == 0 && (kept || inOther[id] == 1 && !inBase(id)):
			return fmt.Sprintf("%q is %d times in %q, once settled from %q", line.text, inSettled[id], settled, got)
		}
	}
	return ""
}

func TestLineThatNobodyDeletedIsThereOnce(t *testing.T) {
	for seed := range uint64(3000) {
		a := newAuthor(seed)
		base := a.base()
		live, other := a.person(base), a.program(base)
		if seed%4 == 1 { // A guest who was away merges with the sides exchanged.
			live, other = other, live
		}
		if fault := checkIdentities(t, base, live, other); fault != "" {
			t.Fatalf("seed %d: %s\nbase  %q\nlive  %q\nother %q", seed, fault, textOf(base), textOf(live), textOf(other))
		}
	}
}
