//go:build unix

package e2e

import (
	"context"
	"fmt"
	"os"
	"time"

	"tted/net/client"
)

// visit is a guest inside the test's process, who joins for one fault and types
// nothing. It can rename and save all, which a pipe cannot.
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

// poll takes in what the host has sent. The notices of the files are among the events.
func (v *visit) poll() client.Events {
	events := v.link.Poll()
	for _, s := range v.files {
		events.Notices = append(events.Notices, s.Poll().Notices...)
	}
	for _, notice := range events.Notices {
		v.trial.evidence.note("the visitor is told: %s", notice.Text)
	}
	return events
}

// await keeps the link working until check has nothing to complain of.
func (v *visit) await(check func() error) {
	v.trial.t.Helper()
	var err error
	eventually(v.trial.t, func() bool {
		v.poll()
		err = check()
		if err != nil {
			time.Sleep(20 * time.Millisecond)
		}
		return err == nil
	}, func() string { return err.Error() })
}

func (v *visit) trySave(file fileID) error {
	ctx, cancel := context.WithTimeout(v.trial.t.Context(), 5*time.Second)
	defer cancel()
	if _, err := v.files[file].Save(ctx); err != nil {
		return fmt.Errorf("the visitor cannot save %s: %w", v.trial.names.of(file), err)
	}
	return nil
}

// save saves each open file. The host has then taken in what other programs wrote.
func (v *visit) save() {
	v.trial.t.Helper()
	for file := range v.files {
		v.await(func() error { return v.trySave(file) })
	}
}

// saveAll asks the host to save the files that have unsaved work, and notes its answer.
func (v *visit) saveAll() {
	v.trial.t.Helper()
	v.link.SaveAll()
	var answers []error
	eventually(v.trial.t, func() bool {
		answers = v.poll().SavedAll
		return answers != nil
	}, func() string { return "the visitor's save-all got no answer" })
	v.trial.evidence.note("the visitor saved all: %v", answers)
}

// awaitDiskText waits until the copy of each open file that exists equals that file.
func (v *visit) awaitDiskText() {
	v.trial.t.Helper()
	v.await(func() error {
		for file, s := range v.files {
			data, err := os.ReadFile(v.trial.path(file))
			if err == nil && s.Text().String() != string(data) {
				return fmt.Errorf("the visitor's copy has %d bytes, and differs from the %d of %s", s.Text().Size(), len(data), v.trial.names.of(file))
			}
		}
		return nil
	})
}

// awaitNames waits until each open file has followed its move.
func (v *visit) awaitNames() {
	v.trial.t.Helper()
	v.await(func() error {
		for file, s := range v.files {
			if got, want := s.Status().Path, v.trial.names.of(file); got != want {
				return fmt.Errorf("the open file %s has not followed its move to %s", got, want)
			}
		}
		return nil
	})
}
