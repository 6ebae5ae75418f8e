package diffview

import (
	"context"
	"maps"
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/editor/internal/text/syntax"
	"tted/internal/text/linediff"
	"tted/ttf"
)

// colorMargin is the least number of rows on each side of the cursor that are kept coloured.
const colorMargin = 64

// lineStyle is how a line is coloured. Either list may be empty.
type lineStyle struct {
	classes []syntax.Class // There is one for each character.
	changed []bool         // There is one for each byte.
}

// content is what a line is known by once its index means nothing.
type content struct {
	kind Kind
	text string
}

// colors holds the styles of the lines near the cursor.
type colors struct {
	styles map[int]lineStyle
	// earlier has the styles of the previous diff. They show until this one's are ready, so
	// that the text does not flicker while someone types.
	earlier map[content]lineStyle
	cancel  context.CancelFunc // It is nil unless a task is running.

	language syntax.Language
	path     string // The language is that of this path.
}

func (c *colors) of(index int, l line) lineStyle {
	if style, ok := c.styles[index]; ok {
		return style
	}
	return c.earlier[content{l.Kind, l.Text}]
}

// forget ends the colouring of a diff that no longer shows.
func (c *colors) forget(d *Diff) {
	if c.cancel != nil {
		c.cancel()
	}
	if len(c.styles) > 0 {
		c.earlier = map[content]lineStyle{}
	}
	for i, style := range c.styles {
		c.earlier[content{d.lines[i].Kind, d.lines[i].Text}] = style
	}
	c.styles, c.cancel = nil, nil
}

// linesNear returns the lines of the rows that are within reach of the cursor, in order.
func (v *View) linesNear(reach int) (lines []int) {
	rows := v.rows()
	for _, r := range rows[max(v.cursor.row-reach, 0):min(v.cursor.row+reach, len(rows))] {
		lines = append(lines, r.left, r.right)
	}
	lines = slices.DeleteFunc(lines, func(i int) bool { return i == none })
	slices.Sort(lines)
	return slices.Compact(lines)
}

// Settle has the lines near the screen coloured on another goroutine, if they are not yet. Call it after each message.
func (v *View) Settle(l *loop.Loop) {
	c, d := &v.colors, v.diff
	if v.Empty() || c.cancel != nil {
		return
	}
	reach := max(v.height, colorMargin)
	lacks := func(i int) bool {
		_, has := c.styles[i]
		return !has
	}
	if !slices.ContainsFunc(v.linesNear(reach), lacks) {
		return
	}
	wanted, language, known := v.linesNear(2*reach), c.language, c.path == d.path
	ctx, cancel := context.WithCancel(l.Context())
	c.cancel = cancel
	l.Start(loop.Task{Ctx: ctx, Run: func() loop.Done {
		var styles map[int]lineStyle
		l.Quota().Work(ctx, func(ctx context.Context) {
			if !known {
				language = syntax.Detect(d.path[strings.LastIndexByte(d.path, '/')+1:], d.firstLine())
			}
			styles = d.styles(ctx, language, wanted)
		})
		return func() {
			if ctx.Err() == nil {
				cancel()
				*c = colors{styles: styles, language: language, path: d.path}
			}
		}
	}})
}

// firstLine returns the start of the file's first line, if the diff has that.
func (d *Diff) firstLine() string {
	if l := d.lines[0]; l.new == 0 {
		return l.Text[:min(len(l.Text), 80)]
	}
	return ""
}

// styles colours some lines, which are in order.
func (d *Diff) styles(ctx context.Context, language syntax.Language, wanted []int) map[int]lineStyle {
	classes := map[int][]syntax.Class{}
	if !language.Plain() {
		for _, run := range slices.Concat(d.adjacent(wanted, Removed), d.adjacent(wanted, Added)) {
			maps.Copy(classes, d.lex(ctx, language, run))
		}
	}
	styles := make(map[int]lineStyle, len(wanted))
	for _, i := range wanted {
		if ctx.Err() != nil {
			break
		}
		styles[i] = lineStyle{classes[i], d.changedBytes(d.lines[i])}
	}
	return styles
}

// adjacent returns the lines of one side, in runs that follow each other in that side's text.
func (d *Diff) adjacent(wanted []int, side Kind) (runs [][]int) {
	next := none
	for _, i := range wanted {
		l := d.lines[i]
		if l.Kind != side && l.Kind != Context {
			continue
		}
		number := l.new
		if side == Removed {
			number = l.old
		}
		if number != next || runs == nil {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], i)
		next = number + 1
	}
	return runs
}

// lex returns the classes of adjacent lines. It cannot know of a comment or string that starts above them.
func (d *Diff) lex(ctx context.Context, language syntax.Language, run []int) map[int][]syntax.Class {
	var joined strings.Builder
	for _, i := range run {
		joined.WriteString(d.lines[i].Text)
		joined.WriteByte('\n')
	}
	text := buffer.New(strings.ToValidUTF8(joined.String(), "?"))
	lexed := language.Lex(ctx, text, 0, 0, text.Len())
	classes := map[int][]syntax.Class{}
	var at, classEnd buffer.Offset
	var class syntax.Class
	for _, i := range run {
		classes[i] = make([]syntax.Class, ttf.Count(strings.ToValidUTF8(d.lines[i].Text, "?"))+1)
		for char := range classes[i] {
			if at >= classEnd && at < text.Len() {
				class, classEnd = lexed.At(text, at)
			}
			classes[i][char] = class
			at++
		}
	}
	return classes
}

// changedBytes marks the words in which a line differs from its partner. It marks none if
// the two have next to nothing in common.
func (d *Diff) changedBytes(l line) []bool {
	if l.partner == none {
		return nil
	}
	before, after := l.Text, d.lines[l.partner].Text
	if l.Kind == Added {
		before, after = after, before
	}
	removed, added := linediff.Words(before, after)
	spans := removed
	if l.Kind == Added {
		spans = added
	}
	if isRewritten(before, removed) && isRewritten(after, added) {
		return nil
	}
	changed := make([]bool, len(l.Text))
	for _, span := range spans {
		for at := span.From; at < span.To; at++ {
			changed[at] = true
		}
	}
	return changed
}

// isRewritten reports whether spans cover over three quarters of a line, less its indent.
func isRewritten(text string, spans []linediff.Span) bool {
	covered := 0
	for _, span := range spans {
		covered += span.To - span.From
	}
	return 4*covered > 3*len(strings.TrimSpace(text))
}
