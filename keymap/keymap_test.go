package keymap

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestOverrides(t *testing.T) {
	m := New("default", map[string]string{"Shift+Ctrl+Up": "quit", "ctrl+s": "none", "ctrl+k ctrl+c": "comment"})
	for keys, want := range map[string]Action{"ctrl+shift+up": Quit, "ctrl+q": Quit, "ctrl+s": "", "ctrl+k": "", "ctrl+k ctrl+c": Comment} {
		if got, more := m.Lookup(keys); got != want || more != (keys == "ctrl+k") {
			t.Errorf("%s: got %q, %t", keys, got, more)
		}
	}
	for _, bad := range [][2]string{{"ctrl+", "save"}, {"hyper+x", "save"}, {"a b c", "save"}, {"f1", "explode"}} {
		if Check(bad[0], bad[1]) == nil {
			t.Errorf("%v is taken", bad)
		}
	}
}

func TestNoKeyDoesTwoThings(t *testing.T) {
	for _, preset := range Presets() {
		m := New(preset, nil)
		for _, b := range m.Bindings() {
			for _, key := range b.Keys {
				if got, more := m.Lookup(key); got != b.Action || more || Check(key, string(b.Action)) != nil {
					t.Errorf("%s: %s is for %s, and does %s", preset, key, b.Action, got)
				}
			}
		}
	}
}

func TestTheManualHasEveryKey(t *testing.T) {
	table := "| Action | Does | Keys | First key in `emacs` |\n| --- | --- | --- | --- |\n"
	emacs := New("emacs", nil)
	for _, b := range New("default", nil).Bindings() {
		if !strings.HasPrefix(b.Help, "Select: ") {
			table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", b.Action, b.Help, Label(strings.Join(b.Keys, ", ")), emacs.Hint(b.Action))
		}
	}
	if page, _ := os.ReadFile("../docs/keys.md"); !strings.Contains(string(page), table+"\n") {
		t.Errorf("docs/keys.md should have:\n%s", table)
	}
}

func TestEveryKeyIsAcceptedAsHelpSpellsIt(t *testing.T) {
	all := append([]string{"alt++", "alt+,", "ctrl+x +", "alt+ы", "alt+ı", "alt+ς", "ctrl+alt+shift+super+pgdown"}, named...)
	for _, preset := range Presets() {
		for _, b := range New(preset, nil).Bindings() {
			all = append(all, b.Keys...)
		}
	}
	for _, key := range all {
		if got, _ := New("default", map[string]string{Label(key): "quit"}).Lookup(key); got != Quit {
			t.Errorf("%s, written %s, does %q: %v", key, Label(key), got, Check(Label(key), "quit"))
		}
	}
}

func TestTheVimPreset(t *testing.T) {
	m := New("emacs", map[string]string{"f11": "tree"}).WithPreset("vim")
	for key, want := range map[string]Action{"f2": People, "ctrl+p": Palette, "alt+s": SaveAs, "f11": Tree, "ctrl+z": Suspend, "ctrl+d": "", "ctrl+x": ""} {
		if got, more := m.Lookup(key); got != want || more {
			t.Errorf("%s does %q, %t; want %q", key, got, more, want)
		}
	}
	for action, want := range map[Action]string{SaveAs: ":save-as", OpenFile: ":open", LinesUp: "Alt+Up", FindPrevious: "Shift+F3", Tree: "F11"} {
		if got := m.Hint(action); got != want {
			t.Errorf("the hint for %s is %q, want %q", action, got, want)
		}
	}
	if m.Preset() != "vim" || New("", nil).Preset() != "default" {
		t.Errorf("the presets are %q and %q", m.Preset(), New("", nil).Preset())
	}
}
