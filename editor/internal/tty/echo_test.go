package tty

import (
	"context"
	"io"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
)

func TestAWakeWaitsOnlyJustAfterAKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		in, keys := io.Pipe()
		defer keys.Close()
		wake, woken := make(chan struct{}, 1), make(chan time.Time)
		s := &script{update: func(msg tea.Msg) tea.Cmd {
			switch msg.(type) {
			case tea.KeyPressMsg:
				wake <- struct{}{}
			case Wake:
				woken <- time.Now()
			}
			return nil
		}}
		go func() {
			defer cancel()
			start := time.Now()
			_, _ = io.WriteString(keys, "a")
			if waited := (<-woken).Sub(start); waited != echoTime {
				t.Errorf("after a key, it waited %v, want %v", waited, echoTime)
			}
			start = time.Now()
			wake <- struct{}{}
			if waited := (<-woken).Sub(start); waited != 0 {
				t.Errorf("with no key, it waited %v", waited)
			}
		}()
		terminal := Terminal{In: in, Out: io.Discard, Wake: wake, Remote: true, Size: Size{Width: 20, Height: 5}}
		err := Run(ctx, terminal, func(context.Context, colorprofile.Profile) tea.Model { return s })
		if err != nil {
			t.Error(err)
		}
	})
}
