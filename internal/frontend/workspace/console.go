package workspace

import (
	"path/filepath"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/console"
	"tted/internal/service/console/term"
	"tted/internal/session"
)

// bench is the run and the shell of someone who edits named files alone. No host has
// all of their files, and any host ends when its file is closed.
type bench struct {
	errands *errands
	dir     root
	live    func() map[string]*buffer.Buffer // on the editor's goroutine
	console *console.Console
	orders  chan term.Request

	view    term.View
	answers []term.Answer
}

func newBench(e *errands, dir root, command string, live func() map[string]*buffer.Buffer) *bench {
	b := &bench{errands: e, dir: dir, live: live, orders: make(chan term.Request, 1<<10)}
	b.view.Command = command
	return b
}

// begin waits for the first order, so that an editor starts with none of this.
func (b *bench) begin() {
	b.console = console.New(b, console.Options{Command: b.view.Command, Ended: func(term.Run) {}})
	e, seat := b.errands, b.console.Subscribe(console.Person{Name: "you", Role: session.Owner})
	e.running.Go(func() {
		defer b.console.Close()
		for {
			select {
			case o := <-b.orders:
				seat.Do(o)
			case <-e.ctx.Done():
				return
			}
		}
	})
	e.running.Go(func() {
		for {
			update, err := seat.Next(e.ctx)
			if err != nil {
				return
			}
			e.post(func() {
				_ = b.view.Take(update) // it was made in this process
				b.answers = append(b.answers, update.Answers...)
				seat.Do(term.Request{Verb: term.Next})
			})
		}
	})
}

func (b *bench) command(o term.Request) {
	if b.console == nil {
		b.begin()
	}
	select {
	case b.orders <- o:
	default:
		b.answers = append(b.answers, term.Answer{Verb: o.Verb, Error: "that was left out: the terminal is not keeping up"})
	}
}

// Folder, Subscribe and Documents make a console.Project. The files have been saved by now.
func (b *bench) Folder() (*folder.Folder, error)      { return folder.Open(string(b.dir)) }
func (b *bench) Subscribe(func(service.Event)) func() { return func() {} }

func (b *bench) Redact(text string) string { return text }

func (b *bench) Documents() (documents []service.Document) {
	got := make(chan map[string]*buffer.Buffer, 1)
	b.errands.post(func() { got <- b.live() })
	select {
	case live := <-got:
		for abs, text := range live {
			documents = append(documents, savedText{abs, text})
		}
	case <-b.errands.ctx.Done():
	}
	return documents
}

// savedText is an open file that needs no saving.
type savedText struct {
	abs  string
	text *buffer.Buffer
}

func (t savedText) Info() service.Info         { return service.Info{Abs: t.abs} }
func (t savedText) Snapshot() *buffer.Buffer   { return t.text }
func (savedText) MayChange(session.Role) error { return nil }
func (savedText) Save(service.Person) error    { return nil }

// consoleDir returns the folder that commands run in, and that their places start from.
func (o *Owned) consoleDir(named []string) root {
	switch {
	case o.folder != nil:
		return root(o.folder.Dir())
	case named != nil:
		return root(filepath.Dir(named[0]))
	}
	return o.root
}

// Console returns the run and the shell.
func (o *Owned) Console() *term.View {
	if o.bench != nil {
		return &o.bench.view
	}
	return o.shared.Console()
}

// Command passes on an order. A run first saves the files that its console cannot.
func (o *Owned) Command(order term.Request) {
	private := slices.ContainsFunc(o.private.open, func(s *single) bool { return s.Status().Modified })
	if starts := order.Verb == term.Start || order.Verb == term.Restart; !starts || !private && o.bench == nil {
		o.command(order)
	} else if o.starting == nil {
		o.starting = &order
		o.SaveAll()
	}
}

func (o *Owned) command(order term.Request) {
	o.alone = o.alone && order.Verb != term.Locate
	if o.bench != nil {
		o.bench.command(order)
	} else {
		o.shared.Command(order)
	}
}

// pollConsole takes the result of a run's own SaveAll out of the events, and gives
// each place the path that the editor knows it by.
func (o *Owned) pollConsole(events *session.Events) {
	if o.starting != nil && len(events.SavedAll) > 0 {
		if err := events.SavedAll[0]; err != nil {
			events.Answers = append(events.Answers, term.Answer{Verb: o.starting.Verb, Error: "not run: " + err.Error()})
		} else {
			o.command(*o.starting)
		}
		o.starting, events.SavedAll = nil, events.SavedAll[1:]
	}
	if o.bench != nil {
		events.Answers, o.bench.answers = append(events.Answers, o.bench.answers...), nil
	}
	for i, a := range events.Answers {
		if a.Path != "" {
			events.Answers[i].Path = o.root.show(o.runsIn.join(a.Path))
		}
	}
}
