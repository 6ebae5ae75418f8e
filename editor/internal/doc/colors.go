package doc

import (
	"time"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/syntax"
	"tted/ttf"
)

const (
	colorMargin = 1 << 12 // This many characters are coloured beyond the screen.
	maxColored  = 1 << 16 // At most this many characters are coloured on the screen.
	// ColorDelay delays lexing until the key's own frame has been drawn.
	ColorDelay = 10 * time.Millisecond
)

type languageKey struct{ file, firstLine string }

func (d *Doc) languageKey() languageKey {
	key := languageKey{file: d.status.File}
	if first := d.text.Slice(0, 1); first == "#" || first == "<" || first == "d" {
		key.firstLine = d.text.Slice(0, min(d.text.LineEnd(0), 80))
	}
	return key
}

// Language returns the file's. It is slow only if a key comes before the first colours.
func (d *Doc) Language() syntax.Language {
	if key := d.languageKey(); d.detected.file != key.file {
		d.language, d.detected = syntax.Detect(key.file, key.firstLine), key
	}
	return d.language
}

// Colors keeps the syntax colours near one view, and lexes on another goroutine.
// It mostly lexes from a place just above the view. An edit anywhere can open
// or close a comment, though, so now and then it starts from the top.
type Colors struct {
	doc     *Doc
	job     Job
	classes syntax.Colors
	covers  buffer.Selection
	key     languageKey // The classes were lexed for this language.
	version int
	serial  int
	ready   bool
	recheck bool // A pass from the top of the text is scheduled.
	pause   time.Duration
}

// Colors returns colours for a new view. They must be released.
func (d *Doc) Colors() *Colors {
	c := &Colors{doc: d}
	d.observe(c)
	return c
}

// Release ends the colouring.
func (c *Colors) Release() {
	c.job.Stop()
	c.doc.unobserve(c)
}

// At returns the class of the character at a position, and where that class ends.
func (c *Colors) At(at buffer.Offset) (syntax.Class, buffer.Offset) {
	return c.classes.At(c.doc.text, at)
}

// Serial changes whenever text that has not been edited may have other colours.
func (c *Colors) Serial() int { return c.serial }

// Quoted reports whether a character is known to be in a string or a comment.
func (c *Colors) Quoted(at buffer.Offset) bool {
	class, _ := c.At(at)
	return class == syntax.String || class == syntax.Comment
}

func (c *Colors) shift(op ttf.Op) {
	c.classes.Shift(op)
	c.covers = buffer.Selection{Anchor: op.Shift(c.covers.Anchor), Caret: op.Follow(c.covers.Caret)}
}

func (c *Colors) reset(*buffer.Buffer) {
	c.job.Stop()
	*c = Colors{doc: c.doc, serial: c.serial + 1}
}

// Cover starts lexing if the range that visible returns lacks up-to-date colours.
func (c *Colors) Cover(visible func() (from, to buffer.Offset)) {
	d := c.doc
	key := d.languageKey()
	known := c.key == key && d.detected == key
	if c.job.Running() || known && d.language.Plain() {
		return
	}
	from, to := visible()
	to = min(to, from+maxColored)
	first, last := edit.Range(d.text, c.covers)
	if known && c.ready && c.version == d.version && first <= from && to <= last {
		return
	}
	from, to = max(from-colorMargin, 0), min(to+colorMargin, d.text.Len())
	start := d.text.ToView(c.classes.Restart)
	if !c.ready || !known || start > from {
		start = 0
	} else if start > 0 && !c.recheck {
		c.recheck = true
		d.loop.After(time.Second+c.pause, func() { c.recheck, c.ready = false, false })
	}
	c.lex(key, start, from, to)
}

func (c *Colors) lex(key languageKey, start, from, to buffer.Offset) {
	d := c.doc
	language, detected, version := d.language, d.detected == key, d.version
	c.job.Start(d, ColorDelay, func(r JobInput) Finish {
		if !detected {
			language = syntax.Detect(key.file, key.firstLine)
		}
		var classes syntax.Colors
		began := time.Now()
		if !language.Plain() {
			classes = language.Lex(r.Ctx, r.Text, start, from, to)
		}
		took := time.Since(began)
		return func(old *Snapshot) {
			d.language, d.detected = language, key
			c.key, c.classes, c.version, c.ready = key, classes, version, true
			c.serial++
			c.covers = buffer.Selection{Anchor: r.Text.ToModel(from), Caret: r.Text.ToModel(to)}
			if start == 0 {
				c.pause = 5 * took
			}
			for _, op := range old.since {
				c.shift(op)
			}
		}
	})
}
