package textfile

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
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
	{"UTF-32LE", "", "\xff\xfe\x00\x00a\x00\x00\x00B\xf6\x01\x00", "a🙂", "UTF-32LE", "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00B\xf6\x01\x00"},
	{"UTF-32 unmarked", "", "\x00\x00\x4e\x16\x00\x00\x00a", "世a", "UTF-32BE", "\x00\x00\x4e\x16\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00a"},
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

func TestANamedEncodingKeepsItsSpellings(t *testing.T) {
	raw := func(n int) string { return strings.Repeat("\uFFFD", n) }
	for _, c := range []struct{ name, data, text string }{
		{"shift_jis", "\xfb\xfc\x8b\xb4", "髙橋"},
		{"cp932", "\xee\xe0\x87\x90\xfa\x5b", "髙≒∵"},
		{"sjis", "\xfb\xfc\xee\xe0\xfb\xfc", "髙" + raw(2) + "髙"},
		{"windows-31j", "\xf0\x40a", raw(2) + "a"}, // a character that the user defined
		{"cp932", "\x82\xa0\x82\xa2\x82", "あい" + raw(1)},
		{"euc_jp", "\x8f\xb0\xa1\x8e\xb1\xad\xf0", "丂ｱ≒"},
		{"cp949", "\x8c\x63\xb9\xe6", "똠방"},
		{"cp936", "\xa2\xe3\x81\x40", "€丂"},
		{"gb18030", "\x80\x94\x39\xfc\x36", "€😀"},
		{"cp950", "\xa2\xcc\xf9\xf9", "十═"},
		{"iso-2022-jp", "a\x1b$BF|\x1b(I1\x1b(B\n\x1b$BK\\\x1b(B", "a日ｱ\n本"},
		{"iso-2022-jp", "\x1b$@F|\x1b(Ja\n", "日a\n"},
		{"iso-2022-jp", "\x1b(B\x1b$BF|\x1b$BK\\\x1b(B", raw(3) + "日" + raw(3) + "本"},
		{"hz", "~{J@~}\n~{~}\n", "世\n" + raw(4) + "\n"},
	} {
		text, f, err := Decode([]byte(c.data), c.name)
		if err != nil || ttf.Plain(text) != c.text {
			t.Errorf("%s: read %q as %q: %v", c.name, c.data, ttf.Plain(text), err)
			continue
		}
		doc := buffer.New(text)
		doc.Insert(1, 0, "x")
		if got := encode(t, f, doc); got != "x"+c.data {
			t.Errorf("%s: saved %q as %q", c.name, c.data, got)
		}
	}
}

func TestNamesThatPeopleUse(t *testing.T) {
	for want, names := range map[string]string{
		shiftJIS: "cp932 CP932 sjis Shift-JIS ms932 windows-932 932", eucKR: "cp949 uhc euckr ms949", gbk: "cp936 gb2312 euc-cn",
		big5: "cp950 big5-hkscs", "windows-1251": "cp1251 win1251 1251 CP-1251", "iso-8859-1": "latin1 latin-1", "utf-8": "utf8 UTF_8 utf-8-sig",
		"utf-32": "UTF-32 utf32", utf32BE: "UTF-32BE", utf16LE: "utf16le utf_16_le", "koi8-r": "koi8r", "ibm866": "cp866", "ibm437": "cp437",
		"iso-8859-2": "latin2 iso8859_2", "iso-8859-15": "latin9", "macintosh": "mac_roman", "windows-874": "cp874",
	} {
		for name := range strings.FieldsSeq(names) {
			if _, got, err := lookup(name); got != want || err != nil {
				t.Errorf("%s is %q, want %s: %v", name, got, want, err)
			}
		}
	}
	for name, target := range aliases {
		if _, _, err := lookup(name); err != nil {
			t.Errorf("%s, for %s: %v", name, target, err)
		}
	}
}

func TestAnyBytesComeBack(t *testing.T) {
	pieces := strings.Split("\x1b$B|\x1b(B|\x1b(J|\x1b$@|\x1b(I|\x1b|F\x7c|1|\n|\r|\x00|~{|~}|~|J@|\xfb\xfc|\xee\xe0|\xa2\xcc|\xa4\x51|\x80|\x8f|\x81\x30|\xff\xfe", "|")
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 3000 {
		var data []byte
		for range random.IntN(8) {
			data = append(data, pieces[random.IntN(len(pieces))]...)
		}
		comesBack(t, data, uint8(i))
	}
}

func comesBack(t *testing.T, data []byte, which uint8) {
	names := []string{"", "utf-8", "utf-16", "utf-16be", "latin1", "koi8-r", "ibm037", "utf-32", "hz", "shift_jis", "iso-2022-jp", "euc-jp", "gbk", "gb18030", "big5", "euc-kr"}
	i := int(which) % len(names)
	text, format, err := Decode(bytes.Clone(data), names[i])
	if err != nil && i < 9 || !ttf.Valid(text) {
		t.Fatalf("read %q: %v", text, err)
	}
	if err == nil && encode(t, format, buffer.New(text)) != string(data) {
		t.Fatalf("%q did not come back as %v", data, format)
	}
}

func FuzzCodec(f *testing.F) {
	for i, s := range samples {
		f.Add([]byte(s.data), uint8(0))
		f.Add([]byte(s.data), uint8(i))
	}
	f.Fuzz(comesBack)
}
