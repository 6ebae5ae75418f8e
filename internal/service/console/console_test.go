//go:build unix

package console

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/console/term"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/ttf"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type shop struct {
	*Console
	t       *testing.T
	dir     string
	saveErr error
	live    sync.Map
}

func newShop(t *testing.T, command string) *shop {
	t.Setenv("SHELL", "/bin/sh")
	t.Setenv("HOME", t.TempDir())
	s := &shop{t: t, dir: testkit.Must(filepath.EvalSymlinks(t.TempDir()))}
	s.Console = New(s, Options{Command: command, Ended: func(term.Run) {}})
	t.Cleanup(s.Close)
	return s
}

func (s *shop) Folder() (*folder.Folder, error)      { return folder.Open(s.dir) }
func (s *shop) Redact(text string) string            { return text }
func (s *shop) Subscribe(func(service.Event)) func() { return func() {} }

func (s *shop) Documents() (documents []service.Document) {
	if s.saveErr != nil {
		documents = append(documents, &servicetest.Document{State: service.Info{Edited: true}, Failure: s.saveErr})
	}
	for name, text := range s.live.Range {
		documents = append(documents, &servicetest.Document{State: service.Info{Abs: filepath.Join(s.dir, name.(string))}, Text: text.(string)})
	}
	return documents
}

type person struct {
	*Subscription
	term.View
	t       *testing.T
	answers []term.Answer
}

func (s *shop) subscription(site ttf.Site, role session.Role, watch term.Which) *person {
	p := &person{Subscription: s.Console.Subscribe(Person{Site: site, Name: "p" + string(rune('0'+site)), Role: role}), t: s.t}
	p.Do(term.Request{Verb: term.Watch, Which: watch, Width: 80, Height: 10})
	return p
}

func (p *person) until(what string, done func() bool) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), time.Minute)
	defer cancel()
	for !done() {
		u, err := p.Next(ctx)
		if err != nil {
			p.t.Fatalf("no %s in %+v\n%s\n%s", what, p.State, textOfScreen(p.Screens[term.Output]), textOfScreen(p.Screens[term.Shell]))
		}
		testkit.Check(p.Take(u))
		p.answers = append(p.answers, u.Answers...)
		p.Do(term.Request{Verb: term.Next})
	}
}

func (p *person) sees(which term.Which, text string) {
	p.t.Helper()
	p.until(text, func() bool { return strings.Contains(textOfScreen(p.Screens[which]), text) })
}

func (p *person) ask(req term.Request) term.Answer {
	p.t.Helper()
	p.answers = nil
	p.Do(req)
	p.until("answer", func() bool { return p.answers != nil })
	return p.answers[0]
}

func (p *person) refused(req term.Request, want string) {
	p.t.Helper()
	if got := p.ask(req).Error; !strings.Contains(got, want) {
		p.t.Errorf("%+v gives %q, want %q", req, got, want)
	}
}

func (p *person) run(verb term.Verb) term.Run {
	p.t.Helper()
	before := p.Run.Serial
	p.Do(term.Request{Verb: verb})
	p.until("end", func() bool { return (verb == term.Stop || p.Run.Serial > before) && p.Run.Phase != term.Running })
	return p.Run
}

func typed(text string) term.Request { return term.Request{Verb: term.Type, Text: text} }

func TestHowARunEnds(t *testing.T) {
	for command, want := range map[string]string{
		"test -t 1 && test -z \"$TTED_TOKEN\"": "", "exit 3": "exit status 3", "no-such-tool": "not found",
		"kill -SEGV $$": "crashed: segmentation fault", "sh -c 'kill -SEGV $$'; exit": "crashed: segmentation fault",
		"(trap '' HUP; sleep 600) & true": "",
	} {
		t.Setenv("TTED_TOKEN", "secret")
		run := newShop(t, command).subscription(2, session.Writer, term.Neither).run(term.Start)
		if !strings.Contains(run.Why, want) || (run.Phase == term.Passed) != (want == "") || run.By != "p2" {
			t.Errorf("%s ends as %+v, want %q", command, run, want)
		}
	}
}

