package client_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"tted/buffer"
	"tted/net/client"
	"tted/net/host"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// A program joins a host with an invite, adds a line, and has the file saved.
func Example() {
	dir, err := os.MkdirTemp("", "tted")
	check(err)
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "notes.txt")

	h, err := host.Open(path, host.Options{ConfigDir: dir, StateDir: dir})
	check(err)
	defer h.Close()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	check(err)
	check(h.Share(l))

	ctx := context.Background()
	s, err := client.Join(ctx, l.Addr().String()+"/"+h.Invites().Edit, client.Options{Name: "script", ConfigDir: dir, StateDir: dir})
	check(err)
	defer s.Close()
	check(s.Do(s.Text().Plan(s.Site(), buffer.Change{Text: "hello\n"}), buffer.Selection{}, false))
	_, err = s.Save(ctx)
	check(err)

	saved, err := os.ReadFile(path)
	check(err)
	fmt.Print(string(saved))
	// Output: hello
}

// A program joins a folder's host, and reads each of its files.
func ExampleLink() {
	dir, err := os.MkdirTemp("", "tted")
	check(err)
	defer os.RemoveAll(dir)
	project := filepath.Join(dir, "project")
	check(os.Mkdir(project, 0o755))
	check(os.WriteFile(filepath.Join(project, "notes.txt"), []byte("hello\n"), 0o644))
	own := filepath.Join(dir, "tted")

	h, err := host.OpenFolder(project, host.Options{ConfigDir: own, StateDir: own})
	check(err)
	defer h.Close()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	check(err)
	check(h.Share(l))

	ctx := context.Background()
	link, err := client.Connect(ctx, l.Addr().String()+"/"+h.Invites().View, client.Options{ConfigDir: own, StateDir: own})
	check(err)
	defer link.Close()
	paths, err := link.Files(ctx)
	check(err)
	for _, path := range paths {
		s, err := link.Open(ctx, path)
		check(err)
		fmt.Print(path, ": ", s.Text())
		link.Release(s, client.Drop{})
	}
	// Output: notes.txt: hello
}
