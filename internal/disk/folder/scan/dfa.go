package scan

import (
	"encoding/binary"
	"math"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// dfa is a deterministic automaton that passes over the lines that an expression cannot match,
// at one table lookup for each byte. It only rules text out: package regexp decides every match.
//
// Its states are built when the text first reaches them. When its memory is used up, it stops
// ruling out the lines that would need another state. A dfa belongs to one goroutine.
type dfa struct {
	program *syntax.Prog
	states  []dfaState
	ids     map[dfaState]stateID
	ascii   []stateID        // The move from a state on an ASCII character is at the sum of the two.
	wide    map[move]stateID // These are the moves on other characters.
	room    int              // This many more bytes may be spent on states.

	// These are scratch space for step.
	visited []bool
	stack   []uint32
	threads []uint32
}

// dfaState is all that is known at a place in a line.
type dfaState struct {
	// threads has the next instruction of each match in progress, in order, in four bytes each.
	threads string
	// before stands for the previous character, as far as ^ and \b can tell.
	before rune
}

// These are the values of dfaState.before.
const (
	noChar      rune = -1
	wordChar    rune = 'a'
	nonWordChar rune = ' '
)

// stateID is the offset of a state's row in dfa.ascii.
type stateID uint32

const (
	rowSize = utf8.RuneSelf

	// The first three states have no match in progress. They differ only in the previous character.
	newLine   stateID = 0
	firstBusy stateID = 3 * rowSize

	mayMatch stateID = math.MaxUint32 - 1 // The line is not ruled out.
	unknown  stateID = math.MaxUint32     // The move has not been worked out yet.
)

type move struct {
	from stateID
	char rune
}

// Limits on one dfa.
const (
	maxStateBytes = 1 << 20
	maxWideMoves  = 16 << 10
)

func newDFA(program *syntax.Prog) *dfa {
	d := &dfa{
		program: program, room: maxStateBytes,
		ids: map[dfaState]stateID{}, wide: map[move]stateID{}, visited: make([]bool, len(program.Inst)),
	}
	for _, before := range []rune{noChar, wordChar, nonWordChar} {
		d.id(dfaState{before: before})
	}
	return d
}

// find looks for the first line that may match, in valid UTF-8 that has "\n" between its lines.
// It returns an offset in that line, or at its end, before which no match starts.
func (d *dfa) find(text []byte) (from int, found bool) {
	state := newLine
	for at := 0; ; {
		state, at, from = d.run(text, state, at, from)
		if state < firstBusy {
			from = at
		}
		if at == len(text) {
			return from, d.next(state, '\n') == mayMatch
		}
		char, size := utf8.DecodeRune(text[at:])
		state = d.next(state, char)
		if state == mayMatch {
			return from, true
		}
		at += size
	}
}

// run makes the known moves on ASCII characters, and stops before any other, or before mayMatch.
// It advances idle to the last offset at which no match was in progress.
func (d *dfa) run(text []byte, state stateID, at, idle int) (_ stateID, newAt, newIdle int) {
	table := d.ascii
	for ; at < len(text) && text[at] < rowSize; at++ {
		next := table[state+stateID(text[at])]
		if next >= mayMatch {
			break
		}
		if state < firstBusy {
			idle = at
		}
		state = next
	}
	return state, at, idle
}

// next returns the state after a character, and remembers it.
func (d *dfa) next(from stateID, char rune) stateID {
	if char < rowSize {
		at := from + stateID(char)
		if d.ascii[at] == unknown {
			to := d.step(from, char) // This may move the table.
			d.ascii[at] = to
		}
		return d.ascii[at]
	}
	to, known := d.wide[move{from, char}]
	if !known {
		if len(d.wide) == maxWideMoves {
			clear(d.wide)
		}
		to = d.step(from, char)
		d.wide[move{from, char}] = to
	}
	return to
}

// step works out a move from the program. A line break counts as the end of the text.
func (d *dfa) step(from stateID, char rune) stateID {
	if char == '\n' {
		char = noChar
	}
	matched := d.advance(d.states[from/rowSize], char)
	switch {
	case matched:
		return mayMatch
	case char == noChar:
		return newLine
	}
	slices.Sort(d.threads)
	var threads []byte
	for _, pc := range slices.Compact(d.threads) {
		threads = binary.LittleEndian.AppendUint32(threads, pc)
	}
	if syntax.IsWordChar(char) {
		return d.id(dfaState{string(threads), wordChar})
	}
	return d.id(dfaState{string(threads), nonWordChar})
}

// advance runs a state's threads, and a new one, over a character. It leaves those that accept
// the character in d.threads, unless a match ends before the character, which it reports.
func (d *dfa) advance(state dfaState, char rune) (matched bool) {
	clear(d.visited)
	d.threads = d.threads[:0]
	d.stack = append(d.stack[:0], uint32(d.program.Start))
	for encoded := range slices.Chunk([]byte(state.threads), 4) {
		d.stack = append(d.stack, binary.LittleEndian.Uint32(encoded))
	}
	for len(d.stack) > 0 {
		pc := d.stack[len(d.stack)-1]
		d.stack = d.stack[:len(d.stack)-1]
		if d.visited[pc] {
			continue
		}
		d.visited[pc] = true
		switch inst := &d.program.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			return true
		case syntax.InstAlt, syntax.InstAltMatch:
			d.stack = append(d.stack, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			d.stack = append(d.stack, inst.Out)
		case syntax.InstEmptyWidth:
			if inst.MatchEmptyWidth(state.before, char) {
				d.stack = append(d.stack, inst.Out)
			}
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			if inst.MatchRune(char) {
				d.threads = append(d.threads, inst.Out)
			}
		}
	}
	return false
}

// id returns a state's ID, and adds the state if it is new. It returns mayMatch if there is no room.
func (d *dfa) id(state dfaState) stateID {
	if id, known := d.ids[state]; known {
		return id
	}
	size := 4*rowSize + len(state.threads)
	if size > d.room {
		return mayMatch
	}
	d.room -= size
	id := stateID(len(d.ascii))
	d.ids[state] = id
	d.states = append(d.states, state)
	for range rowSize {
		d.ascii = append(d.ascii, unknown)
	}
	return id
}
