package script

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/host"
)

func TestAPipeRemovesAFileAndUndoRestoresIt(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	dir, state := t.TempDir(), t.TempDir()
	testkit.Check(os.Mkdir(filepath.Join(dir, "d"), 0o755))
	for _, name := range []string{"a", "d/b"} {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte("old"), 0o644))
	}
	h := testkit.Must(host.OpenFolder(dir, host.Options{ConfigDir: t.TempDir(), StateDir: state}))
	defer h.Close()
	link := testkit.Must(client.ConnectDoor(h.OwnerDoor(), client.Options{ConfigDir: t.TempDir(), StateDir: state}))
	defer link.Discard()
	s := New(link, nil, func(work func(context.Context) error) error { return work(ctx) }, func(string) {})

	exchange := [][2]string{
		{`{"op":"remove"}`, "remove needs path"},
		{`{"op":"remove","path":"d"}`, "it is a folder"},
		{`{"op":"remove","path":"none"}`, "no such file"},
		{`{"op":"open","path":"a"}`, `"length":3`},
		{`{"op":"insert","pos":0,"text":"1"}`, `{"ok":true}`},
		{`{"op":"remove","path":"d/b"}`, `{"ok":true}`},
		{`{"op":"files"}`, `["a"]`},
		{`{"op":"undo"}`, `{"ok":true}`},
		{`{"op":"files"}`, `["a","d/b"]`},
		{`{"op":"remove","path":"./a"}`, `{"ok":true}`},
		{`{"op":"text"}`, "no file is open"},
		{`{"op":"files"}`, `["d/b"]`},
		{`{"op":"undo"}`, `{"ok":true}`},
		{`{"op":"text"}`, `"1old"`},
		{`{"op":"redo"}`, `{"ok":true}`},
		{`{"op":"files"}`, `["d/b"]`},
		{`{"op":"open","path":"a"}`, `"length":0`},
	}
	var in, out strings.Builder
	for _, pair := range exchange {
		in.WriteString(pair[0] + "\n")
	}
	testkit.Check(s.Pipe(strings.NewReader(in.String()), &out))
	for i, reply := range strings.Split(strings.TrimSpace(out.String()), "\n")[1:] {
		if !strings.Contains(reply, exchange[i][1]) {
			t.Errorf("request %d, %s, got %s, want %s", i, exchange[i][0], reply, exchange[i][1])
		}
	}
}
