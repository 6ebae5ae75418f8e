// Package filter owns passing text through a command on the user's own machine.
package filter

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/shell"
	"tted/internal/text/merge"
	"tted/keymap"
)

const (
	// maxRuns is how many selections may be filtered at once. Each runs the command.
	maxRuns = 1000
	topic   = "filter"
)

// Filter runs one command at a time.
type Filter struct {
	ui      *ui.UI
	remote  bool // The user is a guest over SSH.
	last    string
	running doc.Job
}

// part is a stretch of text, and what the command made of it.
type part struct {
	at        buffer.Selection // This selection is in the snapshot. An empty one stands for the whole text.
	base, out string
}

// Register adds the action that filters.
func Register(e *feature.Editor) {
	f := &Filter{ui: e.UI, remote: e.Remote}
	e.Actions.Add(keymap.Filter, f.ask, action.NeedsFile, action.Local)
	e.Hooks.Progress.Add(func(*doc.Doc) doc.Progress {
		return doc.Progress{Text: ui.When(f.running.Running(), "running "+f.last)}
	})
	e.Hooks.Stop.Add(f.stop)
	e.Hooks.Closing.Add(f.stop)
}

func (f *Filter) stop(*doc.Doc) {
	stopped := f.running.Stop()
	if stopped {
		f.ui.Say("stopped %s; nothing has changed", f.last)
	}
}

func (f *Filter) ask(p *pane.Pane) {
	if f.remote {
		f.ui.Complain("a guest over SSH cannot run commands on the host; join with tted --join to filter")
		return
	}
	label := cmp.Or(ui.When(p.Input().Selecting(), "Filter the selection through"), "Filter the whole text through")
	prompt := &ui.Prompt{Label: label, Hint: "such as sort or gofmt", Accept: func(line string) {
		if strings.TrimSpace(line) != "" {
			f.last = line
			f.run(p, line)
		}
	}}
	f.ui.Ask(prompt)
	prompt.Suggest(f.last)
}

func (part part) in(text *buffer.Buffer) (from, to buffer.Offset) {
	if part.at.Anchor == part.at.Caret {
		return 0, text.Len()
	}
	return edit.Range(text, part.at)
}

func (f *Filter) run(p *pane.Pane, line string) {
	var parts []part
	for _, sel := range p.Input().Selections {
		if from, to := edit.Range(p.Text(), sel); from < to {
			parts = append(parts, part{at: sel})
		}
	}
	switch {
	case len(parts) > maxRuns:
		f.ui.Complain("that is over the limit of %d selections for a filter", maxRuns)
		return
	case parts == nil:
		parts = []part{{}}
	}
	f.ui.DropAlerts(topic)
	f.running.Start(p.Doc(), 0, func(r doc.JobInput) doc.Finish {
		err := pipeAll(r, line, parts)
		return func(old *doc.Snapshot) {
			if err != nil {
				f.ui.Alert(topic, fmt.Sprintf("%s failed, so nothing has changed: %v", line, err))
				return
			}
			for i := range parts {
				parts[i].at = old.Carry(parts[i].at)
			}
			f.apply(p, line, parts)
		}
	})
}

func pipeAll(r doc.JobInput, line string, parts []part) error {
	room := doc.MaxEdit
	for i := range parts {
		part := &parts[i]
		from, to := part.in(r.Text)
		if to-from > doc.MaxEdit {
			return fmt.Errorf("the text is over the limit of %d MiB; filter it in parts", doc.MaxEdit>>20)
		}
		part.base = untagged(r.Text.Slice(from, to))
		out, err := shell.Pipe(r.Ctx, line, strings.NewReader(toBytes(part.base)), room)
		if err != nil {
			return err
		}
		room -= len(out)
		part.out = fromBytes(out)
		if part.at.Anchor != part.at.Caret && !strings.HasSuffix(part.base, "\n") {
			part.out = strings.TrimSuffix(part.out, "\n") // The line goes on after the selection.
		}
	}
	return nil
}

// apply merges the output with what has been typed since the command began.
func (f *Filter) apply(p *pane.Pane, line string, parts []part) {
	clashes := 0
	plan := func(r doc.JobInput) iter.Seq[buffer.Change] {
		var all []buffer.Change
		for _, part := range parts {
			from, to := part.in(r.Text)
			live := buffer.New(untagged(r.Text.Slice(from, to)))
			result, found := merge.ThreeWay(buffer.New(part.base), live, buffer.New(part.out))
			clashes += len(found)
			for _, c := range merge.Changes(live, result) {
				all = append(all, buffer.Change{From: from + c.From, To: from + c.To, Text: c.Text})
			}
		}
		return slices.Values(all)
	}
	d := p.Doc()
	d.Bulk().Start(doc.Plan{From: d.Snapshot(), Size: d.Text().Len(), Was: p.Main(), Changes: plan, Done: func(made int, err error) {
		switch {
		case err != nil:
			editcmd.Report(f.ui, err)
		case clashes > 0:
			f.ui.Alert(topic, fmt.Sprintf("%s changed while %s ran, and stayed as typed; filter again", ui.Count(clashes, "part of the text", "parts of the text"), line))
		case made == 0:
			f.ui.Say("%s changed nothing", line)
		default:
			f.ui.Say("filtered through %s", line)
		}
	}})
}
