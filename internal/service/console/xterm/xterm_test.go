package xterm

import (
	"io"
	"os"
	"strconv"
	"strings"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
)

// sent returns what the program gets after some output and some keys.
func sent(output string, keys ...uv.KeyPressEvent) string {
	term := New(width, height)
	go func() {
		term.Print([]byte(output))
		for _, key := range keys {
			term.Press(key)
		}
		_ = term.Close()
	}()
	data, _ := io.ReadAll(term)
	return string(data)
}

// keyOf returns the key that a capability names.
func keyOf(name string) uv.KeyPressEvent {
	plain := map[string]rune{
		"ka1": uv.KeyKp7, "ka2": uv.KeyKp8, "ka3": uv.KeyKp9, "kb1": uv.KeyKp4, "kb2": uv.KeyKp5, "kb3": uv.KeyKp6, "kc1": uv.KeyKp1,
		"kc2": uv.KeyKp2, "kc3": uv.KeyKp3, "kbeg": uv.KeyBegin, "kp5": uv.KeyBegin, "kbs": uv.KeyBackspace, "kcub1": uv.KeyLeft,
		"kcud1": uv.KeyDown, "kcuf1": uv.KeyRight, "kcuu1": uv.KeyUp, "kdch1": uv.KeyDelete, "kend": uv.KeyEnd, "kent": uv.KeyKpEnter,
		"khome": uv.KeyHome, "kich1": uv.KeyInsert, "knp": uv.KeyPgDown, "kpp": uv.KeyPgUp, "kpADD": uv.KeyKpPlus, "kpCMA": uv.KeyKpComma,
		"kpDIV": uv.KeyKpDivide, "kpDOT": uv.KeyKpDecimal, "kpMUL": uv.KeyKpMultiply, "kpSUB": uv.KeyKpMinus, "kpZRO": uv.KeyKp0,
	}
	shifted := map[string]rune{
		"kDC": uv.KeyDelete, "kEND": uv.KeyEnd, "kHOM": uv.KeyHome, "kIC": uv.KeyInsert, "kLFT": uv.KeyLeft, "kNXT": uv.KeyPgDown,
		"kPRV": uv.KeyPgUp, "kRIT": uv.KeyRight, "kDN": uv.KeyDown, "kUP": uv.KeyUp, "kind": uv.KeyDown, "kri": uv.KeyUp, "kcbt": uv.KeyTab,
	}
	base := strings.TrimRight(name, "0123456789")
	n, _ := strconv.Atoi(name[len(base):])
	switch {
	case plain[name] != 0:
		return uv.KeyPressEvent{Code: plain[name]}
	case base == "kf":
		return uv.KeyPressEvent{Code: uv.KeyF1 + rune(n-1)}
	}
	return uv.KeyPressEvent{Code: shifted[base], Mod: uv.KeyMod(max(n, 2) - 1)}
}

func TestEveryKeyCapability(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("testdata/keys.txt")
	if err != nil {
		t.Fatal(err)
	}
	// Terminfo describes application mode. These differ outside it.
	normal := strings.NewReplacer("\x1bOA", "\x1b[A", "\x1bOB", "\x1b[B", "\x1bOC", "\x1b[C", "\x1bOD", "\x1b[D", "\x1bOE", "\x1b[E",
		"\x1bOF", "\x1b[F", "\x1bOH", "\x1b[H")
	numeric := strings.NewReplacer("\x1bOM", "\r", "\x1bOj", "*", "\x1bOk", "+", "\x1bOl", ",", "\x1bOm", "-", "\x1bOn", ".", "\x1bOo", "/",
		"\x1bOp", "0", "\x1bOq", "1", "\x1bOr", "2", "\x1bOs", "3", "\x1bOt", "4", "\x1bOu", "5", "\x1bOv", "6", "\x1bOw", "7", "\x1bOx", "8", "\x1bOy", "9")
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		name, value, _ := strings.Cut(strings.NewReplacer(`\E`, "\x1b", "^?", "\x7f").Replace(line), "=")
		for mode, want := range map[string]string{
			"\x1b[?1h\x1b=": value, "\x1b=": normal.Replace(value), "\x1b[?1h": numeric.Replace(value),
			"\x1b[?1h\x1b=\x1b[?1l\x1b>": normal.Replace(numeric.Replace(value)),
		} {
			if got := sent(mode, keyOf(name)); got != want {
				t.Errorf("after %q, %s sends %q, want %q", mode, name, got, want)
			}
		}
	}
}

func TestReplies(t *testing.T) {
	t.Parallel()
	for output, want := range map[string]string{"a本\x1b[6n": "\x1b[1;4R", "\x1b[5n": "\x1b[0n", "\x1b[c": "\x1b[?62;1;6;22c"} {
		if got := sent(output); got != want {
			t.Errorf("the reply to %q is %q, want %q", output, got, want)
		}
	}
}

// These follow xterm's manual, as tmux lacks them, does them differently, or does not report them.
func TestWhatTmuxCannotJudge(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, output, want string }{
		{"smacs, rmacs", "\x1b(0lqk\x1b(Bq", "┌─┐q"},
		{"shift out and in", "\x1b)0\x0eq\x0fq", "─q"},
		{"is2, rs2", "ab\r\x1b[4h\x1b(0\x1b[!p\x1b[?3;4l\x1b>q", "qb"},
		{"smglr, mgc", "abcd\x1b[?69h\x1b[2;3s\x1b[S\x1b[?69l\x1b[2Hefgh\x1b[T", "\na  d\nefgh"},
		{"dch in a wide character", "a本b\x1b[3G\x1b[P", "a b"},
		{"ich pushes a wide character out", "0123456789本\r\x1b[@", " 0123456789"},
		{"text over half a wide character", "本本\x1b[2Gxy", " xy"},
		{"insert mode wraps first", "\x1b[2Hz\x1b[H\x1b[4h0123456789abc", "0123456789ab\ncz"},
		{"a count of 0 is 1", "ab\x1b[0Dc", "ac"},
		{"other strings", "\x1bP本Ü\x1b\\\x1b_Ü本\x1b\\a", "a"},
		{"bytes that are not UTF-8", "a\x9b\xe6b", "a\ufffd\ufffdb"},
	} {
		term := newTerminal(t)
		term.Print([]byte(c.output))
		if got := strings.TrimRight(term.String(), "\n"); got != c.want {
			t.Errorf("%s: it shows %q, want %q", c.name, got, c.want)
		}
	}
}

func TestErasingUsesTheBackgroundColour(t *testing.T) {
	t.Parallel()
	for _, erase := range []string{"2J", "J", "1J", "K", "1K", "X", "@", "99P", "L", "9M", "T"} {
		term := newTerminal(t)
		term.Print([]byte("abc\r\x1b[44m\x1b[" + erase))
		if cell := term.CellAt(0, 0); cell.Content != " " || cell.Style.Bg == nil {
			t.Errorf("CSI %s leaves %+v", erase, cell)
		}
	}
}
