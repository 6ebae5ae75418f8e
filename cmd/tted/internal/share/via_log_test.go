package share

import (
	"log/slog"
	"strings"
	"testing"

	"tted/internal/forward"
	"tted/internal/openssh"
)

func TestANewPortIsLoggedWithoutTheInvites(t *testing.T) {
	var logged strings.Builder
	// It has no host, so asking for the invites would panic.
	s := &Sharing{opts: Options{Log: slog.New(slog.NewTextHandler(&logged, nil))}}
	was, now := forward.State{Up: true, Port: 20000}, forward.State{Up: true, Port: 20001}
	s.logState(openssh.Machine{}, was, now)
	if want := now.Address() + " in place of " + was.Address(); !strings.Contains(logged.String(), want) {
		t.Errorf("logged %q, want %q in it", logged.String(), want)
	}
}
