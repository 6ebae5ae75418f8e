package scan

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/ttf"
)

const (
	blockSize = 256 << 10 // A longer line is read in pieces.
	overlap   = 4 << 10   // Neighbouring pieces share this many bytes.
	sniffSize = 8 << 10   // A NUL this near the start makes a file binary.
	firstRead = 32 << 10  // This takes most files whole, and little of a binary one.
	maxText   = 240       // This limits the characters in a hit's text.
	lead      = 60        // A line that is cut keeps this many characters before the match.
	restEvery = 16 << 10  // An expression reads this many bytes between calls of Going.
)

// Scanner reads one text after another.
type Scanner struct {
	Pattern   *Pattern
	Found     func(session.Hit) // Found gets each hit, with no Path set.
	Going     func() bool       // Going is called often, and may wait. The scan stops if it returns false.
	OnlyFirst bool              // OnlyFirst ends the scan of each text at its first hit.

	buf   []byte
	clues []int // This is each clue's next offset in the block.
	dfa   *dfa
	text
}

// text is how far the Scanner is in one text.
type text struct {
	live     bool   // The text is a buffer's, not a file's.
	encoding string // It is empty until a block has revealed the encoding.
	line     int    // This is the line at the block's start, from 0.
	finished bool   // No more hits are wanted.
	// If the block starts inside a line:
	column int
	done   bool // That line's hit has been reported.
}

// marks lists the wide encodings by their byte-order marks.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xFF\xFE\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xFE\xFF", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xFF\xFE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xFE\xFF", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xEF\xBB\xBF", encoding.Nop},
}

// File scans a file's bytes, with the lines and columns that the editor would show.
func (s *Scanner) File(r io.Reader) error { return s.scan(r, text{}) }

// Live scans a buffer's text.
func (s *Scanner) Live(r io.Reader) error { return s.scan(r, text{live: true, encoding: "utf-8"}) }

func (s *Scanner) scan(r io.Reader, start text) error {
	if s.buf == nil {
		s.buf, s.clues = make([]byte, blockSize), make([]int, len(s.Pattern.clues))
		s.dfa = newDFA(s.Pattern.program)
	}
	s.text = start
	n, err := io.ReadFull(r, s.buf[:firstRead])
	for _, m := range marks {
		if head, marked := bytes.CutPrefix(s.buf[:n], []byte(m.mark)); marked && !s.live {
			r, s.encoding = m.encoding.NewDecoder().Reader(io.MultiReader(bytes.NewReader(slices.Clone(head)), r)), "utf-8"
			n, err = io.ReadFull(r, s.buf[:firstRead])
			break
		}
	}
	if bytes.IndexByte(s.buf[:min(n, sniffSize)], 0) >= 0 {
		return nil
	}
	if err == nil {
		n, err = io.ReadFull(r, s.buf[firstRead:])
		n += firstRead
	}
	for err == nil {
		used := s.full()
		if used == 0 || s.finished || !s.Going() {
			return nil
		}
		kept := copy(s.buf, s.buf[used:])
		n, err = io.ReadFull(r, s.buf[kept:])
		n += kept
	}
	if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	if block := s.buf[:n]; !s.lacksClues(block) {
		if lines, ok := s.prepare(block); ok {
			s.lines(lines)
		}
	}
	return nil
}

// lacksClues reports whether a block can be passed over without being decoded.
func (s *Scanner) lacksClues(block []byte) bool {
	if !s.Pattern.ascii {
		return false
	}
	s.findClues(block)
	return slices.Min(s.clues) == len(block)
}

func (s *Scanner) findClues(block []byte) {
	for i := range s.clues {
		s.clues[i] = s.Pattern.clues[i].Index(block)
	}
}

// prepare decodes a block that lacksClues has just seen, and leaves s.clues right for the result.
func (s *Scanner) prepare(block []byte) (lines []byte, ok bool) {
	lines, ok = s.plain(block)
	if !s.Pattern.ascii || !bytes.Equal(lines, block) {
		s.findClues(lines)
	}
	return lines, ok
}

// full scans a full buffer, and returns how much it is done with, or 0 to stop.
func (s *Scanner) full() int {
	end := afterLast(s.buf, '\n')
	if !s.live && end < len(s.buf) { // A CR at the very end may be half of a CRLF.
		end += afterLast(s.buf[end:len(s.buf)-1], '\r')
	}
	if end == 0 {
		return s.piece()
	}
	block := s.buf[:end]
	if s.lacksClues(block) && (s.live || bytes.IndexByte(block, '\r') < 0) {
		s.line, s.column, s.done = s.line+bytes.Count(block, []byte{'\n'}), 0, false
		return end
	}
	lines, ok := s.prepare(block)
	if !ok {
		return 0
	}
	counted := s.lines(lines)
	s.line += bytes.Count(lines[counted:], []byte{'\n'})
	return end
}

// afterLast returns the offset after the last of a byte, or 0 if there is none.
func afterLast(data []byte, b byte) int {
	if bytes.IndexByte(data, b) < 0 { // Searching forward is many times faster.
		return 0
	}
	return bytes.LastIndexByte(data, b) + 1
}

// piece scans a buffer that holds no line's end.
func (s *Scanner) piece() int {
	end := charStart(s.buf, len(s.buf)-1)
	used := charStart(s.buf, end-overlap)
	if s.done {
		return used
	}
	line, ok := s.plain(s.buf[:end])
	if !ok {
		return 0
	}
	tail, _ := s.plain(s.buf[used:end])
	head := max(len(line)-len(tail), 0)
	// A match well inside the overlap is the next piece's, which sees more of it.
	if from, to, ok := s.matchPiece(line); ok && from < head+lead {
		s.report(line, from, to)
		s.done = true
	}
	s.column += utf8.RuneCount(line[:head])
	return used
}

