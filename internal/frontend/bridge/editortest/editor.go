// Package editortest owns a model editor for tests. It follows the rules of Teamtype's
// protocol on a list of code points, shares no code with the bridge, and fails the test
// if it is sent anything that a plug-in could not take.
package editortest

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
)

const patience = 30 * time.Second

// Position is a line and a code point in it.
type Position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

// Range is the text between two positions.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// Span returns a Range.
func Span(line, character, endLine, endCharacter int) Range {
	return Range{Position{line, character}, Position{endLine, endCharacter}}
}

// Cursor is where someone was last said to be.
type Cursor struct {
	Name, URI string
	Ranges    []Range
}

type message struct {
	JSONRPC, Method string
	ID              *int
	Result          any
	Error           *struct{ Message string }
	Params          struct {
		Cursor
		UserID   string
		Revision int
		Delta    []replacement
	}
}

type replacement struct {
	Range       Range  `json:"range"`
	Replacement string `json:"replacement"`
}

// Editor takes messages in only when it is told to, or waits, so that edits cross.
type Editor struct {
	Dropped int // Dropped counts the edits that were for an older revision.
	Cleared int // Cleared counts the cursor messages that had no ranges.

	tb       testing.TB
	to       io.Writer
	incoming chan message
	files    map[string]*File
	cursors  map[string]Cursor
	waiting  map[int]func(error)
	lastID   int
}

// New returns an editor on the two ends of a bridge.
func New(tb testing.TB, to io.Writer, from io.Reader) *Editor {
	e := &Editor{tb: tb, to: to, incoming: make(chan message, 1<<12), files: map[string]*File{}, cursors: map[string]Cursor{}, waiting: map[int]func(error){}}
	go func() {
		defer close(e.incoming)
		in := bufio.NewReader(from)
		for header, err := in.ReadString('\n'); err == nil; header, err = in.ReadString('\n') {
			var length int
			m := message{Method: "the stray line " + header}
			if _, err := fmt.Sscanf(header, "Content-Length: %d\r\n", &length); err == nil {
				body := make([]byte, 2+length)
				if _, err := io.ReadFull(in, body); err != nil {
					return
				}
				m = message{}
				testkit.Check(json.Unmarshal(body, &m))
			}
			e.incoming <- m
		}
	}()
	return e
}

// Take handles up to n of the messages that have come.
func (e *Editor) Take(n int) {
	for ; n > 0 && len(e.incoming) > 0; n-- {
		e.handle(<-e.incoming)
	}
}

func (e *Editor) handle(m message) {
	f := e.files[m.Params.URI]
	switch {
	case m.JSONRPC != "2.0":
		e.tb.Fatalf("the bridge wrote %+v", m)
	case m.Error != nil:
		id := 0
		if m.ID != nil {
			id = *m.ID
		}
		e.waiting[id](errors.New(m.Error.Message))
	case m.ID != nil && m.Result != nil:
		e.waiting[*m.ID](nil)
	case m.Method == "cursor" && m.Params.Ranges != nil:
		e.cursors[m.Params.UserID] = m.Params.Cursor
		if len(m.Params.Ranges) == 0 {
			e.Cleared++
		}
	case m.Method != "edit" || f == nil:
		e.tb.Fatalf("a plug-in would fail on %+v", m)
	case m.Params.Revision != f.own:
		e.Dropped++
	case f.crossing != nil:
		f.cross(m.Params.Delta)
	default:
		f.previous = f.String()
		for _, part := range slices.Backward(m.Params.Delta) {
			f.text = slices.Replace(f.text, f.offset(part.Range.Start), f.offset(part.Range.End), []rune(part.Replacement)...)
		}
		f.applied++
		f.save()
	}
}

// Until handles messages until something holds.
func (e *Editor) Until(what string, done func() bool) {
	e.tb.Helper()
	for deadline := time.Now().Add(patience); !done(); e.Take(len(e.incoming)) {
		if time.Now().After(deadline) {
			e.tb.Fatalf("waited in vain for %s; the files are %v, and the cursors %v", what, e.files, e.cursors)
		}
		time.Sleep(time.Millisecond)
	}
}

// Send makes a request, and does not wait.
func (e *Editor) Send(method string, params map[string]any, answered func(error)) {
	e.lastID++
	e.waiting[e.lastID] = answered
	body := testkit.Must(json.Marshal(map[string]any{"jsonrpc": "2.0", "id": e.lastID, "method": method, "params": params}))
	testkit.Must(fmt.Fprintf(e.to, "Content-Length: %d\r\n\r\n%s", len(body), body))
}

