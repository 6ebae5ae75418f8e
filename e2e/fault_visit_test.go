//go:build unix

package e2e

import (
	"context"
	"fmt"
	"time"

	"tted/net/client"
)

// visit is a guest inside the test's process, who joins for one fault and types
// nothing.
type visit struct {
	trial *trial
	link  *client.Link
	files map[fileID]*client.Session
}

// visit joins the host, and opens some files.
func (f *trial) visit(files ...fileID) *visit {
	f.t.Helper()
	ctx, cancel := context.WithTimeout(f.t.Context(), patience)
	defer cancel()
	options := client.Options{Name: "visitor", ConfigDir: f.visitor.path("config"), StateDir: f.visitor.path("state")}
	link, err := client.Connect(ctx, f.host.lines["edit"], options)
	if err != nil {
		f.t.Fatal("the visitor cannot join: ", err)
	}
	f.t.Cleanup(link.Discard)
	v := &visit{trial: f, link: link, files: map[fileID]*client.Session{}}
	for _, file := range files {
		v.files[file], err = link.Open(ctx, f.names.of(file))
		if err != nil {
			f.t.Fatal("the visitor cannot open a file: ", err)
		}
	}
	return v
}

func (v *visit) leave() { v.link.Discard() }

func (v *visit) trySave(file fileID) error {
	ctx, cancel := context.WithTimeout(v.trial.t.Context(), 5*time.Second)
	defer cancel()
	if _, err := v.files[file].Save(ctx); err != nil {
		return fmt.Errorf("the visitor cannot save %s: %w", v.trial.names.of(file), err)
	}
	return nil
}
