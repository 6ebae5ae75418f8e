package authors

import (
	"slices"
	"unicode"

	"tted/internal/text/linediff"
)

// recallWhole looks for changes that went together and are just how the text now differs from
// the base, as after a stash and pop. They come back as they were, however git would read them.
func (t *Tracker) recallWhole() bool {
	const most = 16 // Only this many of the latest groups are tried.
	var old, now []string
	gained := lineCount(t.text) - lineCount(t.base)
	for end, tried := len(t.memory), 0; end > 0 && tried < most; tried++ {
		start, grows := t.memory.groupBefore(end)
		if grows == gained {
			if old == nil {
				old, now = linediff.Lines(t.base.String()), linediff.Lines(t.text.String())
			}
			if t.restore(t.memory[start:end], old, now) {
				t.memory = slices.Delete(t.memory, start, end)
				return true
			}
		}
		end = start
	}
	return false
}

// recallRows gives their old authors to the rows of this turn that have returned.
func (t *Tracker) recallRows(by ID) {
	if len(t.memory) == 0 {
		return
	}
	if all := t.split(t.rows); t.recall(all, by) {
		t.rows = all.rows(0)
	}
}

// recall gives their old credits to the lines of this turn that the memory knows, and reports
// whether there were any. A person brings back only what they took away themselves.
func (t *Tracker) recall(all sides, by ID) bool {
	if len(t.memory) == 0 {
		return false
	}
	inBase, inText := newHasher(t.base), newHasher(t.text)
	used := make([]bool, len(t.memory))
	search := func(removed bool, own, other *hasher) []int {
		s := memorySearch{t.memory, used, all.of(removed), removed, by, t.turn, own, other, nil}
		return s.run()
	}
	// A removed line that has a replacement returns only with it. Otherwise any new change
	// to that line would be credited to whoever changed it before.
	returned := map[int]*memo{} // This has the added lines that are back, by their old and new ranks.
	for i, k := range search(false, inText, inBase) {
		if k >= 0 {
			returned[all.added[i].rank], returned[t.memory[k].rank] = &t.memory[k], &t.memory[k]
			all.added[i].takeOver(t.memory[k])
		}
	}
	for i, k := range search(true, inBase, inText) {
		if k < 0 {
			continue
		}
		s, m := &all.removed[i], t.memory[k]
		replacement := returned[s.rank]
		if m.paired && returned[m.rank] == nil && replacement != nil && replacement.credit.sameEdit(m.credit) {
			// The two went at different times, as when the base moved before the text, so their ranks differ.
			m.rank = replacement.rank
		}
		if m.paired && returned[m.rank] == nil || !m.paired && s.paired && replacement == nil {
			used[k] = false
			continue
		}
		s.takeOver(m)
	}
	kept := t.memory[:0]
	for k, m := range t.memory {
		if !used[k] {
			kept = append(kept, m)
		}
	}
	t.memory = kept
	return len(kept) < len(used)
}

func (s *side) takeOver(m memo) { s.credit, s.rank, s.deleted = m.credit, m.rank, m.deleted }

// memorySearch matches the removed or the added lines of a turn with memos.
type memorySearch struct {
	memory     memory
	used       []bool
	lines      []side
	removed    bool
	by         ID
	turn       int
	own, other *hasher // Own reads the text that has the lines.
	found      []int   // This is the memo of each line, or -1.
}

// run goes from the strongest evidence to the weakest. A line such as "}" is known only by the
// lines around it, or by standing next to a line that is known.
func (s *memorySearch) run() []int {
	type place struct {
		hash    uint64
		context context
	}
	byPlace, byHash := map[place][]int{}, map[uint64][]int{}
	for k, m := range s.memory {
		if s.free(k) {
			byPlace[place{m.hash, m.context}] = append(byPlace[place{m.hash, m.context}], k)
			byHash[m.hash] = append(byHash[m.hash], k)
		}
	}
	s.found = slices.Repeat([]int{-1}, len(s.lines))
	for i, line := range slices.Backward(s.lines) {
		if !s.open(i) || byHash[line.hash] == nil {
			continue
		}
		at := place{line.hash, s.own.around(line.line)}
		if list := byPlace[at]; len(list) > 0 {
			s.match(i, list[len(list)-1])
			byPlace[at] = list[:len(list)-1]
		}
	}
	for i, line := range s.lines {
		list := byHash[line.hash]
		if n := len(list); n > 0 && s.open(i) && s.free(list[n-1]) && s.distinct(line, s.memory[list[n-1]]) {
			s.match(i, list[n-1])
		}
	}
	for i := range s.lines {
		s.extend(i, 1)
	}
	for i := range slices.Backward(s.lines) {
		s.extend(i, -1)
	}
	return s.found
}

func (s *memorySearch) free(k int) bool {
	m := &s.memory[k]
	return !s.used[k] && m.removed == s.removed && (s.by == Disk || m.by == s.by)
}

func (s *memorySearch) open(i int) bool { return s.found[i] < 0 && s.lines[i].credit.turn == s.turn }

func (s *memorySearch) match(i, k int) { s.found[i], s.used[k] = k, true }

// distinct reports whether a line is surely that of a memo, though its surroundings differ.
func (s *memorySearch) distinct(line side, m memo) bool {
	const enough = 10 // A line with this many letters and digits is not written twice by chance.
	letters := 0
	for _, r := range textOf(s.own.text, line.line, line.line+1) {
		letters += oneIf(unicode.IsLetter(r) || unicode.IsDigit(r))
	}
	around := s.own.around(line.line)
	if letters == 0 || letters < enough && around.above != m.context.above && around.below != m.context.below {
		return false
	}
	// If the other text has it too, it has only been moved, perhaps after a commit.
	return s.own.count(line.hash) == 1 && s.other.count(line.hash) == 0
}

// extend matches the line above or below one that has a match. That is the next line in the
// memory too, or the one at the far end of the run if the hunk has slid.
func (s *memorySearch) extend(i, step int) {
	next, k := i+step, s.found[i]
	if k < 0 || next < 0 || next == len(s.lines) || !s.open(next) || s.lines[next].line != s.lines[i].line+step {
		return
	}
	for _, direction := range []int{step, -step} {
		for n := 1; n <= margin; n++ {
			at := k + n*direction
			if at < 0 || at >= len(s.memory) || s.memory[at].line != s.memory[k].line+n*direction {
				break
			}
			if s.free(at) && s.memory[at].hash == s.lines[next].hash {
				s.match(next, at)
				return
			}
			if !s.used[at] {
				break
			}
		}
	}
}
