package host

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/wire"
)

// snag is a log that stops at a line with some text. A document has its news logged
// under its lock, so it is then as stuck as on a disk that does not answer.
type snag struct {
	slog.Handler
	at          string
	stuck, free chan struct{}
}

func (snag) Enabled(context.Context, slog.Level) bool { return true }

func (s snag) Handle(_ context.Context, r slog.Record) error {
	if strings.Contains(r.Message, s.at) {
		close(s.stuck)
		<-s.free
	}
	return nil
}

func TestStuckSaveDelaysNoOtherDocument(t *testing.T) {
	log := snag{slog.DiscardHandler, "saved a.txt", make(chan struct{}), make(chan struct{})}
	h := &house{tb: t, path: filepath.Join(t.TempDir(), "a.txt"), opts: Options{ConfigDir: t.TempDir(), StateDir: t.TempDir(), Log: slog.New(log)}}
	h.start()
	path := filepath.Join(filepath.Dir(h.path), "b.txt")
	second := testkit.Must(h.openRoom(path))
	enter := func() *guest {
		s := testkit.Must(client.Attach(h.door(second, func() wire.Role { return wire.Editor }, ""), newUser(t)))
		t.Cleanup(s.Discard)
		return &guest{Session: s, tb: t}
	}
	saver, waiter, typist := h.owner(), h.join(), enter()
	free := sync.OnceFunc(func() { close(log.free) })
	defer free()
	saver.add("a").StartSave(client.SaveOptions{})
	<-log.stuck
	waiter.add("late") // whose link now waits for the stuck document too

	reader := enter()
	testkit.Check(typist.add("b").save())
	reader.sees("b")
	reader.hears("saved b.txt")
	if got := string(testkit.Must(os.ReadFile(path))); got != "b" {
		t.Errorf("the other file holds %q", got)
	}
	if saves := saver.Poll().Saves; saves != nil {
		t.Errorf("the save was not stuck: %+v", saves)
	}

	free()
	waiter.sync()
	saver.has("alate")
	if strings.Contains(waiter.notices, "b.txt") {
		t.Errorf("news crossed to another document:\n%s", waiter.notices)
	}
}

func TestSlowOpeningDelaysOnlyThoseWhoAskForThatFile(t *testing.T) {
	log := snag{slog.DiscardHandler, "encoding is a guess", make(chan struct{}), make(chan struct{})}
	e := unopened(t, "slow", "caf\xe9", "b", "b")
	e.opts.Log = slog.New(log)
	e.open()
	free := sync.OnceFunc(func() { close(log.free) })
	defer free()
	one, two, opened := e.editor(), e.editor(), make(chan *sitter, 2)
	go func() { opened <- one.open("slow") }()
	go func() { opened <- two.open("slow") }()
	<-log.stuck
	testkit.Check(one.open("b").add("1").save())
	e.viewer().open("b").has("b1")
	if len(opened) > 0 {
		t.Fatal("the opening was not stuck")
	}
	free()
	first := (<-opened).add("!")
	(<-opened).has(first.text.String())
}
