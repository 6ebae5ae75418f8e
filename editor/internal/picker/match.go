package picker

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sahilm/fuzzy"
)

// maxResults is how many matches are ranked and listed.
const maxResults = 1000

// tier is how closely a word matches a path. Lower is better.
type tier int

const (
	wholePath tier = iota
	wholeName      // or the path's last parts, with or without the extension
	nameStart
	inName
	inPath
	acrossName
	acrossPath
	noMatch
)

// entry is a path made ready for matching.
type entry struct {
	lower string
	name  int    // where its last part starts
	has   uint64 // see letters
}

// letters has a bit for each byte of a text, which rules most paths out at once.
func letters(text string) (has uint64) {
	for i := range len(text) {
		has |= 1 << (text[i] % 64)
	}
	return has
}

func entryOf(path string) entry {
	lower := strings.ToLower(path)
	return entry{lower, strings.LastIndexByte(lower, '/') + 1, letters(lower)}
}

// scattered reports whether text has the bytes of a word in their order.
func scattered(text, word string) bool {
	for i := range len(word) {
		at := strings.IndexByte(text, word[i])
		if at < 0 {
			return false
		}
		text = text[at+1:]
	}
	return true
}

func (e entry) tierOf(word string) tier {
	at := strings.LastIndex(e.lower, word)
	end, name := at+len(word), e.lower[e.name:]
	switch {
	case at < 0 && scattered(name, word):
		return acrossName
	case at < 0 && scattered(e.lower, word):
		return acrossPath
	case at < 0:
		return noMatch
	case len(word) == len(e.lower):
		return wholePath
	case end <= e.name:
		return inPath
	case strings.HasPrefix(name, word):
		at, end = e.name, e.name+len(word)
	case at > e.name:
		return inName
	}
	if (at == 0 || e.lower[at-1] == '/') && (end == len(e.lower) || end == strings.LastIndexByte(e.lower, '.')) {
		return wholeName
	}
	return nameStart
}

// query is the words that a path must all match, in any order.
type query struct {
	words []string
	has   uint64
}

func parse(typed string) query {
	words := strings.Fields(strings.ToLower(strings.TrimPrefix(typed, "./")))
	return query{words, letters(strings.Join(words, ""))}
}

// rank is the tiers of the words added up, or -1 for no match.
func (q query) rank(e entry) int {
	if e.has&q.has != q.has {
		return -1
	}
	sum := 0
	for _, word := range q.words {
		t := e.tierOf(word)
		if t == noMatch {
			return -1
		}
		sum += int(t)
	}
	return sum
}

// index is a project's paths.
type index struct {
	paths   []string
	entries []entry
}

func newIndex(paths []string) index {
	x := index{paths, make([]entry, len(paths))}
	for i, path := range paths {
		x.entries[i] = entryOf(path)
	}
	return x
}

type match struct {
	path          string
	rank          int
	favour, score int // see search
}

// search returns the best matches first, and how many there are in all. Among
// those that match as closely, the favoured paths come first, in their order.
// Those need not be in the index.
func (x index) search(q query, favoured []string) (paths []string, total int) {
	var best []match
	listed := map[string]bool{}
	for i, path := range favoured {
		if rank := q.rank(entryOf(path)); rank >= 0 && !listed[path] {
			best, listed[path] = append(best, match{path: path, rank: rank, favour: i - len(favoured)}), true
		}
	}
	others, total := x.shortlist(q)
	for _, m := range others {
		if !listed[m.path] {
			best = append(best, m)
		}
	}
	q.score(best)
	slices.SortStableFunc(best, func(a, b match) int { return cmp.Or(a.rank-b.rank, a.favour-b.favour, b.score-a.score) })
	for _, m := range best {
		paths = append(paths, m.path)
	}
	return paths, max(total, len(paths))
}

// shortlist keeps the closest matches, and of those the shortest paths. Scoring
// every one of 100,000 would hold up a key.
func (x index) shortlist(q query) (kept []match, total int) {
	order := func(a, b match) int { return cmp.Or(a.rank-b.rank, len(a.path)-len(b.path)) }
	if len(q.words) == 0 {
		order = func(match, match) int { return 0 }
	}
	var bar *match // no worse one can be among the best
	trim := func() {
		slices.SortStableFunc(kept, order)
		if len(kept) > maxResults {
			kept, bar = kept[:maxResults], new(kept[maxResults-1])
		}
	}
	for i, e := range x.entries {
		m := match{path: x.paths[i], rank: q.rank(e)}
		if m.rank < 0 {
			continue
		}
		total++
		if bar == nil || order(m, *bar) < 0 {
			kept = append(kept, m)
		}
		if len(kept) == 2*maxResults {
			trim()
		}
	}
	trim()
	return kept, total
}

type matches []match

func (ms matches) String(i int) string { return ms[i].path }
func (ms matches) Len() int            { return len(ms) }

// score prefers letters that start words and run together, for the words that
// are scattered over a path.
func (q query) score(all []match) {
	for _, word := range q.words {
		for _, found := range fuzzy.FindFromNoSort(word, matches(all)) {
			if m := &all[found.Index]; m.rank >= int(acrossName) {
				m.score += found.Score
			}
		}
	}
}

// marked returns which bytes of a path the words match.
func (q query) marked(path string) map[int]bool {
	marks, lower := map[int]bool{}, strings.ToLower(path)
	for _, word := range q.words {
		if at := strings.LastIndex(lower, word); at >= 0 && len(lower) == len(path) {
			for i := range len(word) {
				marks[at+i] = true
			}
			continue
		}
		for _, found := range fuzzy.FindNoSort(word, []string{path}) {
			for _, at := range found.MatchedIndexes {
				marks[at] = true
			}
		}
	}
	return marks
}
