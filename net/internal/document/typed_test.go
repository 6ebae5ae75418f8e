package document

import (
	"fmt"
	"strings"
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

func TestAnEditOfManyPlacesIsRememberedWithThoseAfterIt(t *testing.T) {
	text, now := buffer.New(strings.Repeat("a", 2*manyPlaces)), time.Now()
	var recent typed
	var changes []buffer.Change
	for at := range buffer.Offset(manyPlaces) {
		changes = append(changes, buffer.Change{From: 2*at + 1, To: 2*at + 1, Text: "x"})
	}
	op := text.Plan(2, changes...)
	if err := text.Apply(op); err != nil {
		t.Fatal(err)
	}
	recent.note(op, now)
	recent.note(text.Insert(diskSite, 0, "disk"), now)
	if spans := recent.spans(text, now); len(spans) != manyPlaces || fmt.Sprint(spans[:2]) != "[{5 6} {8 9}]" {
		t.Errorf("got %v", spans)
	}
}
