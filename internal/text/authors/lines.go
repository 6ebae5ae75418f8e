package authors

import (
	"strings"

	"tted/buffer"
	"tted/internal/text/linediff"
)

// lineCount counts lines as git does: a final break starts no new one.
func lineCount(text *buffer.Buffer) int {
	if text.LineStart(text.Lines()-1) == text.Len() {
		return text.Lines() - 1
	}
	return text.Lines()
}

// textOf returns the lines from one up to another, with their breaks.
func textOf(text *buffer.Buffer, from, to int) string {
	return text.Slice(text.LineStart(from), text.LineStart(to))
}

func linesOf(text *buffer.Buffer, from, to int) []string {
	return linediff.Lines(textOf(text, from, to))
}

// These are the constants of the FNV-1a hash. Stored records depend on them.
const (
	hashStart = 14695981039346656037
	hashPrime = 1099511628211
)

// hashOf hashes a line. A last line keeps its hash when it gains or loses its break.
func hashOf(line string) uint64 {
	line = strings.TrimSuffix(line, "\n")
	hash := uint64(hashStart)
	for i := range len(line) {
		hash = (hash ^ uint64(line[i])) * hashPrime
	}
	return hash
}

// context holds hashes of the lines above a line, and of those below it.
type context struct{ above, below uint32 }

// contextLines is how many lines on each side make a context.
const contextLines = 3

// hasher reads the hashes of a text's lines, a block at a time.
type hasher struct {
	text   *buffer.Buffer
	blocks map[int][]uint64
	counts map[uint64]int
}

func newHasher(text *buffer.Buffer) *hasher {
	return &hasher{text: text, blocks: map[int][]uint64{}}
}

// line returns the hash of a line, or 0 if there is no such line.
func (h *hasher) line(n int) uint64 {
	const size = 64
	if n < 0 {
		return 0
	}
	block, ok := h.blocks[n/size]
	if !ok {
		block = make([]uint64, size)
		for i, line := range linesOf(h.text, n-n%size, n-n%size+size) {
			block[i] = hashOf(line)
		}
		h.blocks[n/size] = block
	}
	return block[n%size]
}

func (h *hasher) around(n int) context {
	var above, below uint64
	for i := 1; i <= contextLines; i++ {
		above = (above ^ h.line(n-i)) * hashPrime
		below = (below ^ h.line(n+i)) * hashPrime
	}
	return context{uint32(above >> 32), uint32(below >> 32)}
}

// count returns how many lines have a hash. The first call reads the whole text.
func (h *hasher) count(hash uint64) int {
	if h.counts == nil {
		h.counts = make(map[uint64]int, h.text.Lines())
		for n := range lineCount(h.text) {
			h.counts[h.line(n)]++
		}
	}
	return h.counts[hash]
}

// pair is an index into each of two lists.
type pair struct{ old, now int }

// maxCompared bounds the product of the lengths of two lists whose lines are all compared.
const maxCompared = 1024

// pairUp guesses which of m old lines became which of n new ones. It makes as many pairs as it
// can, in order, and where it has a choice it takes those that are most alike.
func pairUp(m, n int, old, now func(int) string) []pair {
	pairs := make([]pair, min(m, n))
	for i := range pairs {
		pairs[i] = pair{i, i}
	}
	if m == n || len(pairs) == 0 || m*n > maxCompared {
		return pairs
	}
	const paired = 1 << 32 // One more pair outweighs any likeness.
	best := make([][]int64, m+1)
	best[m] = make([]int64, n+1)
	for i := m - 1; i >= 0; i-- {
		best[i] = make([]int64, n+1)
		line := old(i)
		for j := n - 1; j >= 0; j-- {
			best[i][j] = max(best[i+1][j], best[i][j+1], best[i+1][j+1]+paired+likeness(line, now(j)))
		}
	}
	pairs = pairs[:0]
	for i, j := 0, 0; i < m && j < n; {
		switch best[i][j] {
		case best[i+1][j+1] + paired + likeness(old(i), now(j)):
			pairs = append(pairs, pair{i, j})
			i, j = i+1, j+1
		case best[i+1][j]:
			i++
		default:
			j++
		}
	}
	return pairs
}

// likeness counts the bytes that two lines share at their starts and ends, but for white space there.
func likeness(a, b string) int64 {
	a, b = strings.TrimSpace(a), strings.TrimSpace(b)
	most, start, end := min(len(a), len(b)), 0, 0
	for start < most && a[start] == b[start] {
		start++
	}
	for start+end < most && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	return int64(start + end)
}

func isBlank(line string) bool {
	line, _, _ = strings.Cut(line, "\n")
	return strings.TrimSpace(line) == ""
}

// holds reports whether one line has all the text of another, as after a split or a join.
func holds(whole, part string) bool {
	part, _, _ = strings.Cut(part, "\n")
	return !isBlank(part) && strings.Contains(whole, strings.TrimSpace(part))
}
