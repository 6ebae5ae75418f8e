package server

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/uri"

	"tted/internal/testkit"
)

func TestPatternsMatchAsTheProtocolSays(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	sub := uri.File(filepath.Join(root, "sub"))
	for pattern, want := range map[string]string{
		`"**/*.{mod,sum}"`: "go.mod sub/go.sum",
		`"*.mod"`:          "go.mod",
		`"**"`:             "go.mod sub/go.sum sub/a1",
		`"**/a[!2-9]"`:     "sub/a1",
		fmt.Sprintf("%q", filepath.ToSlash(root)+"/sub/**/a?"):          "sub/a1",
		fmt.Sprintf(`{"baseUri": %q, "pattern": "**/go.*"}`, sub):       "sub/go.sum",
		fmt.Sprintf(`{"baseUri": {"uri": %q}, "pattern": "go.*"}`, sub): "sub/go.sum",
		`{"pattern": "**"}`: "",
		`"{"`:               "",
		`7`:                 "",
	} {
		var got []string
		p, ok := parsePattern(json.RawMessage(pattern), root)
		for _, path := range []string{"go.mod", "sub/go.sum", "sub/a1"} {
			if ok && p.matches(filepath.Join(root, path)) {
				got = append(got, path)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s matches %q, want %q", pattern, got, want)
		}
	}
}

func TestAServerIsToldOfTheFilesThatItRegisteredFor(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": "", "p/same.cfg": "", "p/early.cfg": "", "p/b.cfg": ""})
	past := time.Now().Add(-time.Hour)
	for _, name := range []string{"same.cfg", "early.cfg", "b.cfg"} {
		testkit.Check(os.Chtimes(filepath.Join(h.dir, "p", name), past, past))
	}
	v := h.start(true).view("a.x")
	h.write("p/early.cfg", "changed before the server registered")
	testkit.Check(h.provoke(t.Context(), "register"))
	v.CheckDisk()
	h.awaitLog("early.cfg")
	for _, path := range []string{".env", "other.txt", "p/b.cfg"} {
		h.write(path, "changed")
	}
	v.CheckDisk()
	h.awaitLog(`b.cfg","type":2`)
	testkit.Check(h.provoke(t.Context(), "unregister"))
	h.write("late.cfg", "")
	h.write("last.x", "")
	v.CheckDisk()
	h.awaitLog("last.x")
	for _, name := range []string{"same.cfg", ".env", "other.txt", "late.cfg"} {
		if strings.Contains(h.log.String(), "/"+name) {
			t.Errorf("the server was told of %s", name)
		}
	}
}
