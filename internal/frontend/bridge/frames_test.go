package bridge

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"tted/internal/frontend/bridge/mirror"
)

func framed(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

func TestFramesGoOnAfterAFault(t *testing.T) {
	for name, c := range map[string]struct{ in, want string }{
		"two":             {framed("{}") + framed("é"), "{} é"},
		"other headers":   {"Content-Type: a/b; c=d\r\ncontent-length:2\r\nX: y\r\n\r\n{}", "{}"},
		"bare line feeds": {"\nContent-Length: 2\n\n{}\n" + framed("1"), "{} 1"},
		"no length":       {"X: y\r\n\r\n{}" + framed("1"), "! 1"},
		"no headers":      {"{\"a\":1}\n{}\n" + framed("1"), "! 1"},
		"not a number":    {"Content-Length: -2\r\n\r\n{}" + framed("1"), "! 1"},
		"too large":       {framed(strings.Repeat("x", 10_000)) + framed("1"), "! 1"},
		"a huge promise":  {"Content-Length: 99999999999999999999999\r\n\r\n" + framed("1"), "! 1"},
		"too short":       {"Content-Length: 1\r\n\r\n{}" + framed("1"), "{ 1"},
		"cut off":         {framed("{}}")[:22], "!"},
	} {
		all := newFrames(iotest.OneByteReader(strings.NewReader(c.in)), 100)
		var got []string
		for body, err := all.next(); !errors.Is(err, io.EOF); body, err = all.next() {
			if err != nil {
				body = []byte("!")
			}
			got = append(got, string(body))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestMemoryFollowsTheBytesThatCame(t *testing.T) {
	promise := fmt.Sprintf("Content-Length: %d\r\n\r\n{", maxMessage)
	if n := allocated(func() { _, _ = newFrames(strings.NewReader(promise), maxMessage).next() }); n > 1<<20 {
		t.Errorf("a header alone took %d bytes", n)
	}
	body := []byte(`{"jsonrpc":"2.0","id":1,"method":"edit","params":{"delta":[{}` + strings.Repeat(",{}", 1<<20) + `]}}`)
	if n := allocated(func() { decode(body) }); n > 4*uint64(len(body)) {
		t.Errorf("%d bytes of empty ranges took %d", len(body), n)
	}
}

const aRange = `{"start":{"line":0,"character":1},"end":{"line":2,"character":3}}`

func call(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":7,"method":%q,"params":%s}`, method, params)
}

var malformed = map[string]int{
	`{`:                        parseError,
	``:                         parseError,
	`[]`:                       invalidRequest,
	`null`:                     invalidRequest,
	`{"id":7,"method":"open"}`: invalidRequest,
	`{"jsonrpc":"2.0","id":7}`: invalidRequest,
	`{"jsonrpc":"2.0","id":{},"method":"open"}`:                                        invalidRequest,
	`{"jsonrpc":"2.0","id":7,"method":"open"}`:                                         invalidParams,
	call("save", `{}`):                                                                 unknownMethod,
	call("close", `[]`):                                                                invalidParams,
	call("open", `{"uri":"u"}`):                                                        invalidParams,
	call("open", `{"uri":1,"content":""}`):                                             invalidParams,
	call("cursor", `{"uri":"u"}`):                                                      invalidParams,
	call("cursor", `{"uri":"u","ranges":[null]}`):                                      invalidParams,
	call("edit", `{"uri":"u","delta":[]}`):                                             invalidParams,
	call("edit", `{"uri":"u","revision":0.5,"delta":[]}`):                              invalidParams,
	call("edit", `{"uri":"u","revision":0,"delta":[{"replacement":""}]}`):              invalidParams,
	call("edit", `{"uri":"u","revision":0,"delta":[{"range":`+aRange+`}]}`):            invalidParams,
	call("cursor", `{"uri":"u","ranges":[`+strings.Replace(aRange, "1", "-1", 1)+`]}`): invalidParams,
}

func TestDecode(t *testing.T) {
	for body, code := range malformed {
		if r := decode([]byte(body)); r.malformed == nil || r.malformed.Code != code || r.id == nil {
			t.Errorf("%s: got %+v for the id %s, want code %d", body, r.malformed, r.id, code)
		}
	}
	r := decode([]byte(call("edit", `{"uri":"u","revision":4,"delta":[{"range":`+aRange+`,"replacement":"\ud83d\ude00"}]}`)))
	want := mirror.Delta{{Range: mirror.Range{Start: mirror.Position{Character: 1}, End: mirror.Position{Line: 2, Character: 3}}, Text: "😀"}}
	if r.malformed != nil || string(r.id) != "7" || r.uri != "u" || r.revision != 4 || !slices.Equal(r.delta, want) {
		t.Errorf("got %+v", r)
	}
}

// FuzzMessages also has each edit made, or refused whole, and each reply be JSON.
func FuzzMessages(f *testing.F) {
	for body := range malformed {
		f.Add([]byte(framed(body)))
	}
	f.Add([]byte(framed(call("edit", `{"uri":"u","revision":0,"delta":[{"range":`+aRange+`,"replacement":"a\r\nb"}]}`)) +
		framed(call("cursor", `{"uri":"file:///a%20b","ranges":[`+aRange+`]}`))))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, out := mirror.New("one\n😀\nthree\n", false), new(outbox)
		for r := range readRequests(bytes.NewReader(data), t.Context().Done()) {
			_, _ = fileOf(r.uri)
			for _, sel := range r.ranges {
				_, _ = m.Locate(sel.End)
			}
			before := m.Text().Snapshot()
			_, back, err := m.Edit(r.revision, r.delta)
			m.Change(back)
			if !m.Text().SameText(before) {
				t.Fatalf("%q is left of %q", m.Text(), before)
			}
			m.Next(true)
			out.reply(r.id, err)
		}
		replies := newFrames(bytes.NewReader(out.staged), maxMessage)
		for body, err := replies.next(); !errors.Is(err, io.EOF); body, err = replies.next() {
			if !json.Valid(body) {
				t.Fatalf("replied %q: %v", body, err)
			}
		}
	})
}
