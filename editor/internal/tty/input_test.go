package tty

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"
)

// keep returns a send function that collects the messages, and takes a time over each batch.
func keep(got *[]tea.Msg, delay time.Duration) func(tea.Msg) {
	return func(msg tea.Msg) {
		*got = append(*got, msg.(batch).msgs...)
		time.Sleep(delay)
		close(msg.(batch).handled)
	}
}

// A busy editor reads late, which says nothing of when the bytes came.
func TestKeyCutByAFullReadStaysWhole(t *testing.T) {
	const room = 3
	var got []tea.Msg
	r := newInput(strings.NewReader("\x01\x1b[Cx"), newDecoder(nil))
	r.send = keep(&got, 0)
	defer r.close()
	p := make([]byte, room+maxReply)
	_, _ = r.Read(p)
	if r.timer != nil {
		t.Fatal("the start of the key would be given up on")
	}
	r.decoder.last = r.decoder.last.Add(-time.Minute)
	_, _ = r.Read(p)
	if len(got) != 3 || got[1] != (tea.KeyPressMsg{Code: tea.KeyRight}) {
		t.Errorf("got %v", got)
	}
}

// chunks gives one piece for each read.
type chunks []string

func (c *chunks) Read(p []byte) (int, error) {
	n := copy(p, (*c)[0])
	*c = (*c)[1:]
	return n, nil
}

func TestASlowEditorCutsNoKey(t *testing.T) {
	for _, cut := range []chunks{{"\x01\x1b", "[Dxy"}, {"\x01\x1b[", "Dxy"}} {
		for _, polled := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				in := slices.Clone(cut)
				var sent []tea.Msg
				r := newInput(&in, newDecoder(nil))
				r.send = keep(&sent, time.Minute)
				if polled {
					r.unread = func() bool { return len(in) > 0 }
				}
				defer r.close()
				for range cut {
					_, _ = r.Read(make([]byte, 1<<10))
					time.Sleep(time.Minute)
				}
				if got := fmt.Sprint(sent); got != "[ctrl+a left x y]" {
					t.Errorf("%q gives %s", cut, got)
				}
			})
		}
	}
}

// Bubble Tea waits for Read before it suspends, and takes no message until it has resumed.
func TestKeysThatComeDuringASuspensionWaitInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in := chunks{"a", "b", "c", "d"}
		r := newInput(&in, newDecoder(nil))
		defer r.close()
		var got []tea.Msg
		resumed := make(chan struct{})
		r.send = func(msg tea.Msg) {
			<-resumed
			keep(&got, 0)(msg)
		}
		a := &adapter{model: new(script), input: r}
		a.filter(nil, tea.SuspendMsg{})
		for range 3 {
			_, _ = r.Read(make([]byte, 1<<10))
		}
		a.Update(tea.SuspendMsg{})
		close(resumed)
		_, _ = r.Read(make([]byte, 1<<10))
		synctest.Wait()
		if fmt.Sprint(got) != "[a b c d]" {
			t.Errorf("got %v", got)
		}
	})
}
