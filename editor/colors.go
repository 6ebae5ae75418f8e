package editor

import (
	"time"

	"tted/buffer"
	"tted/editor/internal/syntax"
	"tted/ttf"
)

const (
	colorMargin = 1 << 12 // characters coloured beyond the screen
	maxColored  = 1 << 16 // and on it
	// Lexing waits for the key's own frame to be out.
	colorDelay = 10 * time.Millisecond
)

// highlighter keeps syntax colours near the view, off the way of the keys.
// It mostly lexes from a place just above the view. An edit anywhere can open
// or close a comment, though, so now and then it starts from the top.
type highlighter struct {
	job      job
	language syntax.Language
	detected languageKey
	syntax.Colors
	covers  buffer.Selection
	version int
	ready   bool
	doubt   bool // a pass from the top is on its way
	pause   time.Duration
}

type languageKey struct{ file, firstLine string }

func (h *highlighter) shift(op ttf.Op) {
	h.job.note(op)
	h.Shift(op)
	h.covers = buffer.Selection{Anchor: op.Shift(h.covers.Anchor), Caret: op.Follow(h.covers.Caret)}
}

func (m *model) languageKey() languageKey {
	key := languageKey{file: m.status.File}
	if first := m.text.Slice(0, 1); first == "#" || first == "<" || first == "d" {
		key.firstLine = m.text.Slice(0, min(m.text.LineEnd(0), 80))
	}
	return key
}

// language returns the file's. It is slow only if a key comes before the first colours.
func (m *model) language() syntax.Language {
	if h, key := &m.colors, m.languageKey(); h.detected.file != key.file {
		h.language, h.detected, h.ready = syntax.Detect(key.file, key.firstLine), key, false
	}
	return m.colors.language
}

// quoted reports whether a character is known to be in a string or a comment.
func (m *model) quoted(at buffer.Offset) bool {
	class, _ := m.colors.At(m.text, at)
	return class == syntax.String || class == syntax.Comment
}

func (m *model) recolor() {
	h, key := &m.colors, m.languageKey()
	known := h.detected == key
	if h.job.running() || known && h.language.Plain() {
		return
	}
	from, to := m.visible()
	to = min(to, from+maxColored)
	first, last := rangeOf(m.text, h.covers)
	if known && h.ready && h.version == m.version && first <= from && to <= last {
		return
	}
	from, to = max(from-colorMargin, 0), min(to+colorMargin, m.text.Len())
	start := m.text.ToView(h.Restart)
	if !h.ready || !known || start > from {
		start = 0
	} else if start > 0 && !h.doubt {
		h.doubt = true
		m.after(time.Second+h.pause, func() { h.doubt, h.ready = false, false })
	}
	language, version := h.language, m.version
	m.start(&h.job, colorDelay, func(r reading) finish {
		if !known {
			language = syntax.Detect(key.file, key.firstLine)
		}
		var colors syntax.Colors
		began := time.Now()
		if !language.Plain() {
			colors = language.Lex(r.ctx, r.text, start, from, to)
		}
		took := time.Since(began)
		return func(since []ttf.Op) {
			h.language, h.detected, h.Colors, h.version, h.ready = language, key, colors, version, true
			if h.covers = (buffer.Selection{Anchor: r.text.ToModel(from), Caret: r.text.ToModel(to)}); start == 0 {
				h.pause = 5 * took
			}
			for _, op := range since {
				h.shift(op)
			}
		}
	})
}