func TestNothingRunsUnlessAllIsSaved(t *testing.T) {
	s := newShop(t, "touch ran")
	s.saveErr = errors.New("a.go has a clash")
	run := s.subscription(2, session.Writer, term.Output).run(term.Start)
	if _, err := os.Stat(filepath.Join(s.dir, "ran")); err == nil || run.Phase != term.NotRun || run.Why != s.saveErr.Error() {
		t.Errorf("it ended as %+v", run)
	}
}

func TestWhoMayRun(t *testing.T) {
	s := newShop(t, "")
	host, guest, viewer := s.subscription(1, session.Owner, term.Neither), s.subscription(2, session.Writer, term.Neither), s.subscription(3, session.Viewer, term.Neither)
	guest.refused(term.Request{Verb: term.Start}, "no command")
	guest.refused(term.Request{Verb: term.SetCommand, Text: "true"}, "only the host")
	host.Do(term.Request{Verb: term.SetCommand, Text: "sleep 600", On: true})
	guest.refused(term.Request{Verb: term.Restart}, "only the host")
	host.Do(term.Request{Verb: term.SetCommand, Text: "sleep 600"})
	viewer.refused(term.Request{Verb: term.Start}, "only view")
	guest.Do(term.Request{Verb: term.Start})
	host.refused(term.Request{Verb: term.Start}, "by p2 is still going")
	viewer.refused(term.Request{Verb: term.Stop}, "only view")
	if run := host.run(term.Stop); run.Phase != term.Stopped || run.Why != "stopped by p1" {
		t.Errorf("it ended as %+v", run)
	}
}

// Each child holds a pipe, which is read to its end only once all have gone.
func TestNoProcessIsLeft(t *testing.T) {
	for _, how := range []string{"stop", "restart", "quit"} {
		s := newShop(t, `test -e once && exit; touch once; exec 3>held; set -m
			(trap '' HUP TERM; sleep 600) & (setsid sleep 600 &); env -i sleep 600 & echo ready; wait`)
		testkit.Check(syscall.Mkfifo(filepath.Join(s.dir, "held"), 0o600))
		p := s.subscription(1, session.Owner, term.Output)
		p.Do(term.Request{Verb: term.Start})
		held := testkit.Must(os.Open(filepath.Join(s.dir, "held")))
		p.sees(term.Output, "ready")
		map[string]func(){"stop": func() { p.run(term.Stop) }, "restart": func() { p.run(term.Restart) }, "quit": s.Close}[how]()
		_ = held.SetDeadline(time.Now().Add(time.Minute))
		if _, err := io.ReadAll(held); err != nil {
			t.Errorf("after a %s: %v", how, err)
		}
		_ = held.Close()
	}
}

func TestAPlaceIsCarriedOverEdits(t *testing.T) {
	s := newShop(t, `printf '%076d a.go:2:6: x\n.env:1: x\nb.c:1:9\n' 0`)
	for name, text := range map[string]string{"a.go": "one\né = two\n", ".env": "x", "b.c": "\tthree\r\n"} {
		testkit.Check(os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o644))
	}
	p := s.subscription(2, session.Writer, term.Output)
	p.run(term.Start)
	s.live.Store("a.go", "zero\none\n\té = two\n")
	first := p.ask(term.Request{Verb: term.Locate, Spot: term.Position{Row: -1}, By: 1})
	want := term.Answer{
		Verb: term.Locate, Path: "a.go", Line: 3, Column: 6, Text: "\té = two", Nth: 1, Of: 2,
		Link: term.Link{From: term.Position{At: 77}, To: term.Position{Row: 1, At: 5}},
	}
	if first != want {
		t.Errorf("got %+v, want %+v", first, want)
	}
	if last := p.ask(term.Request{Verb: term.Locate, Spot: first.Link.From, By: -1}); last.Path != "b.c" || last.Column != 2 {
		t.Errorf("got %+v", last)
	}
}

