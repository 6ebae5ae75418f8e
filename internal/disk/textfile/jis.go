package textfile

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"
)

// jisSet is one of the character sets that ISO-2022-JP escapes between.
type jisSet int

const (
	jisASCII jisSet = iota
	jisKanji
	jisKana
)

const escapeSize = 3

var jisEscapes = map[string]jisSet{"\x1b(B": jisASCII, "\x1b(J": jisASCII, "\x1b$B": jisKanji, "\x1b$@": jisKanji, "\x1b(I": jisKana}

// jisWriter writes ISO-2022-JP, whose codes are those of EUC-JP less the top
// bit. It escapes only when the set changes, in the way that the file usually
// does. Any other escape is in the text as raw bytes, which it follows.
type jisWriter struct {
	out     *bufio.Writer
	escapes [3]string // Each character set has one escape sequence.
	set     jisSet
	raw     string // These are the last few bytes, if they were raw.
	euc     *multiByte
	codes   map[rune]string // This maps a character to its bytes in EUC-JP.
}

func newJISWriter(out *bufio.Writer, spellings string) *jisWriter {
	w := &jisWriter{out: out, escapes: [3]string{"\x1b(B", "\x1b$B", "\x1b(I"}, euc: newMultiByte(eucJP, japanese.EUCJP), codes: map[rune]string{}}
	unusual, _ := hex.DecodeString(spellings)
	for escape, set := range jisEscapes {
		if bytes.Contains(unusual, []byte(escape)) {
			w.escapes[set] = escape
		}
	}
	return w
}

// code returns the bytes of a character in EUC-JP, if ISO-2022-JP has it too.
func (w *jisWriter) code(r rune) (string, jisSet) {
	if r < utf8.RuneSelf {
		return string(r), jisASCII
	}
	code, ok := w.codes[r]
	if !ok {
		code = w.euc.code(r)
		if len(code) != 2 {
			code = ""
		}
		w.codes[r] = code
	}
	if kana, ok := strings.CutPrefix(code, "\x8E"); ok {
		return kana, jisKana
	}
	return code, jisKanji
}

func (w *jisWriter) put(r rune) bool {
	if r < 0 {
		_ = w.out.WriteByte(byte(-1 - r))
		w.raw = w.raw[max(len(w.raw)-escapeSize+1, 0):] + string(-1-r)
		if set, ok := jisEscapes[w.raw]; ok {
			w.set = set
		}
		return true
	}
	code, set := w.code(r)
	w.enter(set)
	w.raw = ""
	for i := range len(code) {
		_ = w.out.WriteByte(code[i] & 0x7F)
	}
	return code != ""
}

func (w *jisWriter) enter(set jisSet) {
	if set != w.set {
		_, _ = w.out.WriteString(w.escapes[set])
		w.set = set
	}
}

func (w *jisWriter) finish() error {
	if w.raw == "" {
		w.enter(jisASCII)
	}
	return nil
}

// jisReader reads what a jisWriter will write the same, and leaves the rest raw.
type jisReader struct {
	writer *jisWriter
	chars  map[[2]byte]rune // This maps an EUC-JP code to its character, or to -1 if it stays raw.
}

// next returns the character that data starts with, or -1, and its size.
func (j *jisReader) next(data []byte, set jisSet) (rune, int) {
	code, size := [2]byte{0x8E, data[0] | 0x80}, 1
	switch {
	case data[0] == 0x1B || data[0] >= utf8.RuneSelf:
		return -1, 1
	case set == jisASCII:
		return rune(data[0]), 1
	case data[0] <= ' ' || set == jisKanji && (len(data) < 2 || data[1] <= ' ' || data[1] >= utf8.RuneSelf):
		return -1, 1
	case set == jisKanji:
		code, size = [2]byte{data[0] | 0x80, data[1] | 0x80}, 2
	}
	if size == len(data) { // The writer would add an escape after this character.
		return -1, size
	}
	r, ok := j.chars[code]
	if !ok {
		r = j.writer.euc.char(string(code[:]))
		if r == 0 || j.writer.euc.code(r) != string(code[:]) {
			r = -1
		}
		j.chars[code] = r
	}
	return r, size
}

func fromJIS(data []byte) (text []byte, spellings string, fits bool) {
	for _, pair := range [][2]string{{"\x1b(J", "\x1b(B"}, {"\x1b$@", "\x1b$B"}} {
		if bytes.Count(data, []byte(pair[0])) > bytes.Count(data, []byte(pair[1])) {
			spellings += hex.EncodeToString([]byte(pair[0]))
		}
	}
	j := jisReader{newJISWriter(nil, spellings), map[[2]byte]rune{}}
	text = make([]byte, 0, len(data))
	set, r, high := jisASCII, rune(-1), 0
	var n int
	for rest := data; len(rest) > 0; rest = rest[n:] {
		if to, ok := escapeAt(rest); ok {
			n = escapeSize
			implied := to != set && string(rest[:n]) == j.writer.escapes[to]
			if len(rest) == n {
				implied = implied && to == jisASCII && r >= 0
			} else if following, _ := j.next(rest[n:], to); following < 0 {
				implied = false
			}
			set, r = to, -1
			if !implied {
				text = appendRaw(text, rest[:n])
			}
			continue
		}
		r, n = j.next(rest, set)
		if r >= 0 {
			text = utf8.AppendRune(text, r)
			continue
		}
		text = appendRaw(text, rest[:n])
		high += int(rest[0] >> 7)
	}
	return text, spellings, 16*high <= len(data)
}

func escapeAt(data []byte) (jisSet, bool) {
	if data[0] != 0x1B || len(data) < escapeSize {
		return 0, false
	}
	set, ok := jisEscapes[string(data[:escapeSize])]
	return set, ok
}
