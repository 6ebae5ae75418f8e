package textfile

import (
	"bytes"
	"strings"
	"testing"

	"tted/buffer"
)

func TestOnlyAnUncertainReadingIsAGuess(t *testing.T) {
	for _, c := range []struct {
		data, name string
		want       bool
	}{
		{"", "", false},
		{"größe", "", false},
		{"\xFF\xFEa\x00", "", false},
		{"gr\xF6\xDFe", "latin1", false},
		{"gr\xF6\xDFe", "", true},
		{"größe \xFF", "", true},
		{"a\x00b\x00", "", true},
	} {
		if _, _, got, err := decode([]byte(c.data), c.name); got != c.want || err != nil {
			t.Errorf("%q named %q: guessed is %v, with error %v", c.data, c.name, got, err)
		}
	}
}

var prose = map[string][]string{
	windows1252:    {"„groß“", "It’s 20 °C – café\n", "¿Qué año?", "£5", "naïve", "À bientôt, Zoë\n", "ÄÖÜ äöüß\n"},
	"windows-1251": {"Привет, мир!\n", "// Проверка связи\nint x;\n", "Це її книжка, а не моя.\n"},
	"koi8-r":       {"Привет, мир!\n", "Сегодня хорошая погода\n"},
	"ibm866":       {"Сегодня хорошая погода\n"},
	"iso-8859-2":   {"Książka leży na środku stołu\n", "Příliš mnoho štěstí\n"},
	"windows-1250": {"Książka leży na środku stołu\n"},
	"windows-1253": {"Καλημέρα σας\n"},
	"windows-1254": {"Bugün hava çok sıcak, değil mi?\n"},
	gbk:            {"你好，世界\n", "今天天气很好。\n", "中文", "张伟,Málaga\nRenée,Zürich\n"},
	gb18030:        {"今天天气很好😀\n"},
	big5:           {"今天天氣很好。\n"},
	shiftJIS:       {"こんにちは\n", "日本語", "東京都の天気は晴れです。\n"},
	eucJP:          {"東京都の天気は晴れです。\n"},
	iso2022JP:      {"東京都の天気は晴れです。\n"},
	eucKR:          {"안녕하세요\n"},
	utf16LE:        {"Привет", "今天天气很好。", "こんにちは"},
	utf16BE:        {"Привет", "안녕하세요"},
	utf32LE:        {"plain\n", "Привет"},
	utf32BE:        {"plain\n", "今天"},
}

func TestAGuessReadsCommonText(t *testing.T) {
	for name, texts := range prose {
		for _, want := range texts {
			data := encode(t, Format{Encoding: name}, buffer.New(want))
			if got, f, guessed, err := decode([]byte(data), ""); got != want || !guessed || err != nil {
				t.Errorf("%s in %s was read as %q in %v; guessed %v, %v", want, name, got, f, guessed, err)
			}
		}
	}
}

func TestAGuessLooksPastASCII(t *testing.T) {
	want := strings.Repeat("nothing but code\n", 10_000) + "// Проверка связи\n"
	data := encode(t, Format{Encoding: "koi8-r"}, buffer.New(want))
	if got, f, _ := Decode([]byte(data), ""); got != want {
		t.Errorf("read as %v", f)
	}
}

func TestUTF8StaysUTF8(t *testing.T) {
	for _, data := range []string{
		"one\x00two\x00three\x00", "a\x00b\n", "id\x01name\x01age\n", "\x1b[1mbold\x1b(B\x07\n", "\x00\x00\x00\x00", "ab\x00\x00",
		"größer \xff\n", "Привет, ми\xd1", "今天天气很\xe5\xa5",
	} {
		if _, f, _ := Decode([]byte(data), ""); f.Encoding != "" {
			t.Errorf("%q was read as %v", data, f)
		}
	}
}

func BenchmarkGuessAndDecode(b *testing.B) {
	for _, name := range []string{windows1252, "windows-1251", shiftJIS, iso2022JP} {
		var line bytes.Buffer
		if err := (Format{Encoding: name}).Encode(&line, buffer.New(strings.Join(prose[name], " ")+"\n")); err != nil {
			b.Fatal(err)
		}
		data := bytes.Repeat(line.Bytes(), 100e6/line.Len())
		b.Run(name+"/guess", func(b *testing.B) {
			for b.Loop() {
				detect(data)
			}
		})
		b.Run(name+"/whole", func(b *testing.B) {
			for b.Loop() {
				_, _, _ = Decode(data, "")
			}
		})
	}
}
