// Package layout owns how text lies on the screen: graphemes and their widths,
// stand-ins for what must not be drawn, and the rows of a line.
package layout

import (
	"fmt"
	"iter"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/text/unicode/norm"

	"tted/buffer"
	"tted/ttf"
)

// maxCluster bounds a grapheme, in bytes. A longer one is taken in parts.
const maxCluster = 128

// Metrics is how wide things are.
type Metrics struct {
	Method   ansi.Method // Method must be the one that the renderer uses.
	TabWidth int
}

// Glyph is one grapheme as it is drawn.
type Glyph struct {
	Text       string // Text is safe to send to a terminal.
	At         buffer.Offset
	Chars      int
	Col, Width int
	StandIn    bool
}

// End returns the position after g.
func (g Glyph) End() buffer.Offset { return g.At + buffer.Offset(g.Chars) }

const spaces = "                "

// next fills in g for the grapheme that starts text, and returns its size.
func (m Metrics) next(g *Glyph, text string) int {
	g.Chars, g.StandIn = 1, false
	switch b := text[0]; {
	case b >= ' ' && b < 0x7F && (len(text) == 1 || text[1] < utf8.RuneSelf):
		g.Text, g.Width = text[:1], 1
		return 1
	case b == '\t':
		g.Width = m.TabWidth - g.Col%m.TabWidth
		g.Text = spaces[:g.Width]
		return 1
	}
	size := ttf.Skip(text[:min(len(text), utf8.UTFMax+1)], 1)
	r, _ := utf8.DecodeRuneInString(text)
	raw, isRaw := ttf.AsRawByte(text)
	switch {
	case isRaw:
		g.Text = fmt.Sprintf("<%02X>", raw)
	case r < ' ' || r == 0x7F:
		g.Text = "^" + string(r^0x40)
	case !utf8.ValidString(text[:size]):
		g.Text = "<?>"
	case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp):
		g.Text = fmt.Sprintf("<U+%04X>", r)
	default:
		g.Text, g.Width = ansi.FirstGraphemeCluster(text[:min(len(text), maxCluster)], m.Method)
		for !utf8.ValidString(g.Text) { // The cluster was cut at maxCluster, or joined to a raw byte.
			g.Text = g.Text[:len(g.Text)-1]
			g.Width = m.Method.StringWidth(g.Text)
		}
		if g.Width > 0 && !unicode.IsMark(r) { // A lone mark would join what is drawn before it.
			g.Chars = utf8.RuneCountInString(g.Text)
			size = len(g.Text)
			if m.Method == ansi.WcWidth && strings.ContainsFunc(g.Text, hasAmbiguousWidth) {
				g.Text = unambiguous(g.Text)
				g.Width = m.Method.StringWidth(g.Text)
			}
			return size
		}
		g.Text = fmt.Sprintf("<U+%04X>", r)
	}
	g.Width, g.StandIn = len(g.Text), true
	return size
}

// hasAmbiguousWidth reports whether the renderer and a terminal that adds up code points
// give a character different widths: Hangul's vowels and finals, which the
// terminal stacks in their syllable, and the stems and flags of musical notes.
func hasAmbiguousWidth(r rune) bool {
	return r >= 0x1160 && (r <= 0x11FF || r >= 0xD7B0 && r <= 0xD7FF || r == 0x1D165 || r == 0x1D166 || r >= 0x1D16D && r <= 0x1D172)
}

// unambiguous returns a grapheme in a form whose width all agree on: composed, and
// with stand-ins for what does not compose.
func unambiguous(cluster string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(cluster) {
		if hasAmbiguousWidth(r) {
			fmt.Fprintf(&out, "<U+%04X>", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Each yields the glyphs of a line that is not a document's, each with the byte that it starts at.
func (m Metrics) Each(text string) iter.Seq2[int, Glyph] {
	return func(yield func(int, Glyph) bool) {
		for at, column := 0, 0; at < len(text); {
			g := Glyph{Col: column}
			size := m.next(&g, text[at:])
			if !yield(at, g) {
				return
			}
			at, column = at+size, column+g.Width
		}
	}
}

func (m Metrics) glyphsOf(text string) (glyphs []Glyph, width int) {
	for _, g := range m.Each(text) {
		glyphs, width = append(glyphs, g), width+g.Width
	}
	return glyphs, width
}

func join(glyphs []Glyph, keep func(Glyph) bool) string {
	var out strings.Builder
	for _, g := range glyphs {
		if keep(g) {
			out.WriteString(g.Text)
		}
	}
	return out.String()
}

// Safe returns any text as one line that is safe to send to a terminal.
func (m Metrics) Safe(text string) string { return m.Head(text, math.MaxInt, "") }

// Head is Safe, cut to a width. A cut one ends with a mark of one column, or "".
func (m Metrics) Head(text string, width int, mark string) string {
	if len(text) <= width && isPlainASCII(text) {
		return text
	}
	glyphs, whole := m.glyphsOf(text)
	if whole <= width || width < 1 {
		mark = ""
	}
	return join(glyphs, func(g Glyph) bool { return g.Col+g.Width <= width-min(len(mark), 1) }) + mark
}

// Tail is Safe, with its start cut off if it is over a width.
func (m Metrics) Tail(text string, width int) string {
	glyphs, whole := m.glyphsOf(text)
	if whole <= width {
		return m.Safe(text)
	}
	return "…" + join(glyphs, func(g Glyph) bool { return whole-g.Col < width })
}

// scanner reads the glyphs of part of a line, a stretch of text at a time.
type scanner struct {
	Metrics
	Glyph
	doc       *buffer.Buffer
	text      string
	read, end buffer.Offset
}

const chunkSize = 512

func (m Metrics) scan(doc *buffer.Buffer, from, to buffer.Offset, col int) scanner {
	return scanner{Metrics: m, Glyph: Glyph{At: from, Col: col}, doc: doc, read: from, end: to}
}

// step moves to the next glyph. At the end, At and Col are still kept up.
func (s *scanner) step() bool {
	s.At, s.Col = s.End(), s.Col+s.Width
	s.Chars, s.Width = 0, 0
	if len(s.text) <= maxCluster && s.read < s.end {
		to := min(s.read+chunkSize, s.end)
		s.text, s.read = s.text+s.doc.Slice(s.read, to), to
	}
	if s.text == "" {
		return false
	}
	s.text = s.text[s.next(&s.Glyph, s.text):]
	return true
}

// Around returns the grapheme that holds the character at a position. A line
// break is one of its own.
func Around(doc *buffer.Buffer, at buffer.Offset) (from, to buffer.Offset) {
	line := doc.LineOf(at)
	start, end := doc.LineStart(line), doc.LineEnd(line)
	if at >= end {
		return end, min(end+1, doc.Len())
	}
	// Starting on an even step from the line's start keeps a long row of flags in pairs.
	start += max(at-start-maxCluster, 0) &^ 1
	s := Metrics{TabWidth: 1}.scan(doc, start, min(end, at+maxCluster), 0)
	for s.step() && s.End() <= at {
		continue
	}
	return s.At, s.End()
}
