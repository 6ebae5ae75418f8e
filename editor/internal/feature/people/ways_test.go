package people_test

import (
	"errors"
	"strings"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/people"
	"tted/internal/session"
	"tted/keymap"
)

// hosting is a workspace that records what is asked of its ways in.
type hosting struct {
	session.Workspace
	reach     session.Reach
	addresses []session.Address
	used      string
}

func (h *hosting) Ways() session.Ways           { return h }
func (h *hosting) Reach() session.Reach         { return h.reach }
func (h *hosting) Addresses() []session.Address { return h.addresses }
func (h *hosting) UseAddress(a session.Address) { h.used = a.Host }

func (h *hosting) SetVia(machine string) error {
	if strings.Contains(machine, " ") {
		return errors.New("that is not a machine")
	}
	h.reach.Via = machine
	return nil
}

func host(t *testing.T, h *hosting) *featuretest.Editor {
	e := featuretest.New(t, "text", func(e *feature.Editor) {
		h.Workspace, e.Workspace = e.Workspace, h
		people.Register(e)
	})
	return e.Poll()
}

func TestTheLastMachineIsSuggested(t *testing.T) {
	for typed, want := range map[string]string{"": "ssh://me@vps", "ssh://other": "ssh://other"} {
		h := &hosting{reach: session.Reach{LastVia: "ssh://me@vps"}}
		e := host(t, h).Run(keymap.People).Keys("\n" + typed + "\n")
		e.WantShown("Connecting to " + want)
		e.WantShown("opening the way in")
		if e.Keys("\t\n"); h.reach.Via != "" {
			t.Errorf("it still goes through %s", h.reach.Via)
		}
	}
}

func TestAMisspeltMachineIsRefused(t *testing.T) {
	host(t, &hosting{}).Run(keymap.People).Keys("\nmy vps\n").WantShown("that is not a machine")
}

func TestADownWayInShowsWithItsCause(t *testing.T) {
	h := &hosting{reach: session.Reach{Via: "vps", Down: "the key was refused"}}
	e := host(t, h)
	e.WantShown("guests cannot come through vps yet: the key was refused")
	h.reach = session.Reach{Via: "vps", Up: true}
	e.Poll().WantShown("guests can come through vps")
	h.reach = session.Reach{Via: "vps", Down: "the link was cut"}
	e.Poll().WantShown(" way in is down ")
	if e.UI.Dismiss() {
		t.Error("an alert shows for a machine that has worked")
	}
	e.Run(keymap.People).WantShown("the link was cut")
}

func TestTheStatusLineNamesTheMachineWhileItIsUp(t *testing.T) {
	host(t, &hosting{reach: session.Reach{Via: "ssh://me@vps", Up: true}}).WantShown("via me@vps")
}

func TestAnotherAddressCanBePicked(t *testing.T) {
	h := &hosting{
		reach:     session.Reach{Summary: "These invites work only on this network"},
		addresses: []session.Address{{Host: "100.64.0.7", Reach: "this VPN (tailscale0)"}},
	}
	e := host(t, h).Run(keymap.People)
	e.WantShown("only on this network")
	e.WantShown("this VPN (tailscale0)")
	if e.Keys("\t\n"); h.used != "100.64.0.7" {
		t.Errorf("it uses %q", h.used)
	}
}