func TestStepsPassARepeatedPlaceAndCountColumnsAsTheCompilerDoes(t *testing.T) {
	s := newShop(t, `printf 'a.c:1:8: error\na.c:1:8: note\nb.ts:1:8 - error\nc.rs:1:6\n'`)
	for name, text := range map[string]string{"a.c": "/*日本 x", "b.ts": "/*😀😀 x", "c.rs": "/*😀日 x"} {
		testkit.Check(os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o644))
	}
	p := s.subscription(2, session.Writer, term.Output)
	p.run(term.Start)
	at := term.Position{Row: -1}
	for _, step := range []struct{ by, nth int }{{1, 1}, {1, 3}, {-1, 2}, {-1, 4}} {
		got := p.ask(term.Request{Verb: term.Locate, Spot: at, By: step.by})
		if got.Nth != step.nth || got.Column != 6 {
			t.Errorf("%+v gives %+v", step, got)
		}
		at = got.Link.From
	}
}

func TestOnlyAGrantLetsAGuestType(t *testing.T) {
	s := newShop(t, "")
	host, guest, viewer := s.subscription(1, session.Owner, term.Shell), s.subscription(2, session.Writer, term.Shell), s.subscription(3, session.Viewer, term.Shell)
	grant := term.Request{Verb: term.Grant, Site: 2, On: true}
	guest.refused(term.Request{Verb: term.StartShell}, "only the host")
	host.Do(term.Request{Verb: term.StartShell})
	guest.refused(grant, "only the host")
	host.refused(term.Request{Verb: term.Grant, Site: 3, On: true}, "who may edit")
	for _, end := range []func(){
		func() { host.Do(term.Request{Verb: term.Grant, Site: 2}) },
		func() { s.SetRole(2, session.Viewer); s.SetRole(2, session.Writer) },
		func() { guest.Close(); guest = s.subscription(2, session.Writer, term.Shell) },
	} {
		host.Do(grant)
		viewer.until("grant", func() bool { return slices.Equal(viewer.Typists, []ttf.Site{2}) })
		guest.Do(typed("n=$n.\r"))
		end()
		viewer.until("end of it", func() bool { return viewer.Typists == nil })
		guest.refused(typed("n=wrong\r"), "only watch")
		guest.refused(term.Request{Verb: term.Paste, Text: "n=wrong\r"}, "only watch")
	}
	host.Do(typed("echo \"<$n>\"\r"))
	s.subscription(4, session.Viewer, term.Shell).sees(term.Shell, "<...>")
}

func TestTheShellFitsThoseWhoWatch(t *testing.T) {
	s := newShop(t, "")
	host, viewer := s.subscription(1, session.Owner, term.Shell), s.subscription(2, session.Viewer, term.Shell)
	host.Do(term.Request{Verb: term.StartShell})
	viewer.Do(term.Request{Verb: term.Watch, Which: term.Shell, Width: 1, Height: 8})
	host.Do(typed("stty size\r"))
	host.sees(term.Shell, "8 40|")
	viewer.Close()
	host.Do(typed("stty size; exit\r"))
	host.sees(term.Shell, "10 80|")
	host.until("end", func() bool { return !host.Shell })
}

func TestASlowGuestGetsTheLatestScreen(t *testing.T) {
	s := newShop(t, "seq 3000")
	slow := s.subscription(3, session.Viewer, term.Output)
	s.subscription(2, session.Writer, term.Neither).run(term.Start)
	u := testkit.Must(slow.Next(t.Context()))
	testkit.Check(slow.Take(u))
	if text := textOfScreen(slow.Screens[term.Output]); !strings.Contains(text, "|3000|") || len(text) > 2000 {
		t.Errorf("the first update gives %q", text)
	}
	slow.Do(term.Request{Verb: term.Next})
	slow.until("history", func() bool { return slow.Screens[term.Output].First == 0 })
}

func TestARunIsAnsweredAndTheAnswerIsNoOutput(t *testing.T) {
	s := newShop(t, `stty -icanon; printf '\033[5n'; answer=$(dd bs=1 count=4 2>/dev/null); echo "<${answer#?}>"`)
	p := s.subscription(1, session.Owner, term.Output)
	p.Do(term.Request{Verb: term.Start})
	p.sees(term.Output, ">")
	if got := p.Screens[term.Output].Row(0).Text; got != "<[0n>" {
		t.Errorf("it shows %q", got)
	}
}
