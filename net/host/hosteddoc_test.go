package host

import (
	"context"
	"log/slog"
	"os"
	"strings"
	"sync"
	"testing"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/wire"
)

// blockingLog is a log that stops at a line with some text. A document has its news logged
// under its lock, so it is then as stuck as on a disk that does not answer.
type blockingLog struct {
	slog.Handler
	at          string
	stuck, free chan struct{}
}

func (blockingLog) Enabled(context.Context, slog.Level) bool { return true }

func (s blockingLog) Handle(_ context.Context, r slog.Record) error {
	if strings.Contains(r.Message, s.at) {
		close(s.stuck)
		<-s.free
	}
	return nil
}

func TestStuckSaveDelaysNoOtherDocument(t *testing.T) {
	log := blockingLog{slog.DiscardHandler, "saved a.txt", make(chan struct{}), make(chan struct{})}
	e := unopened(t)
	e.opts.Log = slog.New(log)
	e.open()
	path := e.abs("b.txt")
	enter := func(door wire.Door, name string) *guest {
		link := testkit.Must(client.ConnectDoor(door, newUser(t)))
		t.Cleanup(link.Discard)
		return &guest{Session: testkit.Must(link.Open(t.Context(), name)), tb: t}
	}
	door, _ := e.InviteDoor(e.Invites().Edit)
	saver, waiter, typist := enter(e.OwnerDoor(), "a.txt"), enter(door, "a.txt"), enter(door, "b.txt")
	free := sync.OnceFunc(func() { close(log.free) })
	defer free()
	saver.add("a").StartSave(client.SaveOptions{})
	<-log.stuck
	waiter.add("late") // whose link now waits for the stuck document too

	reader := enter(door, "b.txt")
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
	log := blockingLog{slog.DiscardHandler, "encoding is a guess", make(chan struct{}), make(chan struct{})}
	e := unopened(t, "slow", "caf\xe9", "b", "b")
	e.opts.Log = slog.New(log)
	e.open()
	free := sync.OnceFunc(func() { close(log.free) })
	defer free()
	one, two, opened := e.editor(), e.editor(), make(chan *rawChannel, 2)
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
