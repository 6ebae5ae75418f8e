package tty

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/internal/testkit"
)

// decode describes what reads mean when they are a gap apart.
func decode(d *decoder, gap time.Duration, reads ...string) string {
	var now time.Time
	for i, read := range reads {
		now = now.Add(gap)
		d.feed([]byte(read), now)
		if wait := d.timeout(); wait > 0 && (wait <= gap || i == len(reads)-1) {
			d.expire()
		}
	}
	var words []string
	for _, msg := range d.take() {
		switch msg := msg.(type) {
		case tea.KeyPressMsg:
			words = append(words, msg.String())
		case Burst:
			words = append(words, "burst:"+string(msg))
		default:
			words = append(words, strings.TrimPrefix(fmt.Sprintf("%T:%v", msg, msg), "tty."))
		}
	}
	return strings.Join(words, " ")
}

// bare is a decoder on a machine with no terminfo.
func bare(term string) *decoder { return &decoder{table: keysOf(term, nil)} }

func TestKeysWithNoDescription(t *testing.T) {
	for _, c := range [][3]string{
		{"linux", "\x1b[[A\x1b[[E\x1b[1~\x1b[4~\x1b\t\x1b[28~", "f1 f5 home end shift+tab shift+f3"},
		{"rxvt", "\x1b[7~\x1b[8~\x1b[8$a\x1b[8^\x1b[8@", "home end shift+end a ctrl+end ctrl+shift+end"},
		{"rxvt", "\x1b\x1b[a\x1b\x1bOb\x1b[33~\x1b[11~", "alt+shift+up ctrl+alt+down shift+f9 f1"},
		{"xterm", "\x1b[1;2R\x1b[20;2~\x1bO2P\x1b[1;7A", "shift+f3 shift+f9 shift+f1 ctrl+alt+up"},
		{"xterm", "\x1bd\x1b\x7f\x1b<\x1b\\\x1bы\x1bЫ\x1b\x13\uFFFD", "alt+d alt+backspace alt+< alt+\\ alt+ы alt+shift+ы ctrl+alt+s \uFFFD"},
		{"xterm", "\x1b\x1b", "esc esc"},
		{"xterm", "\x1b_h\x1b]x\x1bPx\x1b^x\x1bXx", "alt+_ h alt+] x alt+shift+p x alt+^ x alt+shift+x x"},
		{"xterm", "\x1b[\r\x1bOé\x1b[\x1b[A\x1b[ ", "alt+[ enter alt+shift+o é alt+[ up alt+[ space"},
	} {
		if got := decode(bare(c[0]), 0, c[1]); got != c[2] {
			t.Errorf("%s %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestUnknownSequencesTypeNothing(t *testing.T) {
	for _, sequence := range []string{
		"\x1b[[Z", "\x1b[99~", "\x1b[99$", "\x1b[224z", "\x1b[?1;2;3x", "\x1b[1 q", "\x1bOz", "\x1bO1;2z", "\x1b[99999999u", "\x1b[27;1;1~",
		"\x1b[8;9;9t", "\x1b[65;1;97;1;0;1_", pasteEnd, "\x1b[" + strings.Repeat("1;", 9000) + "m", "\x1b]777;é\x9c\a", "\x1bP>|name\x1b\\",
		"\x1b^private\x1b\\", "\x1bXstring\x1b\\", "\x1b_Gi=1;OK\x1b\\", "\x1b]52;c;" + strings.Repeat("A", 20_000) + "\a",
	} {
		for _, cut := range []int{0, min(len(sequence), 5000)} {
			if got := decode(bare("xterm"), 0, sequence[:cut], sequence[cut:]+"k"); got != "k" {
				t.Errorf("%.40q: got %.40q", sequence, got)
			}
		}
	}
}

func TestOpeningsDoNotSwallowTheNextKey(t *testing.T) {
	for opening, name := range map[string]string{"[": "[", "O": "shift+o", "]": "]", "P": "shift+p", "^": "^", "X": "shift+x", "_": "_"} {
		for next, want := range map[string]string{"a": "a", "x": "x", "1": "1", "\r": "enter", "\a": "ctrl+g", "\x1b[A": "up", "also": "a l s o"} {
			for _, gap := range []time.Duration{80 * time.Millisecond, time.Second} {
				if got := decode(bare("xterm"), gap, "\x1b"+opening, next); got != "alt+"+name+" "+want {
					t.Errorf("Alt+%s, and %q after %v: got %q", opening, next, gap, got)
				}
			}
		}
	}
}

func TestKeysSurviveAGapInTheirBytes(t *testing.T) {
	for _, key := range []string{"旋", "𝄞", "\x1b[1;5D", "\x1b[A", "\x1b[[A", "\x1bOP", "\x1b[<0;10;20M", "\x1b[?2027;2$y", "\x1b]11;rgb:00/00/00\x1b\\"} {
		want := decode(bare("linux"), 0, key)
		for cut := 1; cut < len(key); cut++ {
			gap := 200 * time.Millisecond
			if key[:cut] == "\x1b" { // a lone ESC is a key
				gap = escapeGap / 2
			}
			if got := decode(bare("linux"), gap, key[:cut], key[cut:]); got != want || want == "" {
				t.Errorf("%q cut at %d: got %q, want %q", key, cut, got, want)
			}
		}
	}
	if got := decode(bare("xterm"), time.Second, "\x1b", "[1;5D", "\x1b[", "3~"); got != "esc ctrl+left alt+[ delete" {
		t.Errorf("the late ends of keys: got %q", got)
	}
}

func TestPastesAreWholeWhereverReadsEnd(t *testing.T) {
	const text = "x\x1b[A\x1b[201\uFFFD\xff\x1b"
	input := "a\x1b" + pasteStart + text + pasteEnd + "b" + pasteStart + pasteEnd + "\x1b[20c"
	for size := 1; size <= len(input); size++ {
		var reads []string
		for at := 0; at < len(input); at += size {
			reads = append(reads, input[at:min(at+size, len(input))])
		}
		if got := decode(bare("xterm"), 0, reads...); !strings.HasPrefix(got, "a esc Paste:{"+text+" false <nil>} b Paste:{ false <nil>}") {
			t.Fatalf("size %d: got %q", size, got)
		}
	}
}

func TestPasteOverTheLimit(t *testing.T) {
	d, part := bare("xterm"), []byte(strings.Repeat("x", 1<<20))
	d.feed([]byte(pasteStart), time.Time{})
	for range MaxPaste>>20 + 1 {
		d.feed(part, time.Time{})
	}
	d.take()
	if got := decode(d, 0, pasteEnd+"k"); !strings.HasSuffix(got, " true <nil>} k") || len(got) > 100 {
		t.Errorf("got %.100q", got)
	}
}

func TestBurstsAndTypingAhead(t *testing.T) {
	for _, c := range []struct {
		reads []string
		want  string
	}{
		{[]string{"if x {\r\ty\r}\r"}, "burst:if x {\r\ty\r}\r"},
		{[]string{"  a\r  b\x13"}, "burst:  a\r  b ctrl+s"},
		{[]string{"first\rsecond\r", "\n(", "\xe6", "\x97\x8b"}, "burst:first\rsecond\r\n(旋"},
		{[]string{"a line that nobody types (at once"}, "burst:a line that nobody types (at once"},
		{[]string{"f(\rx"}, "f ( enter x"},
		{[]string{"\x0742\r"}, "ctrl+g 4 2 enter"},
		{[]string{"\x12a\rb\ra"}, "ctrl+r a enter b enter a"},
		{[]string{"first\rsecond\x13"}, "f i r s t enter s e c o n d ctrl+s"},
		{[]string{"\r\r\t\t\r"}, "enter enter tab tab enter"},
	} {
		if got := decode(bare("xterm"), time.Millisecond, c.reads...); got != c.want {
			t.Errorf("%q: got %q, want %q", c.reads, got, c.want)
		}
	}
	if got := decode(bare("xterm"), 100*time.Millisecond, "a\r b", "\r"); got != "burst:a\r b enter" {
		t.Errorf("a key after a burst: got %q", got)
	}
}

func TestLocales(t *testing.T) {
	const taken, refused = "NotUTF8:{true} ", "NotUTF8:{false}"
	for _, c := range [][3]string{
		{"LANG=en_US.ISO-8859-1", "\xe9", taken + "é"},
		{"LANG=C.UTF-8 LC_ALL=de_DE.iso88591", "\xe9a\r\xfc", taken + "é a enter ü"},
		{"LC_CTYPE=fr_FR", pasteStart + "\xe9" + pasteEnd, taken + "Paste:{é false <nil>}"},
		{"LANG=de_DE@euro", "\xa4", taken + "€"},
		{"LANG=ru_RU.koi8r", "\xd9\x1b\xd9", taken + "ы alt+ы"},
		{"LANG=en_US.ISO-8859-1", "é", "é"},
		{"LANG=C.UTF-8", "\xe9", refused},
		{"LANG=ja_JP.eucJP", "\xa4a", "a " + refused},
	} {
		if got := decode(&decoder{charset: charsetOf(strings.Fields(c[0]))}, 0, c[1]); got != c[2] {
			t.Errorf("%s %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

// describe writes a compiled description, as term(5) has it, with only kend.
func describe(path, end string) {
	const kend = 164
	entry := []byte{0x1A, 1, 2, 0, 0, 0, 0, 0, kend + 1, 0, byte(len(end) + 1), 0, 't', 0}
	entry = append(entry, strings.Repeat("\xff\xff", kend)+"\x00\x00"+end+"\x00"...)
	testkit.Check(os.MkdirAll(filepath.Dir(path), 0o700))
	testkit.Check(os.WriteFile(path, entry, 0o600))
}

func TestTheTerminalsDescription(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "terminfo")
	for _, path := range []string{"terminfo/o/odd", "terminfo/6d/mac", "outside"} {
		describe(filepath.Join(root, path), "\x1b[220z")
	}
	testkit.Check(os.WriteFile(filepath.Join(dir, "o", "odd-cut"), []byte{0x1A, 1, 9, 0, 9, 0, 9, 0, 9, 0, 9, 0}, 0o600))
	for name, want := range map[string]string{
		"odd": "end", "odd-256color": "end", "odd-cut": "end", "mac": "end",
		"other": "", "": "", "../outside": "", "o/../../../outside": "", filepath.Join(root, "outside"): "",
	} {
		if got := decode(&decoder{table: keysOf(name, []string{dir})}, 0, "\x1b[220z"); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestKeysWorkAfterAnyBytes(t *testing.T) {
	const alphabet = "\x1b\x1b\x1b[[O]P_M$;:19u~A\\\a\r \xe9\x80"
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		noise := make([]byte, random.IntN(14))
		for i := range noise {
			noise[i] = alphabet[random.IntN(len(alphabet))]
		}
		cut := random.IntN(len(noise) + 1)
		d := bare("linux")
		decode(d, time.Duration(random.IntN(400))*time.Millisecond, string(noise[:cut]), string(noise[cut:]))
		if got := decode(d, 0, "k"); got != "k" {
			t.Fatalf("after %q, cut at %d: got %q", noise, cut, got)
		}
	}
}
