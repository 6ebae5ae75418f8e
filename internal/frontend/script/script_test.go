package script

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/host"
)

func insert(s *Script, text string) {
	file := s.Current()
	testkit.Check(file.Do(file.Text().Plan(s.Site(), buffer.Change{Text: text}), buffer.Selection{}, false))
}

func TestAnOldPathMeansTheNewFileAfterARename(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	dir := t.TempDir()
	testkit.Check(os.WriteFile(filepath.Join(dir, "a.txt"), []byte("old"), 0o644))
	h := testkit.Must(host.OpenFolder(dir, host.Options{ConfigDir: t.TempDir(), StateDir: t.TempDir()}))
	defer h.Close()
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	testkit.Check(h.Share(listener))
	join := func() *client.Link {
		opts := client.Options{Token: h.Invites().Edit, ConfigDir: t.TempDir(), StateDir: t.TempDir()}
		return testkit.Must(client.Connect(ctx, listener.Addr().String(), opts))
	}
	link, other := join(), join()
	defer link.Discard()
	defer other.Discard()

	s := New(link, nil, func(work func(context.Context) error) error { return work(ctx) }, func(string) {})
	testkit.Check(s.Open("a.txt"))
	insert(s, "1 ")
	testkit.Check(s.Open("c.txt"))

	renamed := testkit.Must(other.Open(ctx, "a.txt"))
	other.Rename(renamed, "b.txt")
	testkit.Must(renamed.Save(ctx))
	testkit.Check(os.WriteFile(filepath.Join(dir, "a.txt"), []byte("new"), 0o644))

	testkit.Check(s.Open("a.txt"))
	insert(s, "2 ")
	testkit.Check(s.Current().Settle(true))
	for name, want := range map[string]string{"a.txt": "2 new", "b.txt": "1 old"} {
		if got := string(testkit.Must(os.ReadFile(filepath.Join(dir, name)))); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}
