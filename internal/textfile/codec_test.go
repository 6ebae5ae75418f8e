package textfile

import (
	"bytes"
	"errors"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

var samples = []struct {
	name, encoding, data string
	text, label          string // as shown
	edited               string // the bytes after "é\n" is typed at position 1
}{
	{"LF", "", "a\nb\n", "a\nb\n", "", "aé\n\nb\n"},
	{"empty", "", "", "", "", "é\n"},
	{"CRLF, no final newline", "", "a\r\nb", "a\nb", "CRLF", "aé\r\n\r\nb"},
	{"CR", "", "a\rb\r", "a\nb\n", "CR", "aé\r\rb\r"},
	{"mixed", "", "a\nb\r\nc\r\nd\re", "a\nb\nc\nd\ne", "mixed CRLF", "aé\r\n\nb\r\nc\r\nd\re"},
	{"BOM", "", "\xef\xbb\xbfab", "ab", "UTF-8 BOM", "\xef\xbb\xbfaé\nb"},
	{"UTF-16LE", "", "\xff\xfea\x00=\xd8B\xde\r\x00\n\x00", "a🙂\n", "UTF-16LE CRLF", "\xff\xfea\x00\xe9\x00\r\x00\n\x00=\xd8B\xde\r\x00\n\x00"},
	{"UTF-16BE", "", "\xfe\xff\x00a\x4e\x16", "a世", "UTF-16BE", "\xfe\xff\x00a\x00\xe9\x00\n\x4e\x16"},
	{"UTF-16 unmarked", "", "a\x00b\x00", "ab", "UTF-16LE", "a\x00\xe9\x00\n\x00b\x00"},
	{"UTF-16 damaged", "", "\xff\xfea\x00\x00\xd8z", "a\uFFFD\uFFFD\uFFFD", "UTF-16LE", "\xff\xfea\x00\xe9\x00\n\x00\x00\xd8z"},
	{"Windows-1252", "", "\x93caf\xe9\x94 \x81", "“café” \uFFFD", "WINDOWS-1252", "\x93\xe9\ncaf\xe9\x94 \x81"},
	{"Windows-1252 with a chance UTF-8 pair", "", "a\xe0 \xe9\xe8\xea\xeb\xf4\xee\xef\xe7 \xc9\x94", "aà éèêëôîïç É”", "WINDOWS-1252", "a\xe9\n\xe0 \xe9\xe8\xea\xeb\xf4\xee\xef\xe7 \xc9\x94"},
	{"invalid UTF-8", "", "é\xff\xed\xb0\x80", "é\uFFFD\uFFFD\uFFFD\uFFFD", "", "éé\n\xff\xed\xb0\x80"},
	{"NUL", "", "a\x00\x00b\xff", "a\x00\x00b\uFFFD", "", "aé\n\x00\x00b\xff"},
	{"named table", "latin2", "\xb3a", "ła", "ISO-8859-2", "\xb3\xe9\na"},
	{"named multi-byte", "gbk", "\xca\xc0a", "世a", "GBK", "\xca\xc0\xa8\xa6\na"},
}

func encode(t *testing.T, f Format, doc *buffer.Buffer) string {
	t.Helper()
	var out bytes.Buffer
	if err := f.Encode(&out, doc); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestAnEditChangesOnlyItsOwnBytes(t *testing.T) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			text, f, err := Decode([]byte(s.data), s.encoding)
			if err != nil || ttf.Plain(text) != s.text || f.String() != s.label {
				t.Fatalf("read %q as %q: %v", text, f, err)
			}
			doc := buffer.New(text)
			if got := encode(t, f, doc); got != s.data {
				t.Fatalf("saved %q", got)
			}
			doc.Insert(1, 1, "é\n")
			if got := encode(t, f, doc); got != s.edited {
				t.Fatalf("saved %q after the edit, want %q", got, s.edited)
			}
		})
	}
}

func TestUnencodableSaysWhere(t *testing.T) {
	for encoding, text := range map[string]string{
		windows1252: "é\nab世", "shift_jis": "世\nab🙂", utf16LE: "a\nb" + ttf.RawByte(1) + "c",
	} {
		err := Format{Encoding: encoding}.Encode(new(bytes.Buffer), buffer.New(text))
		if e, ok := errors.AsType[*UnencodableError](err); !ok || e.Line != 2 || e.Column != 3 {
			t.Errorf("%s: %v", encoding, err)
		}
	}
}

func TestWrongEncodingsAreRefused(t *testing.T) {
	for _, name := range []string{"klingon", "shift_jis", "replacement"} {
		if text, _, err := Decode([]byte("\x81\x20\xff"), name); err == nil {
			t.Errorf("%s read %q", name, text)
		}
	}
}

func FuzzCodec(f *testing.F) {
	names := []string{"", "utf-8", "utf-16", "utf-16be", "latin1", "koi8-r", "ibm037", "shift_jis", "iso-2022-jp"}
	for i, s := range samples {
		f.Add([]byte(s.data), uint8(0))
		f.Add([]byte(s.data), uint8(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		i := int(which) % len(names)
		text, format, err := Decode(bytes.Clone(data), names[i])
		if err != nil && i < 7 || !ttf.Valid(text) {
			t.Fatalf("read %q: %v", text, err)
		}
		if err == nil && encode(t, format, buffer.New(text)) != string(data) {
			t.Fatalf("%q did not come back as %v", data, format)
		}
	})
}
