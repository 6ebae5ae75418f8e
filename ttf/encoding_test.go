package ttf

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestBinaryRoundTrip(t *testing.T) {
	seeds(t, 200, func(t *testing.T, rng *rand.Rand) {
		op := randomOp(rng, Site(rng.Uint32()), 400, 40)
		data, _ := op.MarshalBinary()
		var got Op
		if err := got.UnmarshalBinary(data); err != nil || !got.Equal(op) {
			t.Fatalf("%v came back as %v, %v", op, got, err)
		}
	})
}

func TestBinaryRefusesMalformedRuns(t *testing.T) {
	for name, data := range map[string]string{
		"empty":                  "",
		"cut short":              "\x01\x00\x03\x00\x05a",
		"text of another length": "\x01\x00\x05\x00\x01a",
		"insert with no text":    "\x01\x00\x03\x00\x00",
		"restore with no text":   "\x01\x00\x02\x01\x00",
		"half a character":       "\x01\x00\x03\x00\x01\xc3",
		"huge position":          "\x01\xff\xff\xff\xff\xff\xff\xff\xff\x7f\x02\x02\x00",
	} {
		var op Op
		if op.UnmarshalBinary([]byte(data)) == nil {
			t.Errorf("%s: decoded as %v", name, op)
		}
	}
}

func TestSpecialCharactersCountOnce(t *testing.T) {
	for b := range 256 {
		text := strings.Repeat("é"+RawByte(byte(b))+BreakCRLF+BreakLF+BreakCR+"a", 3)
		got, ok := AsRawByte(text[Skip(text, 13):])
		if plain := Plain(text); !Valid(text) || Count(text) != 18 || !ok || got != byte(b) ||
			!utf8.ValidString(plain) || plain != strings.Repeat("é\uFFFD\n\n\na", 3) {
			t.Fatalf("byte %#x in %q", b, text)
		}
	}
	for _, bad := range []string{"\x81", "a\x81", "\n\x84", "\n\x81\x81", "\xed\xa0\x80", "\xed\xb0"} {
		if Valid(bad) {
			t.Errorf("%q is valid", bad)
		}
	}
}

func TestCountAndSkipAgreeWithRunes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var text string
		for range r.IntN(6) {
			text += strings.Repeat([]string{"a", "é", "日", "𝄞"}[r.IntN(4)], r.IntN(90))
		}
		runes := []rune(text)
		for n := range len(runes) + 2 {
			if head := string(runes[:min(n, len(runes))]); Skip(text, n) != len(head) || Count(head) != min(n, len(runes)) {
				t.Fatalf("wrong at %d of %q", n, text)
			}
		}
	}
}
