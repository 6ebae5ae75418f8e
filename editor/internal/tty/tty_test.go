package tty

import (
	"bytes"
	"context"
	"io"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// started is the message that a script gives itself in Init.
type started struct{}

// script is a model that notes its messages, and quits at the key q.
type script struct {
	got    []tea.Msg
	done   bool
	update func(tea.Msg) tea.Cmd
	view   func()
}

func (s *script) Init() tea.Cmd {
	_, cmd := s.Update(started{})
	return cmd
}

func (s *script) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if s.done {
		return s, nil
	}
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		s.got = append(s.got, msg.String())
		s.done = msg.String() == "q"
	case started, Wake, Paste:
		s.got = append(s.got, msg)
	}
	switch {
	case s.done:
		return s, tea.Quit
	case s.update == nil:
		return s, nil
	}
	return s, s.update(msg)
}

func (s *script) View() tea.View {
	if s.view != nil {
		s.view()
	}
	return tea.View{Content: "text", Cursor: tea.NewCursor(0, 0), AltScreen: true}
}

// run also checks that the screen is left as it was found.
func (s *script) run(ctx context.Context, t *testing.T, keys string, wake <-chan struct{}) error {
	t.Helper()
	var out bytes.Buffer
	terminal := Terminal{In: strings.NewReader(keys), Out: &out, Wake: wake}
	terminal.Size.Width, terminal.Size.Height = 20, 5
	err := Run(ctx, terminal, func(context.Context, colorprofile.Profile) tea.Model { return s })
	if in, left := strings.Count(out.String(), "\x1b[?1049h"), strings.Count(out.String(), "\x1b[?1049l"); in != left || in > 1 {
		t.Errorf("the screen was entered %d times and left %d: %q", in, left, &out)
	}
	return err
}

func TestMessagesRunFromStartUntilDone(t *testing.T) {
	s := new(script)
	err := s.run(t.Context(), t, "a"+pasteStart+"q\x1b[A"+pasteEnd+"qbc", nil)
	if want := []tea.Msg{started{}, "a", Paste{Text: "q\x1b[A"}, "q"}; err != nil || !slices.Equal(s.got, want) {
		t.Errorf("got %v, %v", s.got, err)
	}
}

func TestKeysThatTheCallerHasReadComeFirst(t *testing.T) {
	for _, c := range [][2]string{{"a\x1b[Aq", ""}, {"a\x1b[", "Aq"}} {
		s := new(script)
		err := Run(t.Context(), Terminal{Typed: c[0], In: strings.NewReader(c[1]), Out: io.Discard}, func(context.Context, colorprofile.Profile) tea.Model { return s })
		if want := []tea.Msg{started{}, "a", "up", "q"}; err != nil || !slices.Equal(s.got, want) {
			t.Errorf("%q gave %v, %v", c, s.got, err)
		}
	}
}

func TestWakeThenTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	wake := make(chan struct{}, 1)
	wake <- struct{}{}
	s := &script{update: func(msg tea.Msg) tea.Cmd {
		if _, ok := msg.(Wake); ok {
			cancel()
		}
		return nil
	}}
	if err := s.run(ctx, t, "", wake); err != nil || !slices.Equal(s.got, []tea.Msg{started{}, Wake{}}) {
		t.Errorf("got %v, %v", s.got, err)
	}
}

func TestPanicsComeBackAsErrors(t *testing.T) {
	boom := func() tea.Msg { panic("boom") }
	for name, s := range map[string]*script{
		"update":   {update: func(tea.Msg) tea.Cmd { panic("boom") }},
		"view":     {view: func() { panic("boom") }},
		"command":  {update: func(tea.Msg) tea.Cmd { return boom }},
		"batch":    {update: func(tea.Msg) tea.Cmd { return tea.Batch(boom, boom) }},
		"sequence": {update: func(tea.Msg) tea.Cmd { return tea.Sequence(tea.ClearScreen, boom) }},
	} {
		if err := s.run(t.Context(), t, "", nil); err == nil || !strings.Contains(err.Error(), "crashed: boom") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestProfile(t *testing.T) {
	for env, want := range map[string]colorprofile.Profile{
		"TERM=xterm-256color":                     colorprofile.ANSI256,
		"TERM=xterm-256color NO_COLOR=":           colorprofile.ANSI256,
		"TERM=xterm-256color NO_COLOR=1":          colorprofile.ASCII,
		"TERM=xterm-256color NO_COLOR=please":     colorprofile.ASCII,
		"TERM=xterm-256color COLORTERM=truecolor": colorprofile.TrueColor,
		"TERM=dumb": colorprofile.ASCII,
	} {
		if got := ProfileOf(Terminal{Env: strings.Fields(env), Remote: true}); got != want {
			t.Errorf("%s: got %v, want %v", env, got, want)
		}
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("boom") }

func TestAPanicWhileReadingComesBackAsAnError(t *testing.T) {
	err := Run(t.Context(), Terminal{In: panickingReader{}, Out: io.Discard}, func(context.Context, colorprofile.Profile) tea.Model { return new(script) })
	if err == nil || !strings.Contains(err.Error(), "crashed: boom") {
		t.Errorf("got %v", err)
	}
}
