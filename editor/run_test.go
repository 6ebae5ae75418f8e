package editor

import (
	"bytes"
	"context"
	"strings"
	"testing"
	"testing/iotest"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/ttf"
)

type crashing struct{ *testEditor }

func (crashing) Do(ttf.Op, buffer.Selection, bool) error { panic("boom") }

func TestPanicRestoresTheTerminal(t *testing.T) {
	var out bytes.Buffer
	in := iotest.OneByteReader(strings.NewReader("x"))
	_, err := Run(context.Background(), crashing{open(t, "", "")}, Options{}, Terminal{In: in, Out: &out, Size: Size{20, 5}})
	if err == nil || !strings.Contains(err.Error(), "boom") {
		t.Errorf("got %v", err)
	}
	if text := out.String(); strings.Count(text, "\x1b[?1049h") != 1 || strings.Count(text, "\x1b[?1049l") != 1 {
		t.Errorf("the screen was not entered and left once: %q", text)
	}
}

// TestMain finds any goroutine that the keys after the quit leave stuck.
func TestRemoteInputCannotResizeOrOutlive(t *testing.T) {
	var out bytes.Buffer
	in := strings.NewReader("\x1b[8;900;900t" + strings.Repeat("\x1b[C", 200) + "\x11" + strings.Repeat("\x1b[A", 200))
	s := open(t, "", strings.Repeat("x", 100)+"far")
	if _, err := Run(t.Context(), s, Options{}, Terminal{In: in, Out: &out, Size: Size{20, 5}, Remote: true}); err != nil || s.pointed.Caret != 103 {
		t.Errorf("got %v, at %d", err, s.pointed.Caret)
	}
	if strings.Contains(out.String(), strings.Repeat("x", 21)) {
		t.Error("the window grew")
	}
}

func TestOnlyAnAutomaticThemeAsksForTheBackground(t *testing.T) {
	for theme, want := range map[string]bool{"": true, "dark": false} {
		cmd := newTestHost(t, "").join("", Options{Theme: theme}).m.Init()
		if asks := cmd != nil && cmd() == tea.RequestBackgroundColor(); asks != want {
			t.Errorf("with the theme %q, asking is %v", theme, asks)
		}
	}
}
