package pipe

import (
	"bufio"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

type site struct {
	text    *buffer.Buffer
	history *buffer.History
}

func (s site) Text() *buffer.Buffer { return s.text }
func (s site) Flush()               {}
func (s site) Settle(bool) error    { return nil }

func (s site) Do(op ttf.Op, was buffer.Selection, join bool) error {
	return s.history.Do(op, was, join)
}

func (s site) TakeBack(redo bool, _ func()) (bool, error) {
	move := s.history.Undo
	if redo {
		move = s.history.Redo
	}
	op, _ := move()
	return !op.Empty(), nil
}

// project has one file, a.txt.
type project struct{ file, current Site }

func (p *project) Site() ttf.Site           { return 2 }
func (p *project) Current() Site            { return p.current }
func (p *project) Files() ([]string, error) { return nil, nil }

func (p *project) Open(path string) error {
	if path != "a.txt" {
		return errors.New("not shared")
	}
	p.current = p.file
	return nil
}

func serve(t *testing.T, input string) (replies []string, text string) {
	return serveFrom(t, "a.txt", input)
}

func serveFrom(t *testing.T, start, input string) (replies []string, text string) {
	doc := buffer.New("aé𝄞")
	p := &project{file: site{doc, buffer.NewHistory(doc)}}
	_ = p.Open(start)
	var out strings.Builder
	if err := Serve(p, strings.NewReader(input), &out); err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n"), doc.String()
}

func TestChangesAndTakeBack(t *testing.T) {
	var out strings.Builder
	input := `{"op":"changes"}
{"op":"take-back"}
{"op":"take-back","name":"bob"}
{"op":"changes"}
{"op":"undo"}`
	if err := Serve(&history{changes: []Change{{"a.txt", 1, 0, 2, []string{"bob"}}}}, strings.NewReader(input), &out); err != nil {
		t.Fatal(err)
	}
	want := `{"ok":true,"site":2,"length":0}
{"ok":true,"changes":[{"path":"a.txt","line":1,"added":0,"removed":2,"authors":["bob"]}]}
{"ok":false,"error":"take-back needs name"}
{"ok":true}
{"ok":true,"changes":[]}
{"ok":true}
`
	if out.String() != want {
		t.Errorf("got %s", &out)
	}
}

// history is a project with no file open, whose changes are all by one person.
type history struct {
	project
	changes []Change
}

func (h *history) Changes() ([]Change, error) { return h.changes, nil }

func (h *history) TakeBack(bool, func()) (bool, error) { return h.changes == nil, nil }

func (h *history) RevertAuthor(string) ([]Kept, error) {
	h.changes = nil
	return nil, nil
}

func TestRequests(t *testing.T) {
	replies, _ := serve(t, `{"op":"insert","pos":3,"text":"<\ud834\udd1e\ufffd\\ud800"}
{"op":"delete","pos":0,"len":1}`+"\r"+`
{"op":"update","pos":1,"text":"z","later":1}
{"op":"undo"}
{"op":"undo"}
{"op":"redo"}
{"op":"sync"}
{"op":"text"}`)
	want := `{"ok":true,"site":2,"length":3}` + strings.Repeat(`{"ok":true}`, 7) + `{"ok":true,"text":"é𝄞<𝄞�\\ud800"}`
	if got := strings.Join(replies, ""); got != want {
		t.Errorf("got %s", got)
	}
}

func TestWithNoFile(t *testing.T) {
	replies, _ := serveFrom(t, "", `{"op":"insert","pos":0,"text":"x"}
{"op":"text"}
{"op":"undo"}
{"op":"save"}
{"op":"sync"}
{"op":"files"}
{"op":"open","path":"a.txt"}`)
	for _, refused := range replies[1:5] {
		if !strings.HasPrefix(refused, `{"ok":false,"error":"no file is open`) {
			t.Errorf("got %s", refused)
		}
	}
	const want = `{"ok":true,"site":2,"length":0}{"ok":true}{"ok":true,"files":[]}{"ok":true,"length":3}`
	if got := replies[0] + strings.Join(replies[5:], ""); got != want {
		t.Errorf("got %s", got)
	}
}

var badRequests = []string{
	`{"op":"open"}`, `{"op":"open","path":1}`, `{"op":"open","path":"b.txt"}`,
	``, `nonsense`, `[]`, `null`, `{}`, `{"op":"text"} {}`, `{"op":"undo"}`, `{"op":"insert","text":"x"}`, `{"op":"insert","pos":0}`,
	`{"op":"insert","pos":4,"text":"x"}`, `{"op":"insert","pos":-1,"text":"x"}`, `{"op":"insert","pos":0.5,"text":"x"}`,
	`{"op":"insert","pos":0,"text":"\ud800"}`, "{\"op\":\"insert\",\"pos\":0,\"text\":\"\xff\"}", `{"op":"update","pos":2,"text":"xy"}`,
	`{"op":"delete","pos":1}`, `{"op":"delete","pos":1,"len":-1}`, `{"op":"delete","pos":1,"len":9223372036854775807}`,
}

func TestBadRequestsChangeNothing(t *testing.T) {
	for _, line := range badRequests {
		replies, text := serve(t, line+"\n"+`{"op":"sync"}`)
		if len(replies) != 3 || !strings.HasPrefix(replies[1], `{"ok":false,"error":"`) || replies[2] != `{"ok":true}` || text != "aé𝄞" {
			t.Errorf("%s: got %q and %q", line, replies, text)
		}
	}
}

func TestLongLineIsSkipped(t *testing.T) {
	in := bufio.NewReaderSize(strings.NewReader(strings.Repeat("x", 100)+"\nnext"), 16)
	_, err := readLine(in, 50)
	if next, _ := readLine(in, 50); !errors.Is(err, errTooLong) || string(next) != "next" {
		t.Errorf("got %v, then %q", err, next)
	}
}

func FuzzRequest(f *testing.F) {
	for _, line := range append(badRequests, `{"op":"update","pos":1,"text":"xy"}`, `{"op":"delete","pos":1,"len":2}`) {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		replies, text := serve(t, strings.ReplaceAll(line, "\n", " ")+"\n")
		var r reply
		if len(replies) != 2 || json.Unmarshal([]byte(replies[1]), &r) != nil || !ttf.Valid(text) || !r.OK && text != "aé𝄞" {
			t.Errorf("got %q and %q", replies, text)
		}
	})
}
