package config

import (
	"strings"
	"testing"
)

func TestMistakesInLanguagesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"trusted_folders = ['src']":                "must be absolute",
		"[languages.go]\nserver = ['./gopls']":     "a name on the PATH",
		"[languages.go]\nformatter = ['bin/fmt']":  "a name on the PATH",
		"[languages.go]\nserver = ['']":            "a name on the PATH",
		"[languages.zig]\nextensions = ['zig']":    "a dot and a name",
		"[languages.zig]\nextensions = ['.a.zig']": "a dot and a name",
	} {
		_, line, err := parse([]byte("wrap = true\n"+text), nil)
		if err == nil || !strings.Contains(err.Error(), want) || line != 2 {
			t.Errorf("%q: got line %d: %v", text, line, err)
		}
	}
}

func TestAServersOptionsMayHaveAnyKeys(t *testing.T) {
	c, _, err := parse([]byte("[languages.go]\nserver = []\n[languages.go.settings.gopls]\ngofumpt = true\n"), nil)
	if l := c.Languages["go"]; err != nil || l.Server == nil || l.Settings["gopls"] == nil || !c.FormatOnSave {
		t.Errorf("got %+v, %v", c, err)
	}
}
