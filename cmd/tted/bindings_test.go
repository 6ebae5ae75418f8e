package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/disk/config"
	"tted/keymap"
)

func TestModeBindingsComeFromTheConfig(t *testing.T) {
	load := func(text string) (config.Config, error) {
		path := filepath.Join(t.TempDir(), "config.toml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return config.Load(path, keymap.Check)
	}
	conf, err := load("[vim.insert.keys]\njk = '<Esc>'\n[vim.normal.actions]\n'<Space>f' = 'open'\n")
	want := []keymap.ModeBinding{{Mode: "normal", Keys: "<Space>f", Action: keymap.OpenFile}, {Mode: "insert", Keys: "jk", To: "<Esc>"}}
	if got := modeBindings(conf.Vim); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if _, err := load("[vim.insert]\njk = '<Esc>'\n"); err == nil || !strings.Contains(err.Error(), "[vim.MODE.keys]") {
		t.Errorf("a binding in the wrong table gives %v", err)
	}
}
