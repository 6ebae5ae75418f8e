package textfile

import (
	"bufio"
	"encoding/hex"
	"maps"
	"math/bits"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// maxSpellings bounds Format.Spellings, in characters.
const maxSpellings = 2048

// multiByte is an encoding with ASCII, longer characters, and no state. It is
// taken a character at a time, as many of these have two ways to write some.
type multiByte struct {
	name string
	from *encoding.Decoder
	to   *encoding.Encoder
}

// newMultiByte returns nil for an encoding of another kind.
func newMultiByte(name string, enc encoding.Encoding) *multiByte {
	switch name {
	case shiftJIS, eucJP, eucKR, gbk, gb18030, big5:
		return &multiByte{name, enc.NewDecoder(), enc.NewEncoder()}
	}
	return nil
}

// size returns the length of the character that data starts with, which is not
// ASCII, or 0 if the bytes do not have the form of one.
func (m *multiByte) size(data []byte) int {
	lead := data[0]
	if lead == 0x80 && m.name[0] == 'g' || m.name == shiftJIS && (lead == 0x80 || 0xA0 <= lead && lead <= 0xDF || lead >= 0xFD) {
		return 1
	}
	if len(data) < 2 || lead == 0x80 || lead == 0xFF || data[1] == 0xFF {
		return 0
	}
	trail := data[1]
	var pair bool
	switch m.name {
	case eucJP:
		if lead == 0x8F && trail > 0xA0 && len(data) > 2 && data[2] > 0xA0 {
			return 3
		}
		pair = (lead > 0xA0 || lead == 0x8E) && trail > 0xA0
	case eucKR:
		pair = trail > 0x80 || 'a' <= trail|0x20 && trail|0x20 <= 'z'
	case big5:
		pair = trail > 0xA0 || '@' <= trail && trail < 0x7F
	default:
		if m.name == gb18030 && len(data) > 3 && isDigit(trail) && data[2] > 0x80 && isDigit(data[3]) {
			return 4
		}
		pair = trail >= '@' && trail != 0x7F
	}
	if pair {
		return 2
	}
	return 0
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// char returns the one character that code stands for, or 0.
func (m *multiByte) char(code string) rune {
	text, err := m.from.String(code)
	if r, n := utf8.DecodeRuneInString(text); err == nil && n == len(text) && r >= utf8.RuneSelf && r != utf8.RuneError {
		return r
	}
	return 0
}

// code returns the usual bytes for a character, or none.
func (m *multiByte) code(r rune) string {
	code, err := m.to.String(string(r))
	if err != nil {
		return ""
	}
	return code
}

// use is one way of writing a character in a file.
type use struct {
	code  string
	count int
	text  []byte // The bytes are decoded to this text.
}

// uses finds a use by its bytes, quickly for those of one or two.
type uses struct {
	short []*use // This is a cache. Its length is a power of two.
	all   map[string]*use
}

func (u *uses) of(code []byte) *use {
	slot := &u.short[(int(code[0]&0x7F)<<8|int(code[len(code)-1]))&(len(u.short)-1)]
	if *slot != nil && (*slot).code == string(code) {
		return *slot
	}
	*slot = u.all[string(code)]
	if *slot == nil {
		*slot = &use{code: string(code)}
		u.all[string(code)] = *slot
	}
	return *slot
}

// decode reads a character in the way that the file most often writes it, and
// leaves any other way raw.
func (m *multiByte) decode(data []byte) (text []byte, spellings string, fits bool) {
	seen := &uses{short: make([]*use, 1<<min(bits.Len(uint(len(data))), 15)), all: map[string]*use{}}
	var good, bad int
	for i := 0; i < len(data); i++ {
		if data[i] < utf8.RuneSelf {
			continue
		}
		n := m.size(data[i:])
		if n == 0 {
			bad++
			continue
		}
		seen.of(data[i:i+n]).count++
		good, i = good+1, i+n-1
	}
	spellings = m.spell(seen.all)
	size := len(data) + 2*bad
	for _, u := range seen.all {
		size += u.count * (len(u.text) - len(u.code))
	}
	text = make([]byte, 0, size)
	for i := 0; i < len(data); i++ {
		if data[i] < utf8.RuneSelf {
			text = append(text, data[i])
		} else if n := m.size(data[i:]); n == 0 {
			text = appendRaw(text, data[i:i+1])
		} else {
			text = append(text, seen.of(data[i:i+n]).text...)
			i += n - 1
		}
	}
	return text, spellings, 2*bad <= good
}

// spell gives each use its text, and returns the unusual ones that are not raw.
func (m *multiByte) spell(all map[string]*use) string {
	commonest := map[rune]*use{}
	for _, code := range slices.Sorted(maps.Keys(all)) {
		u, r := all[code], m.char(code)
		u.text = appendRaw(nil, []byte(code))
		if best := commonest[r]; r != 0 && (best == nil || u.count > best.count) {
			commonest[r] = u
		}
	}
	var unusual []byte
	room := maxSpellings
	for _, r := range slices.Sorted(maps.Keys(commonest)) {
		u := commonest[r]
		if u.code != m.code(r) {
			room--
			if room < 0 {
				continue
			}
			unusual = append(unusual, u.code...)
		}
		u.text = []byte(string(r))
	}
	return hex.EncodeToString(unusual)
}

func (m *multiByte) encoder(out *bufio.Writer, spellings string) func(rune) bool {
	codes := map[rune]string{}
	unusual, _ := hex.DecodeString(spellings)
	for len(unusual) > 0 {
		n := max(m.size(unusual), 1)
		codes[m.char(string(unusual[:n]))] = string(unusual[:n])
		unusual = unusual[n:]
	}
	return func(r rune) bool {
		if r < utf8.RuneSelf {
			_ = out.WriteByte(byte(r))
			return true
		}
		code, ok := codes[r]
		if !ok {
			code = m.code(r)
			codes[r] = code
		}
		_, _ = out.WriteString(code)
		return code != ""
	}
}
