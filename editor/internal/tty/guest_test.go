package tty

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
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
		if got, limited := fit(d.share, whole); got != want || (limited == nil) != (whole == want) {
			t.Errorf("%v was fitted to %v, saying %v", whole, got, limited)
		}
	}
}

func TestAGuestPaysForTheRowsThatChange(t *testing.T) {
	const width, height, frames = 500, 200, 100
	waited := func(changing int) (wait time.Duration) {
		synctest.Test(t, func(t *testing.T) {
			meter := frameMeter{share: quota.NewPool(quota.Limits{}, 2).Join(t.Context()), width: width}
			start := time.Now()
			for sequenceSize := range frames {
				meter.spend(strings.Repeat(fmt.Sprintln(sequenceSize), changing) + strings.Repeat("same\n", height-changing))
			}
			wait = time.Since(start)
		})
		return wait
	}
	if none, one, all := waited(0), waited(1), waited(height); none != 0 || all < 5*one || all < frames*width*height*cellTime/2 {
		t.Errorf("with no row changing a guest waited %v, with one %v, and with all %v", none, one, all)
	}
}
