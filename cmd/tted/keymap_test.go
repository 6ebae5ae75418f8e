package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheKeymapFlag(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CONFIG_HOME", os.Getenv("HOME"))
	c, err := parseCall([]string{"--keymap", "vim"})
	if got := loadSettings(c).editor.Keys.Preset(); err != nil || got != "vim" {
		t.Errorf("got %q, %v", got, err)
	}
	for _, name := range []string{"helix", "Vim", ""} {
		if _, err := parseCall([]string{"--keymap", name}); err == nil || !strings.Contains(err.Error(), "default, emacs, vim") {
			t.Errorf("--keymap %q: got %v", name, err)
		}
	}
}

func TestAGuestChoosesAKeymap(t *testing.T) {
	t.Setenv("TTED_KEYMAP", "emacs") // The host's own variable does not count.
	for variable, want := range map[string]string{"": "default", "TTED_KEYMAP=vim": "vim", "TTED_KEYMAP=helix": "default"} {
		keys, alert := guestKeys([]string{variable})
		if keys.Preset() != want || strings.Contains(alert, "helix") != strings.Contains(variable, "helix") {
			t.Errorf("%q: got %q and the alert %q", variable, keys.Preset(), alert)
		}
	}
}
