package config

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
)

func onlyQuit(_, action string) error {
	if action != "quit" {
		return errors.New("no such action")
	}
	return nil
}

func TestVersion1Fixture(t *testing.T) {
	want := Config{
		Version: 1, Name: "ada", Theme: "light", TabWidth: 8, Wrap: true, AutoClose: true,
		Keymap: "emacs", Keys: map[string]string{"ctrl+w": "quit"}, FormatOnSave: true,
	}
	if got, err := Load("testdata/v1.toml", onlyQuit); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, %v", got, err)
	}
}

func TestBadConfigNamesItsLine(t *testing.T) {
	for _, bad := range []string{
		"\nwrap = ", "\nwrap = 3", "\ncolour = 1", "\ntheme = 'pink'", "\ntab_width = 0", "\nversion = 2", "\nkeymap = 'vi'",
		"[keys]\n'f5' = 'fly'", "\nkeys = {f5 = 'fly'}", "\nname = 'twice'", "\nemail = 'a <b@c>'",
	} {
		path := t.TempDir() + "/config.toml"
		if err := os.WriteFile(path, []byte("name = 'x'\n"+bad), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Load(path, onlyQuit)
		if err == nil || !strings.Contains(err.Error(), "line 3:") || !reflect.DeepEqual(got, Default()) {
			t.Errorf("%q: %+v, %v", bad, got, err)
		}
	}
}
