// Package startup tells the user what tted is doing while the editor does not have the
// terminal: before its first screen, and after its last. It shows nothing for quick work.
package startup

import (
	"fmt"
	"sync/atomic"

	"tted/internal/text/safe"
)

// step is what is being done, and how much of it is. The total is 0 if it is not known.
type step struct {
	doing       string
	done, total int
}

// fraction returns how much is done, from 0 to 1, or 0 if that is not known.
func (s step) fraction() float64 {
	if s.total <= 0 {
		return 0
	}
	return min(max(float64(s.done)/float64(s.total), 0), 1)
}

// String describes the step in one line that is safe to print.
func (s step) String() string {
	text := safe.Line(s.doing, 1<<10)
	if fraction := s.fraction(); fraction > 0 {
		text += fmt.Sprintf(" (%d%%)", int(100*fraction))
	}
	return text
}

// latestStep holds the last step that was reported.
type latestStep struct{ latest atomic.Pointer[step] }

// Report says what is being done, and how much of it is. The total is 0 if it is not
// known. It never waits, and any goroutine may call it.
func (l *latestStep) Report(doing string, done, total int) { l.latest.Store(&step{doing, done, total}) }

func (l *latestStep) current() step {
	if s := l.latest.Load(); s != nil {
		return *s
	}
	return step{doing: "starting"}
}
