package console

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/internal/service/console/errorlinks"
	"tted/internal/service/console/term"
	"tted/internal/text/merge"
	"tted/ttf"
)

// maxKept is how many characters are kept of files that were not open.
const maxKept = 16 << 20

// links holds the file locations that one run's output has named, and each file's text at that time.
type links struct {
	files *files // It is set before the first link is found.

	mu        sync.Mutex
	ranges    []term.Link
	locations []errorlinks.Location
	texts     map[string]*buffer.Buffer // The keys are absolute paths.
	kept      buffer.Offset
}

// keep notes a file's text, unless an earlier one is known.
func (l *links) keep(path string, text *buffer.Buffer) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.texts[path] == nil {
		l.texts[path] = text
	}
}

func (l *links) all() []term.Link {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.ranges
}

// find reads the whole output again, as a later line may say where an earlier one's file is.
func (l *links) find(s *term.Screen) {
	var lines []string
	var starts []int
	for n := s.First; n < s.End(); n++ {
		starts = append(starts, n)
		line := s.Row(n).Text
		for ; s.Row(n).Wraps && len(line) < term.MaxText; n++ {
			line += s.Row(n + 1).Text
		}
		lines = append(lines, line)
	}
	found := errorlinks.Find(lines, l.files, term.MaxLinks)
	ranges := make([]term.Link, len(found))
	for i, p := range found {
		ranges[i] = term.Link{From: positionIn(s, starts[p.Index], p.From), To: positionIn(s, starts[p.Index], p.To)}
		l.read(p.Path)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ranges, l.locations = ranges, found
}

func positionIn(s *term.Screen, row, at int) term.Position {
	for s.Row(row).Wraps && at >= len(s.Row(row).Text) {
		row, at = row+1, at-len(s.Row(row).Text)
	}
	return term.Position{Row: row, At: at}
}

func (l *links) read(path string) {
	abs := l.files.abs(path)
	l.mu.Lock()
	_, tried := l.texts[abs]
	if !tried {
		l.texts[abs] = nil
	}
	l.mu.Unlock()
	if tried || l.kept > maxKept {
		return
	}
	if text, _ := l.files.text(path); text != nil { // Without the text, the location does not follow later edits.
		l.kept += text.Len()
		l.keep(abs, text)
	}
}

// locate returns where a link's location is in the current text. Stepping past either end of the links
// wraps around.
func (l *links) locate(at term.Position, by int) (term.Answer, error) {
	l.mu.Lock()
	n := len(l.ranges)
	i, exact := slices.BinarySearchFunc(l.ranges, at, func(link term.Link, at term.Position) int { return link.From.Compare(at) })
	if n == 0 || by == 0 && !exact {
		l.mu.Unlock()
		return term.Answer{}, errors.New("the output names no location in a shared file")
	}
	if by < 0 {
		i += n - 1
	} else if by > 0 && exact {
		i++
	}
	i %= n
	if exact && by != 0 {
		i = l.pastRepeats(i, by)
	}
	p := l.locations[i]
	answer := term.Answer{Verb: term.Locate, Path: p.Path, Line: p.Line, Column: p.Column, Link: l.ranges[i], Nth: i + 1, Of: n}
	then := l.texts[l.files.abs(p.Path)]
	l.mu.Unlock()

	now, err := l.files.text(p.Path)
	if err != nil {
		return answer, fmt.Errorf("cannot open %s: %w", p.Path, err)
	}
	if now != nil && then != nil {
		offset := carry(offsetOf(then, p), merge.Changes(then, now))
		line := now.LineOf(offset)
		start, end := now.LineStart(line), now.LineEnd(line)
		answer.Line, answer.Column = line+1, int(offset-start)+1
		if end-start < 500 {
			answer.Text = now.Slice(start, end)
		}
	}
	return answer, nil
}

// pastRepeats keeps stepping from link i while the link names the location that the step started from,
// as a compiler's note on an error does.
func (l *links) pastRepeats(i, by int) int {
	n, step := len(l.locations), min(max(by, -1), 1)
	left := l.locations[(i-step+n)%n]
	for range n - 1 {
		if p := l.locations[i]; p.Path != left.Path || p.Line != left.Line || p.Column != left.Column {
			break
		}
		i = (i + step + n) % n
	}
	return i
}

// offsetOf reads a column as the file's compiler counts them: Go in bytes, tsc in
// UTF-16, and gcc as it shows, with tabs. With none, the place is the line's first word.
func offsetOf(text *buffer.Buffer, p errorlinks.Location) buffer.Offset {
	line := min(max(p.Line, 1), text.Lines()) - 1
	at := text.LineStart(line)
	ext, column := path.Ext(p.Path), 1
	for _, r := range text.Slice(at, min(text.LineEnd(line), at+1<<16)) {
		if column >= p.Column && (p.Column > 0 || r != ' ' && r != '\t') {
			break
		}
		at++
		switch ext {
		case ".go":
			column += utf8.RuneLen(r)
		case ".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs":
			column += max(utf16.RuneLen(r), 1)
		case ".c", ".h", ".cc", ".cpp", ".cxx", ".hpp":
			if r == '\t' {
				column += 8 - (column-1)%8
			} else {
				column += ansi.StringWidth(string(r))
			}
		default:
			column++
		}
	}
	return at
}

// carry maps a position over some changes. It stays with its character, or goes to the start of the
// text that replaced it.
func carry(at buffer.Offset, changes []buffer.Change) buffer.Offset {
	moved := at
	for _, c := range changes {
		switch {
		case c.To <= at:
			moved += buffer.Offset(ttf.Count(c.Text)) - (c.To - c.From)
		case c.From <= at:
			moved -= at - c.From
		}
	}
	return moved
}