func (e *Editor) await(what string, start func(answered func(error))) (err error) {
	e.tb.Helper()
	done := false
	start(func(got error) { done, err = true, got })
	e.Until("a reply to "+what, func() bool { return done })
	return err
}

// Call makes a request, and returns the error in its reply.
func (e *Editor) Call(method string, params map[string]any) error {
	e.tb.Helper()
	return e.await(method, func(answered func(error)) { e.Send(method, params, answered) })
}

// Garble sends some bytes, and returns the error that comes with no id.
func (e *Editor) Garble(data string) error {
	e.tb.Helper()
	return e.await(data, func(answered func(error)) {
		e.waiting[0] = answered
		testkit.Must(io.WriteString(e.to, data))
	})
}

// Cursor returns the one whose name has some text in it, if that shows anywhere.
func (e *Editor) Cursor(name string) Cursor {
	for _, c := range e.cursors {
		if strings.Contains(c.Name, name) && len(c.Ranges) > 0 {
			return c
		}
	}
	return Cursor{}
}

// Sees waits until someone is at some ranges or, with no URI, nowhere.
func (e *Editor) Sees(name, uri string, ranges ...Range) {
	e.tb.Helper()
	e.Until(fmt.Sprint(name, " at ", uri, ranges), func() bool { return e.Cursor(name).URI == uri && slices.Equal(e.Cursor(name).Ranges, ranges) })
}

// Hears waits for some news in a cursor's name.
func (e *Editor) Hears(text string) {
	e.tb.Helper()
	e.Until(text, func() bool { return e.Cursor(text).URI != "" })
}

// URI names a file.
func URI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// Open shares a file, as a plug-in does from the moment of the reply.
func (e *Editor) Open(uri, content string) (*File, error) {
	e.tb.Helper()
	f := &File{URI: uri, editor: e, text: []rune(content)}
	return f, e.await("open", func(answered func(error)) {
		e.Send("open", map[string]any{"uri": uri, "content": content}, func(err error) {
			if err == nil {
				e.files[uri] = f
			}
			answered(err)
		})
	})
}

// File is a buffer of the editor's.
type File struct {
	URI          string
	editor       *Editor
	text         []rune
	own, applied int

	// These are for VS Code's habits. See vscode.go.
	crossing    *key
	previous    string // This is the text before the last edit, whoever made it.
	path, saved string
}

func (f *File) String() string { return string(f.text) }

// Len counts code points.
func (f *File) Len() int { return len(f.text) }

func (f *File) position(at int) Position {
	before := string(f.text[:at])
	return Position{strings.Count(before, "\n"), len([]rune(before[strings.LastIndex(before, "\n")+1:]))}
}

func (f *File) offset(want Position) int {
	var p Position
	for at, r := range f.text {
		if p == want {
			return at
		}
		p.Character++
		if r == '\n' {
			p = Position{Line: p.Line + 1}
		}
	}
	if p != want {
		f.editor.tb.Fatalf("%v is not in %q", want, f)
	}
	return len(f.text)
}

// Start replaces the text between two offsets, and does not wait.
func (f *File) Start(from, to int, text string, answered func(error)) {
	part := replacement{Range{f.position(from), f.position(to)}, text}
	f.previous = f.String()
	f.text = slices.Replace(f.text, from, to, []rune(text)...)
	f.save()
	f.send(part, answered)
}

func (f *File) send(part replacement, answered func(error)) {
	f.own++
	f.editor.Send("edit", map[string]any{"uri": f.URI, "revision": f.applied, "delta": []any{part}}, answered)
}

// Replace is Start, and returns the error in the reply.
func (f *File) Replace(from, to int, text string) error {
	f.editor.tb.Helper()
	return f.editor.await("edit", func(answered func(error)) { f.Start(from, to, text, answered) })
}

// Type adds some text, which must be taken.
func (f *File) Type(at int, text string) {
	f.editor.tb.Helper()
	if err := f.Replace(at, at, text); err != nil {
		f.editor.tb.Fatal(err)
	}
}

// Point sends the selections.
func (f *File) Point(ranges ...Range) error {
	f.editor.tb.Helper()
	return f.editor.Call("cursor", map[string]any{"uri": f.URI, "ranges": ranges})
}

// Becomes waits for a text.
func (f *File) Becomes(want string) {
	f.editor.tb.Helper()
	f.editor.Until(fmt.Sprintf("%.200q", want), func() bool { return f.String() == want })
}

// Close stops sharing the file.
func (f *File) Close() {
	testkit.Check(f.editor.Call("close", map[string]any{"uri": f.URI}))
	delete(f.editor.files, f.URI)
}
