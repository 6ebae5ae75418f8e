package server

import (
	"path/filepath"
	"strings"
	"testing"

	"go.lsp.dev/uri"
)

func TestEverySpellingOfAWindowsPathIsRedacted(t *testing.T) {
	h := newTestHost(t, "", map[string]string{"a.x": "", ".env": ""}).start(true)
	for name, want := range map[string]string{"a.x": "a.x", ".env": hostPath} {
		path := filepath.Join(h.dir, name)
		slashed := filepath.ToSlash(path)
		for _, spelt := range []string{
			path, slashed, strings.ToLower(path[:1]) + path[1:], "-I" + path, `\\?\` + path, "file:///" + slashed, string(uri.File(path)),
		} {
			if got := h.Redactor(h.dir).Redact("see " + spelt + " there"); got != "see "+want+" there" {
				t.Errorf("%s gives %q", spelt, got)
			}
		}
	}
}
