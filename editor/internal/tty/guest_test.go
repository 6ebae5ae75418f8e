package tty

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/quota"
)

func TestAGuestsPasteAndWindowAreBounded(t *testing.T) {
	d := newDecoder(nil)
	d.share = quota.NewPool(quota.Limits{Each: 4 << 20, All: 4 << 20}, 2).Join(t.Context())
	feed := func(text string) (got []tea.Msg) {
		for ; text != ""; text = text[min(len(text), 4000):] {
			d.feed([]byte(text[:min(len(text), 4000)]), time.Time{})
		}
		for _, msg := range d.take() {
			if _, is := msg.(Pasting); !is {
				got = append(got, msg)
			}
		}
		return got
	}
	long := strings.Repeat("x", 1<<20)
	if got := feed(pasteStart + long + long + pasteEnd + "y"); len(got) != 2 || got[0].(Paste).Why == nil || got[1] != keyOf('y') {
		t.Errorf("a paste over the quota and a key came as %.100v", got)
	}
	if got := feed(pasteStart + long + pasteEnd); len(got) != 1 || got[0].(Paste).Text != long {
		t.Error("a paste within the quota did not come whole")
	}
	if feed(long + long); len(d.burst) > guestBurst {
		t.Errorf("%d bytes of a burst are held", len(d.burst))
	}

	for whole, want := range map[tea.WindowSizeMsg]tea.WindowSizeMsg{
		{Width: 150, Height: 50}: {Width: 150, Height: 50}, {Width: 500, Height: 200}: {Width: 120, Height: 40},
	} {
		if got, cramped := fit(d.share, whole); got != want || (cramped == nil) != (whole == want) {
			t.Errorf("%v was fitted to %v, saying %v", whole, got, cramped)
		}
	}
}
