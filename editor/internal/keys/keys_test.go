package keys

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/tty"
	"tted/keymap"
)

// recorder is a model that keeps keys until a paste.
type recorder struct {
	keys []tea.KeyPressMsg
}

func (r *recorder) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if key, ok := msg.(tea.KeyPressMsg); ok {
		r.keys = append(r.keys, key)
	}
	if _, ok := msg.(tty.Paste); ok {
		return r, tea.Quit
	}
	return r, nil
}

func (r *recorder) View() tea.View { return tea.View{} }
func (r *recorder) Init() tea.Cmd  { return nil }

// decoded returns the key for each string of a terminal's bytes.
func decoded(t *testing.T, sent ...string) []tea.KeyPressMsg {
	t.Helper()
	r := new(recorder)
	terminal := tty.Terminal{In: strings.NewReader(strings.Join(sent, "") + "\x1b[200~\x1b[201~"), Out: io.Discard}
	err := tty.Run(t.Context(), terminal, func(context.Context, colorprofile.Profile) tea.Model { return r })
	if err != nil || len(r.keys) != len(sent) {
		t.Fatalf("%q gave %v, %v", sent, r.keys, err)
	}
	return r.keys
}

// reaches checks that the bytes of each case reach a binding of its key.
func reaches(t *testing.T, cases [][2]string) {
	t.Helper()
	var sent []string
	for _, c := range cases {
		sent = append(sent, c[0])
	}
	for i, key := range decoded(t, sent...) {
		bound := keymap.New("default", map[string]string{cases[i][1]: string(keymap.Suspend)})
		if got := NewReader(bound).Read(key); got.Action != keymap.Suspend {
			t.Errorf("%q is not %s: it is spelled %q, and does %q", cases[i][0], cases[i][1], spellings(plain(key)), got.Action)
		}
	}
}

func TestLayoutsAndLocks(t *testing.T) {
	reaches(t, [][2]string{
		// xterm: Caps Lock, Russian, Russian with Caps Lock, and German's Shift+7.
		{"\x1b[27;5;83~", "ctrl+s"}, {"\x1b[27;5;1099~", "ctrl+s"}, {"\x1b[27;5;1067~", "ctrl+s"}, {"\x1b[27;4;47~", "alt+/"},
		{"\x1b[27;4;125~", "alt+}"}, {"\x1b[27;4;125~", "alt+shift+]"}, {"\x1b[27;4;113~", "alt+shift+q"},
		// kitty: Russian, with and without the base key.
		{"\x1b[1099::115;5u", "ctrl+s"}, {"\x1b[1103;5u", "ctrl+z"}, {"\x1b[1098:1066:93;4u", "alt+}"}, {"\x1b[1099::115;5u", "ctrl+ы"},
		{"\x1b[1073::44;3u", "alt+,"}, {"\x1b[1099:1067:115;4u", "alt+shift+s"},
		// kitty: no shifted key, German, Dvorak, Arabic, the locks and the keypad.
		{"\x1b[93;4u", "alt+}"}, {"\x1b[56:40;4u", "alt+("}, {"\x1b[55:47:55;4u", "alt+/"}, {"\x1b[115::59;5u", "ctrl+s"}, {"\x1b[1587::115;5u", "ctrl+s"},
		{"\x1b[115;197u", "ctrl+s"}, {"\x1b[1;132A", "alt+shift+up"}, {"\x1b[1;71B", "ctrl+alt+down"}, {"\x1b[20;130~", "shift+f9"}, {"\x1b[1;9D", "super+left"},
		{"\x1b[57414;129u", "enter"}, {"\x1b[57424;5u", "ctrl+end"}, {"\x1b[57412;3u", "alt+-"}, {"\x1bOM", "enter"},
		// ESC and a character.
		{"\x1bы", "alt+s"}, {"\x1bЫ", "alt+shift+s"}, {"\x1bЪ", "alt+}"}, {"\x1bю", "alt+."}, {"\x1bσ", "alt+s"}, {"\x1bZ", "alt+z"}, {"\x1b}", "alt+shift+]"},
	})
}

func TestFunctionKeysInEveryEncoding(t *testing.T) {
	reaches(t, [][2]string{
		{"\x1b[19~", "f8"}, {"\x1b[20~", "f9"}, {"\x1b[20;2~", "shift+f9"}, {"\x1b[21~", "f10"},
		// kitty with Num Lock and Caps Lock, and rxvt.
		{"\x1b[19;129~", "f8"}, {"\x1b[20;65~", "f9"}, {"\x1b[20;194~", "shift+f9"}, {"\x1b[21;193~", "f10"}, {"\x1b[33~", "shift+f9"},
	})
}

func TestEveryCharacterWithAltInEveryEncoding(t *testing.T) {
	var cases [][2]string
	for char := '!'; char <= '~'; char++ {
		name, key, mod := "alt+"+string(char), char, 3
		if unicode.IsUpper(char) {
			key, mod = unicode.ToLower(char), 4
			name = "alt+shift+" + string(key)
		} else if withoutShift[char] != 0 {
			key, mod = withoutShift[char], 4
		}
		for _, sent := range []string{
			"\x1b" + string(char), fmt.Sprintf("\x1b[27;%d;%d~", mod, char), fmt.Sprintf("\x1b[%d;%du", key, mod), fmt.Sprintf("\x1b[%d;%du", key, mod+192),
		} {
			cases = append(cases, [2]string{sent, name})
		}
	}
	reaches(t, cases)
}

func TestPresses(t *testing.T) {
	keys := decoded(t, "\x1b[1089::99;5u", "н", "\x1b[1594::121u", "\x1b[57400;129u", "\x1bOk", "\x1b[111::115;5u", "\x18", "Г")
	r := NewReader(keymap.New("default", map[string]string{"ctrl+o": "none", "ctrl+x u": "undo"}))
	if !r.Read(keys[0]).Cancels() {
		t.Error("Ctrl+C on a Russian layout does not cancel")
	}
	for i, text := range map[int]string{1: "н", 2: "غ"} {
		if p := r.Read(keys[i]); !p.Chooses('y') || p.Chooses('n') || p.Text() != text {
			t.Errorf("the Y key gives %+v", p)
		}
	}
	if got := r.Read(keys[3]).Text() + r.Read(keys[4]).Text(); got != "1+" {
		t.Errorf("the keypad types %q", got)
	}
	if got := r.Read(keys[5]).Action; got != "" {
		t.Errorf("Dvorak's Ctrl+O does %q", got)
	}
	if first, second := r.Read(keys[6]), r.Read(keys[7]); !first.Waits || second.Action != keymap.Undo {
		t.Errorf("Ctrl+X U, in Russian with Caps Lock, gives %+v", second)
	}
}
