package tty

import (
	"sync/atomic"
	"time"
)

// echoTime is long enough to draw a key's frame. It is well under the time between two
// frames, so what waits for it shows no later.
const echoTime = 3 * time.Millisecond

// echoWindow is the time just after input, in which a Wake waits. Every edit causes a Wake,
// which has the model draw again and send its questions to a language server. That work
// would take the cores from Bubble Tea's renderer before it had written the key's frame.
type echoWindow struct{ end atomic.Pointer[time.Time] }

// open starts the window.
func (w *echoWindow) open() {
	end := time.Now().Add(echoTime)
	w.end.Store(&end)
}

// remaining returns how long the window has yet to run. Any goroutine may call it.
func (w *echoWindow) remaining() time.Duration {
	end := w.end.Load()
	if end == nil {
		return 0
	}
	return max(time.Until(*end), 0)
}