func (s *Scanner) matchPiece(piece []byte) (from, to int, ok bool) {
	if len(s.clues) > 0 && !holdsAny(piece, s.Pattern.clues) {
		return 0, 0, false
	}
	earliest, ok := s.candidate(piece)
	if !ok {
		return 0, 0, false
	}
	return s.match(piece, earliest)
}

func charStart(data []byte, at int) int {
	for back := range utf8.UTFMax {
		if utf8.RuneStart(data[at-back]) {
			return at - back
		}
	}
	return at
}

// plain returns a block as valid UTF-8 with "\n" for each line's end, unless it is binary.
func (s *Scanner) plain(block []byte) ([]byte, bool) {
	if bytes.IndexByte(block, 0) >= 0 {
		return nil, false
	}
	if !s.live && (!utf8.Valid(block) || bytes.IndexByte(block, 0x1B) >= 0) {
		text, format, err := textfile.Decode(slices.Clone(block), s.encoding)
		if err != nil {
			text, format, _ = textfile.Decode(slices.Clone(block), "utf-8")
		}
		if s.encoding == "" {
			s.encoding = format.Encoding
		}
		return untagged([]byte(text)), true
	}
	if s.live {
		return untagged(block), true
	}
	if bytes.IndexByte(block, '\r') >= 0 {
		block = bytes.ReplaceAll(block, []byte("\r\n"), []byte("\n"))
		for at, b := range block {
			if b == '\r' {
				block[at] = '\n'
			}
		}
	}
	return block, true
}

// untagged drops the tags of line breaks, and has U+FFFD for each raw byte.
func untagged(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	out := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, n := utf8.DecodeRune(text)
		if r != utf8.RuneError || n > 1 {
			out = append(out, text[:n]...)
		} else if _, raw := ttf.AsRawByte(string(text[:min(3, len(text))])); raw {
			out = utf8.AppendRune(out, r)
		}
		text = text[n:]
	}
	return out
}

// lines scans the whole lines that prepare returned, and returns how far it has counted them.
func (s *Scanner) lines(block []byte) (counted int) {
	for at, work := 0, 0; at < len(block) && !s.finished; {
		start, end := s.nextLines(block, at)
		if start == len(block) {
			break
		}
		at = end + 1
		if from, ok := s.candidate(block[start:end]); ok {
			from += start
			lineFrom := lineStart(block, from)
			line := block[lineFrom:lineEnd(block, from)]
			at = lineFrom + len(line) + 1
			if lineFrom > 0 {
				s.column, s.done = 0, false
			}
			if from, to, ok := s.match(line, from-lineFrom); ok && !s.done {
				s.line += bytes.Count(block[counted:lineFrom], []byte{'\n'})
				counted = lineFrom
				s.report(line, from, to)
			}
		}
		if work += at - start; work > restEvery {
			if work = 0; !s.Going() {
				break
			}
		}
	}
	s.column, s.done = 0, false
	return counted
}

// lineStart returns the start of the line that an offset is in.
func lineStart(block []byte, at int) int { return bytes.LastIndexByte(block[:at], '\n') + 1 }

// lineEnd returns the end of the line that an offset is in.
func lineEnd(block []byte, at int) int {
	if size := bytes.IndexByte(block[at:], '\n'); size >= 0 {
		return at + size
	}
	return len(block)
}

// nextLines returns the next line that holds a clue, or simply some more lines if there are no clues.
// It leaves out the last line break. If nothing is left, start is the block's end.
func (s *Scanner) nextLines(block []byte, from int) (start, end int) {
	if len(s.clues) == 0 {
		return from, lineEnd(block, min(from+restEvery, len(block)-1))
	}
	for i, at := range s.clues {
		if at < from {
			s.clues[i] = from + s.Pattern.clues[i].Index(block[from:])
		}
	}
	clue := slices.Min(s.clues)
	if clue == len(block) {
		return clue, clue
	}
	return lineStart(block, clue), lineEnd(block, clue)
}

// candidate returns an offset in the first of some lines that may match. No match starts before it.
func (s *Scanner) candidate(lines []byte) (from int, ok bool) {
	if s.Pattern.text != nil {
		return 0, true // This is one line, and its clue is nearly always a match.
	}
	return s.dfa.find(lines)
}

// match returns the first match in a line, or in a piece of one, given that none starts before an offset.
// The first character of a later piece is there only to come before the rest.
func (s *Scanner) match(line []byte, earliest int) (from, to int, ok bool) {
	if p := s.Pattern; p.textDecides(line) {
		from = p.text.Index(line)
		return from, from + p.text.Len(), from < len(line)
	}
	if earliest == 0 && s.column > 0 {
		_, earliest = utf8.DecodeRune(line)
	}
	groups := s.Pattern.matchFrom(line, earliest)
	if groups == nil {
		return 0, 0, false
	}
	return groups[0], groups[1], true
}

func (s *Scanner) report(line []byte, from, to int) {
	before := utf8.RuneCount(line[:from])
	hit := session.Hit{Line: s.line + 1, Column: s.column + before + 1, Len: utf8.RuneCount(line[from:to]), Skipped: s.column}
	if len(line) > maxText && before+utf8.RuneCount(line[from:]) > maxText {
		skip := max(before-lead, 0)
		hit.Skipped += skip
		line = line[after(line, skip):]
		line = line[:after(line, maxText)]
	}
	hit.Text = string(line)
	s.Found(hit)
	s.finished = s.OnlyFirst
}

// after returns the size of the first n characters.
func after(text []byte, n int) (size int) {
	for ; n > 0 && size < len(text); n-- {
		_, width := utf8.DecodeRune(text[size:])
		size += width
	}
	return size
}
