package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"tted/internal/disk/config"
	"tted/internal/disk/textfile"
	"tted/internal/service/call"
	"tted/ttf"
)

// version1 is what testdata/v1.frames holds: every field of that version.
func version1() []Message {
	op := ttf.Compose(ttf.Compose(ttf.Insert(2, 1, "é"+ttf.BreakCRLF+ttf.RawByte(0xFF)), ttf.Delete(2, 5, 2)), ttf.Restore(2, 9, "r"))
	state := State{
		Name: "a.txt", Format: textfile.Format{Encoding: "utf-16le", BOM: true, EOL: "\r\n", Mixed: true},
		Indent: config.Indent{Style: "space", Size: 2, TabWidth: 8}, Unsaved: 3, Warning: "w", Saving: 50, ReadOnly: true,
		People: []Person{{Site: 1, Name: "n", Role: Owner, Color: 4, RTT: 5}},
		Knocks: []Knock{{ID: 1, Name: "k", From: "f", Fingerprint: "p"}}, EditToken: "e", ViewToken: "v",
	}
	return []Message{
		{Open: &Open{Stream: Presence, Doc: 1}},
		{Hello: &Hello{Version: 1, Name: "n", Secret: []byte{1}, Resume: &Resume{Doc: "d", Ticket: "t", Run: 1, Seq: 2, Confirmed: 3, Counter: 4, Fresh: true}}},
		{Knocking: true},
		{Welcome: &Welcome{Version: 1, Site: 2, Doc: "d", Ticket: "t", Run: 3, Seq: 4, Counter: 5, Size: 6, State: state, Resumed: true, Common: new(uint64(7))}},
		{State: &state},
		{Batch: &Batch{Counter: 1, Base: 2, Op: op}},
		{Entry: &Entry{Seq: 1, Counter: 2, Op: &op}},
		{Seen: 9}, {Check: true}, {Sum: new(uint64(8))},
		{Request: &Request{ID: 1, Save: true, UTF8: true, Force: true, Path: "p"}},
		{Reply: &Reply{ID: 1, Error: "e", TryForce: true, TryUTF8: true}},
		{Notice: &Notice{Text: "t", Alert: true, Caller: 2}},
		{Command: &Command{Verb: Renew, Who: 2, Role: Viewer}},
		{Carets: []Caret{{Site: 1, Seq: 2, Anchor: 3, Caret: 4}}},
		{Chunk: []byte("c")}, {End: true},
		{Bye: &Bye{Reason: Leaving, Text: "t"}},
	}
}

func decode(data []byte) (Message, error) {
	m, err := readFrame(bufio.NewReader(bytes.NewReader(data)), maxState)
	m.Size = 0
	return m, err
}

// version2 has what a folder adds.
func version2() []Message {
	return []Message{
		{Open: &Open{Stream: lifeline, Doc: 9}},
		{Ask: &Ask{Doc: &AskDoc{Path: "a/b", Resume: &Resume{Doc: "d", Ticket: "t"}}}},
		{Ask: &Ask{List: true}}, {Ask: &Ask{SaveAll: true}}, {Ask: &Ask{Search: &Search{Text: "t", Regex: true}}},
		{Paths: &Paths{Added: []byte("a\x00"), Removed: []byte("b\x00"), End: true, Error: "e"}},
		{Hits: &Hits{Hits: []Hit{{Path: "p", Line: 1, Column: 2, Len: 3, Text: "t", Skipped: 4}}, End: true, Error: "e"}},
		{State: &State{Path: "p", People: []Person{{Site: 2, File: "f"}}, Folder: &Folder{Name: "n", Files: 1, Unsaved: []string{"u"}, Some: true}}},
		{Request: &Request{ID: 1, Rename: "r"}},
		{Command: &Command{Verb: Enter}}, {Command: &Command{Verb: DropFile}},
		{Bye: &Bye{Reason: Refused, Text: "t", Open: "o"}},
	}
}

// payload returns some CBOR as a decoded message holds it.
func payload(encoded string) *call.Payload {
	p := new(call.Payload)
	_ = p.UnmarshalBinary([]byte(encoded)) // It only keeps the bytes.
	return p
}

// version3 has calls, and the order among channels.
func version3() []Message {
	return []Message{
		{Ask: &Ask{Doc: &AskDoc{Path: "a"}, After: []int{1, 300}}},
		{Ask: &Ask{Call: &ServiceCall{Service: "s", Args: payload("\x61a")}}},
		{Args: payload("\x61b")},
		{Answer: &ServiceAnswer{Data: payload("\x82\x01\x02")}},
		{Answer: &ServiceAnswer{End: true, Error: "e", State: &State{Rev: 1}}},
		{Command: &Command{Verb: Enter, Move: 7}},
	}
}

func TestVersion1(t *testing.T) { wantFrames(t, "testdata/v1.frames", version1()) }
func TestVersion2(t *testing.T) { wantFrames(t, "testdata/v2.frames", version2()) }
func TestVersion3(t *testing.T) { wantFrames(t, "testdata/v3.frames", version3()) }

func wantFrames(t *testing.T, fixture string, messages []Message) {
	stored, err := os.ReadFile(fixture)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range messages {
		frame, _ := appendFrame(nil, want)
		if got, err := decode(stored); err != nil || !reflect.DeepEqual(got, want) || !bytes.HasPrefix(stored, frame) {
			t.Fatalf("got %+v, %v; want %+v", got, err, want)
		}
		stored = stored[len(frame):]
	}
}

func framed(body string) []byte { return append(binary.AppendUvarint(nil, uint64(len(body))), body...) }

func TestUnknownKeysAreIgnored(t *testing.T) {
	if m, err := decode(framed("\xa2\x03\x07\x18\x63\x81\x01")); err != nil || m.Seen != 7 {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestLimits(t *testing.T) {
	for want, data := range map[string][]byte{
		"over the limit": binary.AppendUvarint(nil, 1<<40),
		"nested":         framed("\xa1\x18\x63" + strings.Repeat("\x81", 20) + "\x01"),
		"elements":       framed("\xa1\x0f\x9a\x7f\xff\xff\xff"),
	} {
		if _, err := decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzFrame(f *testing.F) {
	for _, m := range slices.Concat(version1(), version2(), version3()) {
		frame, _ := appendFrame(nil, m)
		f.Add(frame)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decode(data)
		if err != nil {
			return
		}
		once, _ := appendFrame(nil, m)
		again, err := decode(once)
		if twice, _ := appendFrame(nil, again); err != nil || !bytes.Equal(once, twice) {
			t.Errorf("%+v came back as %+v, %v", m, again, err)
		}
	})
}
