package picker

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/sahilm/fuzzy"

	"tted/internal/text/spelling"
)

// maxResults is how many matches are ranked and listed.
const maxResults = 1000

// tier is how closely a word matches a path. Lower is better.
type tier int

const (
	wholePath tier = iota
	wholeName      // The word is the name or the path's last parts, with or without the extension.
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
	name  int    // The path's last part starts at this byte.
	has   uint64 // This is the result of letters for the path.
}

// letters has a bit for each byte of a text, which rules most paths out at once.
func letters(text string) (has uint64) {
	for i := range len(text) {
		has |= 1 << (text[i] % 64)
	}
	return has
}

func entryOf(path string) entry {
	lower := spelling.Fold(path)
	return entry{lower, strings.LastIndexByte(lower, '/') + 1, letters(lower)}
}

// scattered reports whether text has the bytes of a word in their order.
func scattered(text, word string) bool {
	found := 0
	for i := 0; i < len(text) && found < len(word); i++ {
		if text[i] == word[found] {
			found++
		}
	}
	return found == len(word)
}

func (e entry) tierOf(word string) tier {
	// A word with a slash may start among the folders and end in the name.
	from := e.name - (strings.LastIndexByte(word, '/') + 1)
	if from >= 0 && strings.HasPrefix(e.lower[from:], word) && from+len(word) > e.name {
		rest := e.lower[from+len(word):]
		switch {
		case from == 0 && rest == "":
			return wholePath
		case (from == 0 || e.lower[from-1] == '/') && strings.LastIndexByte(rest, '.') == min(len(rest)-1, 0):
			return wholeName
		}
		return nameStart
	}
	switch name := e.lower[e.name:]; {
	case strings.Contains(name, word):
		return inName
	case strings.Contains(e.lower, word):
		return inPath
	case !scattered(e.lower, word):
		return noMatch
	case scattered(name, word):
		return acrossName
	}
	return acrossPath
}

// query is the words that a path must all match, in any order.
type query struct {
	words []string
	has   uint64
}

func parse(typed string) query {
	words := strings.Fields(spelling.Fold(strings.TrimPrefix(typed, "./")))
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
	favour, score int // These break ties in rank. A lower favour wins, and then a higher score.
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
	const parts = 4
	var keys [parts][]uint64
	var counts [parts]int
	var workers sync.WaitGroup
	for i := range parts {
		workers.Go(func() { keys[i], counts[i] = x.closest(q, i*len(x.entries)/parts, (i+1)*len(x.entries)/parts) })
	}
	workers.Wait()
	for _, n := range counts {
		total += n
	}
	for _, key := range lowest(slices.Concat(keys[:]...)) {
		kept = append(kept, match{path: x.paths[uint32(key)], rank: int(key >> 48)})
	}
	return kept, total
}

// closest looks through part of the index. A key is a rank, a length and a place
// in the index, so that keys sort as matches do.
func (x index) closest(q query, from, to int) (keys []uint64, total int) {
	threshold := uint64(math.MaxUint64) // No higher key can be among the best.
	for i, e := range x.entries[from:to] {
		rank := q.rank(e)
		if rank < 0 {
			continue
		}
		total++
		key := uint64(rank)<<48 | uint64(from+i)
		if len(q.words) > 0 {
			key |= uint64(uint16(len(e.lower))) << 32
		}
		if key < threshold {
			keys = append(keys, key)
		}
		if len(keys) == 2*maxResults {
			keys = lowest(keys)
			threshold = keys[maxResults-1]
		}
	}
	return keys, total
}

func lowest(keys []uint64) []uint64 {
	slices.Sort(keys)
	return keys[:min(len(keys), maxResults)]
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
	if spelling.IsASCII(path) {
		return q.markedUnaccented(path)
	}
	folded, marks := q.markedUnaccented(spelling.Fold(path)), map[int]bool{}
	at, on := 0, false
	for i, r := range path {
		size := len(spelling.Fold(string(r)))
		if size > 0 { // An accent goes with its letter.
			on = folded[at]
		}
		marks[i] = on
		at += size
	}
	return marks
}

// markedUnaccented is marked for a path that has no accents.
func (q query) markedUnaccented(path string) map[int]bool {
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
