package server

import (
	"path/filepath"
	"testing"
)

func TestRedactorFindsNamesWithSpaces(t *testing.T) {
	files := map[string]string{"p/my own.key": "", "p/old (2).key": "", "the keys/b.key": "", "p/my notes.x": ""}
	h := newTestHost(t, "", files).start(false)
	for text, want := range map[string]string{
		"see my own.key.": "see " + hiddenName + ".",
		"in 'p/old (2).key':3 and ../the keys/b.key":            "in '" + hiddenName + "':3 and " + hiddenName,
		"at " + filepath.Join(h.dir, "the keys/b.key") + ":1":   "at " + hostPath + ":1",
		"at " + filepath.Join(h.dir, "p/my notes.x") + ", line": "at p/my notes.x, line",
		"my notes.x, my own.keys, the keys and / 2":             "my notes.x, my own.keys, the keys and / 2",
	} {
		if got := h.Redactor(filepath.Join(h.dir, "p")).Redact(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
