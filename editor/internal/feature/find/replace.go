package find

import (
	"iter"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/search"
	"tted/editor/internal/ui"
)

// replacement is one pass over the file, from where the search began. It finds its
// matches in a snapshot, so a replacement can neither make a match nor hide one.
type replacement struct {
	*interaction
	remaining
	with     func(*buffer.Buffer, search.Match) string
	base     *doc.Snapshot
	question *ui.Question
	asked    *search.Match // The user is being asked about this match. It is nil during a search.
	made     int
	offered  bool // There has been a match to ask about.
}

// remaining says which matches a replacement has yet to reach, in its snapshot's positions.
type remaining struct {
	from, to buffer.Offset // The replacement began with this selection.
	next     buffer.Offset
	wrapped  bool
	within   bool // Only matches inside that selection count.
}

func (c remaining) includes(text *buffer.Buffer, m search.Match) bool {
	ahead, early := m.From >= c.next, m.From < c.from
	if c.within { // A match at the start of a line of which nothing is selected is left out.
		return ahead && m.To <= c.to && (m.From < c.to || c.to > text.LineStart(text.LineOf(c.to)))
	}
	return ahead && early || !c.wrapped && (ahead || early)
}

func (f *Finder) openReplace(p *pane.Pane) {
	from, to := p.Selected()
	label, within := "Replace", p.Text().LineOf(from) < p.Text().LineOf(to)
	if within {
		label = "In the selection, replace"
	}
	f.ask(p, label, func(d *interaction) {
		prompt := &ui.Prompt{Label: "Replace " + f.text + " with", Tabs: true, History: f.replacements, Hint: ui.When(f.regex, `$1 is a group, \n a new line`)}
		prompt.Accept = func(text string) {
			f.replacements.Add(text)
			d.startReplacement(f.pattern.Replacer(text), within)
		}
		d.layer = prompt
		f.ui.Ask(prompt)
		prompt.Suggest(f.replacements.Last())
	})
}

func (d *interaction) startReplacement(with func(*buffer.Buffer, search.Match) string, within bool) {
	from, to := d.origin.Range()
	r := &replacement{interaction: d, remaining: remaining{from: from, to: to, next: from, within: within}, with: with, base: d.pane.Doc().Snapshot()}
	whenShown := func(answer func()) func() {
		return func() {
			d.finder.ui.Show(r.question)
			if r.base.Lost() {
				r.end()
			} else if r.asked != nil {
				answer()
			}
		}
	}
	r.question = &ui.Question{Text: "Replace this?", Cancel: r.end, Choices: []ui.Choice{
		{Key: 'y', Label: "yes", Do: whenShown(r.replace)}, {Key: 'n', Label: "no", Do: whenShown(r.skip)}, {Key: 'a', Label: "all", Do: r.replaceAll},
	}}
	d.replacement, d.layer = r, r.question
	// The question opens at once, so that an answer typed during a long
	// search does not land in the text.
	d.finder.ui.Show(r.question)
	r.offer()
}

func (r *replacement) release() {
	if r != nil && r.base != nil {
		r.base.Release()
	}
}

func (r *replacement) end() {
	r.finder.ui.Show(nil)
	r.finder.Hide()
	r.finder.locating.Stop()
	r.report(0, nil)
}

func (r *replacement) report(more int, err error) {
	r.finder.ui.Say("replaced %s", ui.Count(r.made+more, "match", "matches"))
	editcmd.Report(r.finder.ui, err)
}

// offer asks about the next match.
func (r *replacement) offer() {
	r.asked = nil
	pattern, text, next := r.finder.pattern, r.base.Text(), r.next
	r.finder.seek(r.pane, func(job doc.JobInput) doc.Finish {
		job.Text = text
		match, ok := scan(pattern, job).Next(job.Ctx, next)
		return func(*doc.Snapshot) {
			if r.finder.ui.Dialog() != r.layer {
				return
			}
			if !ok || !r.includes(text, match) {
				r.end()
				if !r.offered {
					r.finder.ui.Decline("no match for %s", r.finder.text)
				}
				return
			}
			r.offered = true
			r.wrapped = r.wrapped || match.From < next
			r.next, r.asked = match.From, &match
			r.pane.Show(r.live(match))
		}
	})
}

func (r *replacement) live(m search.Match) buffer.Selection {
	return r.base.Carry(edit.Select(r.base.Text(), m.From, m.To))
}

func (r *replacement) skip() {
	r.next = max(r.asked.To, r.asked.From+1)
	r.offer()
}

func (r *replacement) replace() {
	match, d := *r.asked, r.pane.Doc()
	old, text := r.base.Text(), d.Text()
	from, to := edit.Range(text, r.live(match))
	if to-from != match.To-match.From || text.Slice(from, to) != old.Slice(match.From, match.To) {
		r.refreshSnapshot()
		r.offer()
		r.finder.ui.Complain("someone changed that text, so it was left")
		return
	}
	op := text.Plan(d.Session().Site(), buffer.Change{From: from, To: to, Text: r.with(old, match)})
	if err := d.Apply(op, r.pane.Main(), false); err != nil {
		r.finder.ui.Show(nil)
		editcmd.Report(r.finder.ui, err)
		return
	}
	r.made++
	r.skip()
}

// refreshSnapshot goes on from the text as it is now.
func (r *replacement) refreshSnapshot() {
	old, d := r.base, r.pane.Doc()
	now := func(at *buffer.Offset) {
		p := old.Carry(edit.CaretAt(old.Text().ToModel(*at))).Caret
		*at = d.Text().ToView(p)
	}
	now(&r.from)
	now(&r.to)
	now(&r.next)
	old.Release()
	r.base = d.Snapshot()
}

// replaceAll replaces the matches that have not been reached yet.
func (r *replacement) replaceAll() {
	if r.base.Lost() {
		r.end()
		return
	}
	f, p := r.finder, r.pane
	pattern, remaining, with, base := f.pattern, r.remaining, r.with, r.base
	f.locating.Stop()
	f.Hide()
	p.MoveTo(p.Text().ToView(base.Carry(edit.CaretAt(base.Text().ToModel(r.next))).Caret))
	r.base = nil
	changes := func(job doc.JobInput) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			for m := range scan(pattern, job).All(job.Ctx) {
				if remaining.includes(job.Text, m) && !yield(buffer.Change{From: m.From, To: m.To, Text: with(job.Text, m)}) {
					return
				}
			}
		}
	}
	p.Doc().Bulk().Start(doc.Plan{From: base, Size: base.Text().Len(), Was: p.Main(), Changes: changes, Done: r.report})
}
