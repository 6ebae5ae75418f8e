package crosscheck

import (
	"slices"

	"tted/ttf"
)

// model is a document kept the obvious way, hidden text included.
type model []cell

type cell struct {
	char     rune
	depth    int32
	original bool // it was there at the start

	// What this copy's own site has done to the character.
	deleted int32 // its deletions still in force
	was     rune  // what it saw when it deleted
	set     bool  // it has updated or restored
}

func newModel(text string) model {
	m := make(model, 0, len(text)+16)
	for _, char := range text {
		m = append(m, cell{char: char, original: true})
	}
	return m
}

func (m model) apply(op ttf.Op, own bool) model {
	at := 0 // how far the runs so far have pushed the rest
	for run := range op.Runs() {
		from := at + int(run.At)
		if run.New {
			m = slices.Insert(m, from, make(model, run.Len)...)
			at += run.Len
		}
		chars := []rune(run.Text)
		for i := range run.Len {
			c := &m[from+i]
			if c.depth += run.Depth; own && run.Depth != 0 {
				c.deleted, c.was = c.deleted+run.Depth, c.char
			}
			if len(chars) > 0 {
				c.char, c.set = chars[i], c.set || own
			}
		}
	}
	return m
}

func (m model) String() string {
	chars := make([]rune, 0, len(m))
	for _, c := range m {
		if c.depth == 0 {
			chars = append(chars, c.char)
		}
	}
	return string(chars)
}

func (m model) depth() (sum int) {
	for _, c := range m {
		sum += int(c.depth)
	}
	return sum
}

// merge says what must come of copies that were edited apart, lowest site
// first, without transforming anything. In each gap of the original text, the
// inserts line up by site. On each original character the deletions add up,
// and the lowest site that set it has its way.
func merge(copies []model) (merged model) {
	for {
		for i, m := range copies {
			for ; len(m) > 0 && !m[0].original; m = m[1:] {
				merged = append(merged, m[0])
			}
			copies[i] = m
		}
		if len(copies[0]) == 0 {
			return merged
		}
		c := cell{char: copies[0][0].char}
		for i, m := range slices.Backward(copies) {
			if c.depth += m[0].depth; m[0].set {
				c.char = m[0].char
			}
			copies[i] = m[1:]
		}
		merged = append(merged, c)
	}
}
