package workspace

import (
	"slices"

	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/session"
)

// Console returns the run and the shell.
func (o *Owned) Console() *term.View { return o.console.Console() }

// Command passes on a request. A run first saves the files of the other host, which its
// console does not wait for.
func (o *Owned) Command(r term.Request) {
	starts := r.Verb == term.Start || r.Verb == term.Restart
	unsavedElsewhere := func(l *Linked) bool { return l != o.console && l.hasUnsaved() }
	switch {
	case !starts || !slices.ContainsFunc(o.links, unsavedElsewhere):
		o.alone = o.alone && r.Verb != term.Locate
		o.console.Command(r)
	case o.starting == nil:
		o.starting = &r
		o.SaveAll()
	}
}

// pollConsole takes the result of a run's own SaveAll out of the events, and gives
// each place the path that the editor knows it by.
func (o *Owned) pollConsole(events *session.Events) {
	if o.starting != nil && len(events.SavedAll) > 0 {
		if err := events.SavedAll[0]; err != nil {
			events.Answers = append(events.Answers, term.Answer{Verb: o.starting.Verb, Error: "not run: " + err.Error()})
		} else {
			o.console.Command(*o.starting)
		}
		o.starting, events.SavedAll = nil, events.SavedAll[1:]
	}
	if o.called && o.console != o.named && slices.Contains(o.links, o.named) {
		o.named.link.PollConsole() // At a host of one file, nothing else runs the callbacks of calls.
	}
	for _, a := range o.console.link.PollConsole() {
		if a.Path != "" {
			a.Path = o.root.Show(o.runDir.Join(a.Path))
		}
		events.Answers = append(events.Answers, a)
	}
}

// Call goes to the host of what the command names, and never to that of the private files.
func (o *Owned) Call(r call.Request) call.Handle {
	if !slices.Contains(o.links, o.named) {
		return call.NoHost{}.Call(r)
	}
	o.called = true
	return o.named.Call(r)
}
