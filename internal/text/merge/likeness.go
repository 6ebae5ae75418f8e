package merge

import (
	"cmp"
	"slices"
	"unicode"
)

// feature is something that two lines can have in common: a word, the start of
// one, or two words in a row. Case and punctuation do not count, since a program
// that restyles a line changes those.
type feature struct {
	hash   uint64
	weight int32
	inRow  bool // inRow reports two words in a row. They rank candidates, but do not make lines alike.
}

// profile is the features of one line, ordered by hash.
type profile []feature

// stemWeights gives the weight of a word's first letters, by their number. They
// count by themselves, so that a word is like one that was typed on from it.
var stemWeights = [...]int32{3: 3, 5: 2, 7: 2}

// The hash is FNV-1a over code points.
const emptyHash uint64 = 14695981039346656037

func hashed(hash, next uint64) uint64 { return (hash ^ next) * 1099511628211 }

// spelling returns a hash of a line's letters and digits, whatever their case, or emptyHash if it has none.
func spelling(line string) uint64 {
	hash := emptyHash
	for _, r := range line {
		if inWord(r) {
			hash = hashed(hash, uint64(unicode.ToLower(r)))
		}
	}
	return hash
}

// startsWord reports whether a word ends between two letters or digits, as in fooBar and x1.
func startsWord(before, r rune) bool {
	return unicode.IsDigit(before) != unicode.IsDigit(r) || unicode.IsLower(before) && unicode.IsUpper(r) || unicode.Is(unicode.Han, r)
}

// profileOf weighs a word by its length. A number weighs little, because programs renumber lines.
func profileOf(line string) (p profile) {
	var previous, word uint64
	var letters int
	var last rune
	endWord := func() {
		if letters == 0 {
			return
		}
		whole := feature{hash: hashed(word, ' '), weight: 1}
		if letters == 2 && !unicode.IsDigit(last) {
			whole.weight = 2
		}
		p = append(p, whole)
		if previous != 0 {
			p = append(p, feature{hash: hashed(hashed(previous, ' '), word), weight: 1, inRow: true})
		}
		previous, letters = word, 0
	}
	for _, r := range bothEnds(line) {
		if !inWord(r) {
			endWord()
			continue
		}
		if startsWord(last, r) {
			endWord()
		}
		if letters == 0 {
			word = emptyHash
		}
		word, letters, last = hashed(word, uint64(unicode.ToLower(r))), letters+1, r
		if letters < len(stemWeights) && stemWeights[letters] > 0 && !unicode.IsDigit(r) {
			p = append(p, feature{hash: word, weight: stemWeights[letters]})
		}
	}
	endWord()
	slices.SortFunc(p, func(a, b feature) int { return cmp.Compare(a.hash, b.hash) })
	return slices.CompactFunc(p, func(a, b feature) bool { return a.hash == b.hash })
}

// bothEnds cuts the middle out of a long line.
func bothEnds(line string) string {
	if len(line) > 2*maxSummary {
		return line[:maxSummary] + line[len(line)-maxSummary:]
	}
	return line
}

func (p profile) has(f feature) bool {
	_, found := slices.BinarySearchFunc(p, f.hash, func(a feature, hash uint64) int { return cmp.Compare(a.hash, hash) })
	return found
}

// weightIn returns the weight of the words of p that q has too.
func (p profile) weightIn(q profile) (weight int32) {
	for _, f := range p {
		for len(q) > 0 && q[0].hash < f.hash {
			q = q[1:]
		}
		if len(q) > 0 && q[0].hash == f.hash && !f.inRow {
			weight += f.weight
		}
	}
	return weight
}

// closeness is the share of words that two lines have in common, in the line that has more.
func (p profile) closeness(q profile) float64 {
	return float64(p.weightIn(q)) / float64(max(p.weightIn(p), q.weightIn(q), 1))
}

func (p profile) resembles(q profile) bool { return p.closeness(q) >= 0.5 }

// overlaps reports whether two lines resemble each other, or one has most of the other's words.
func (p profile) overlaps(q profile) bool {
	shared := p.weightIn(q)
	return shared > 0 && 4*shared >= 3*min(p.weightIn(p), q.weightIn(q)) || p.resembles(q)
}

// maxHolders is the most lines that a feature may be in and still point to
// them. It bounds the work for each line, however many lines there are.
const maxHolders = 16

// index finds, among some lines, those that are like a given one.
type index struct {
	profiles []profile        // There is one for each line.
	holders  map[uint64][]int // These are the lines that have each feature. A list longer than maxHolders marks a common one.
}

func indexOf(profiles []profile, lines []int) index {
	x := index{profiles, map[uint64][]int{}}
	for _, line := range lines {
		for _, f := range profiles[line] {
			if held := x.holders[f.hash]; len(held) <= maxHolders {
				x.holders[f.hash] = append(held, line)
			}
		}
	}
	return x
}

// candidate is a line, and the weight of the rare features that it shares with another.
type candidate struct {
	line  int
	score int32
}

// candidates returns the lines that share a rare feature with p, in order.
func (x index) candidates(p profile) []candidate {
	var votes []candidate
	for _, f := range p {
		if held := x.holders[f.hash]; len(held) <= maxHolders {
			for _, line := range held {
				votes = append(votes, candidate{line, f.weight})
			}
		}
	}
	slices.SortFunc(votes, func(a, b candidate) int { return a.line - b.line })
	sums := votes[:0]
	for _, vote := range votes {
		if last := len(sums) - 1; last >= 0 && sums[last].line == vote.line {
			sums[last].score += vote.score
		} else {
			sums = append(sums, vote)
		}
	}
	return sums
}

// hasCloser reports whether some line is closer to p than the given one.
func (x index) hasCloser(p profile, line int) bool {
	given := p.closeness(x.profiles[line])
	return slices.ContainsFunc(x.candidates(p), func(c candidate) bool { return p.closeness(x.profiles[c.line]) > given })
}

// best returns the line that is most like p. It is sure if that line's lead over
// the next outweighs all the features of p that only other lines have.
func (x index) best(p profile) (line int, sure bool) {
	var first, second candidate
	for _, c := range x.candidates(p) {
		if c.score > first.score {
			first, second = c, first
		} else if c.score > second.score {
			second = c
		}
	}
	if first.score == 0 {
		return 0, false
	}
	lead := first.score - second.score
	for _, f := range p {
		if !x.profiles[first.line].has(f) && len(x.holders[f.hash]) > 0 {
			lead -= f.weight
		}
	}
	return first.line, lead > 0
}
