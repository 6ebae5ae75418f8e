package document

import (
	"fmt"
	"testing"
	"time"

	"tted/buffer"
)

func TestTypingIsForgottenInTime(t *testing.T) {
	text, start := buffer.New("ab"), time.Now()
	var recent typed
	recent.note(text.Insert(2, 1, "xy"), start)
	recent.note(text.Insert(diskSite, 0, "disk"), start)
	for _, c := range []struct {
		after time.Duration
		want  string
	}{{lately / 2, "[{5 7}]"}, {lately + time.Second, "[{5 7}]"}, {3 * lately, "[]"}} {
		if got := fmt.Sprint(recent.spans(text, start.Add(c.after))); got != c.want {
			t.Errorf("after %v: got %s", c.after, got)
		}
	}
}
