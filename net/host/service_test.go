package host

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

var count = call.Spec[int, int]{Name: "count"}

// withCount adds a service that counts up to its argument, and then fails with a host's
// path. For 0, it waits until it is cancelled.
func withCount(t *testing.T) *folderHost {
	e := unopened(t, "a", "")
	h := testkit.Must(OpenFolder(e.dir, e.opts))
	policy := service.Policy{Role: session.Writer, PerLink: 1, Calls: "counts"}
	h.register(service.New(count, policy, func(ctx context.Context, c service.Call[int, int]) error {
		for n := range c.Args {
			c.Answer(n)
		}
		if c.Args == 0 && c.Answer(-1) {
			<-ctx.Done()
		}
		return fmt.Errorf("stopped at %s", e.abs("a"))
	}))
	e.share(h)
	return e
}

func askCount(to any, after ...int) wire.Ask {
	return wire.Ask{Call: &wire.ServiceCall{Service: count.Name, Args: call.Pack(to)}, After: after}
}

func TestACallIsHeldToItsPolicy(t *testing.T) {
	t.Parallel()
	e := withCount(t)
	e.viewer().refused(askCount(1), "you can only view")
	guest := e.editor()
	waiting := guest.ask(askCount(0))
	testkit.Must(waiting.Recv(wire.Edits))
	guest.refused(askCount(1), "too many counts")
	guest.refused(wire.Ask{Call: &wire.ServiceCall{Service: "later"}}, "upgrade")

	conn := guest.ask(askCount(3, 1))
	waiting.Close()
	var got []int
	answer := testkit.Must(conn.Recv(wire.Edits)).Answer
	for ; !answer.End; answer = testkit.Must(conn.Recv(wire.Edits)).Answer {
		got = append(got, testkit.Must(call.Unpack[int](answer.Data)))
	}
	if !slices.Equal(got, []int{0, 1, 2}) || answer.Error != "stopped at a" {
		t.Errorf("got %v, and then %+v", got, answer)
	}
	e.editor().refused(askCount("no number"), "malformed")
}

func TestAServiceHearsOfADocumentsLifeInOrder(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "")
	var mu sync.Mutex
	var heard []string
	defer e.events.Subscribe(func(event service.Event) {
		mu.Lock()
		defer mu.Unlock()
		heard = append(heard, reflect.TypeOf(event).Name())
	})()
	a := e.editor().open("a").add("1")
	testkit.Check(a.save())
	testkit.Check(a.request(wire.Request{Rename: "b"}))
	a.leave()
	e.awaitDocs(0)
	mu.Lock()
	defer mu.Unlock()
	if want := []string{"Opened", "Edited", "Saved", "Renamed", "Closed"}; !slices.Equal(heard, want) {
		t.Errorf("heard %s", heard)
	}
}
