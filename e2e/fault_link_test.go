//go:build unix

package e2e

import (
	"os"
	"time"
)

// The faults in this file happen to one guest's link.

func (f *trial) delayLink(x fault) {
	x.guest.proxy.Delay(x.pause / 4)
	time.Sleep(x.pause)
	x.guest.proxy.Delay(0)
}

func (f *trial) stallLink(x fault) {
	x.guest.proxy.Stall(x.way, true)
	time.Sleep(x.pause)
	x.guest.proxy.Stall(x.way, false)
}

func (f *trial) cutLink(x fault) {
	x.guest.proxy.CutAfter(x.way, 1+x.r.IntN(1+x.r.IntN(3000)))
	eventually(f.t, func() bool {
		_, armed := x.guest.proxy.Passed(x.way)
		return !armed
	}, x.guest.stuck)
}

// slowLink sends a paste over a link that needs about a second for the project's text.
// The kill, of the host or of the guest, comes while the paste is on its way, and the
// guest must then get back in over the same link.
func (f *trial) slowLink(x fault) {
	rate := 2 * pasteSize
	for _, file := range f.names.ids() {
		if info, err := os.Stat(f.path(file)); err == nil {
			rate += int(info.Size())
		}
	}
	x.guest.proxy.Throttle(x.way, rate)
	defer x.guest.proxy.Throttle(x.way, 0)
	f.paste(x.guest)
	switch {
	case !x.thenKill:
	case x.r.IntN(2) == 0:
		f.restartHost(x)
	default:
		f.killGuest(x)
	}
	f.awaitSync(x.guest)
}

// paste has a guest type one long marker.
func (f *trial) paste(g *typist) {
	g.paste.Store(true)
	eventually(f.t, func() bool { return !g.paste.Load() }, g.stuck)
}
