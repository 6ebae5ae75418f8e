package link

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/openssh"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestALinkReturnsWithItsTicketUntilItIsRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		welcome := wire.Message{Welcome: &wire.Welcome{Version: 3, Ticket: "ticket", State: wire.State{Folder: &wire.Folder{}}}}
		answers := []wire.Message{welcome, {Bye: &wire.Bye{Reason: wire.Later}}, welcome, {Bye: &wire.Bye{Reason: wire.Refused, Text: "removed"}}}
		hellos := make(chan *wire.Hello, len(answers))
		l := New(func(context.Context, bool) (Transport, error) {
			near, far := wire.Pair()
			answer := answers[len(hellos)]
			go func() {
				hellos <- testkit.Must(far.Recv(wire.Control)).Hello
				testkit.Check(far.Send(wire.Control, answer))
				far.Close()
			}()
			return Transport{Wire: near}, nil
		}, Options{}, false)
		testkit.Check(l.Open(t.Context(), nil, nil))
		defer l.Close()

		testkit.WantError(t, l.WaitFor(t.Context(), func() bool { return false }), "removed")
		if notices := l.Notices.Drain(); len(notices) != 1 || !notices[0].Alert || len(hellos) != len(answers) {
			t.Fatalf("after %d attempts, the notices are %v", len(hellos), notices)
		}
		<-hellos
		for len(hellos) > 0 {
			if resume := (<-hellos).Resume; resume == nil || resume.Ticket != "ticket" {
				t.Errorf("it came back with %+v", resume)
			}
		}
	})
}

func TestAHostsOwnWordOutlastsItsAbsenceFromTheRelay(t *testing.T) {
	for cause, want := range map[openssh.Cause]string{openssh.NoListener: "the host has quit", openssh.KeyRefused: "ssh failed"} {
		synctest.Test(t, func(t *testing.T) {
			l := New(func(context.Context, bool) (Transport, error) {
				return Transport{}, openssh.Failuref(cause, "ssh failed")
			}, Options{}, false)
			defer l.Close()
			l.Err = &wire.Bye{Reason: wire.Later, Text: "the host has quit"}
			quit, wait := l.Err, firstWait
			l.Workers.Go(func() { l.reconnect(wire.Resume{}, true, quit, &wait) })
			time.Sleep(10 * lastWait)
			l.Take()
			testkit.WantError(t, l.Err, want)
		})
	}
}

func TestOnlyAHostInThisProcessMakesTheUserTheOwner(t *testing.T) {
	state := wire.State{People: []wire.Person{{Site: 2, Role: session.Owner}}, Knocks: []wire.Knock{{ID: 1}}, EditToken: "token"}
	for local, want := range map[bool]session.Role{true: session.Owner, false: session.Writer} {
		people := People{local: local, Self: 2}
		people.set(state)
		if people.Role() != want || (people.EditToken != "") != local || (people.Knocks != nil) != local {
			t.Errorf("local %v: role %d, with %+v", local, people.Role(), people)
		}
	}
}

func TestAFullQueueOfNoticesKeepsItsAlerts(t *testing.T) {
	var queue Notices
	queue.Add(session.Notice{Text: "alert", Alert: true})
	for range 2 * maxNotices {
		queue.Add(session.Notice{Text: "news"})
	}
	if got := queue.Drain(); len(got) != maxNotices || got[0].Text != "alert" {
		t.Errorf("%d notices, from %+v", len(got), got[0])
	}
}
