// Package find owns finding places in a pane: the current search and its prompt,
// replacing, and going to a line or a bracket.
package find

import (
	"fmt"
	"sync/atomic"
	"time"

	"tted/buffer"
	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/search"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// Finder holds the current search.
type Finder struct {
	ui      *ui.UI
	text    string
	regex   bool
	words   bool            // The text came from a search of the project for whole words.
	pattern *search.Pattern // This is nil if text is empty or does not compile.
	problem string
	shown   bool // Matches are being marked and counted.

	patterns, replacements ui.History

	interaction *interaction
	cutShort    atomic.Pointer[string] // This says why a scan stopped early. Any goroutine may set it.

	locating doc.Job
	searched *pane.Pane // The locating job is for this pane.
	moves    int        // This was the pane's Moves when the job began.

	counting  doc.Job
	counted   countKey
	countText string
}

// countKey is what a count depends on.
type countKey struct {
	pattern *search.Pattern
	doc     *doc.Doc
	version int
	sel     buffer.Selection
}

// Register adds the actions that find, and marks and counts the matches.
func Register(e *feature.Editor) {
	f := &Finder{ui: e.UI}
	e.Actions.Add(keymap.Find, func(p *pane.Pane) { f.ask(p, "Find", nil) }, action.NeedsFile)
	e.Actions.Add(keymap.FindNext, func(p *pane.Pane) { f.step(p, true) })
	e.Actions.Add(keymap.FindPrevious, func(p *pane.Pane) { f.step(p, false) })
	e.Actions.Add(keymap.Replace, f.openReplace, action.NeedsFile)
	e.Actions.Add(keymap.Regex, func(*pane.Pane) { f.switchRegex() })
	e.Actions.Add(keymap.GoToLine, func(p *pane.Pane) { askLine(e.UI, p) }, action.NeedsFile)
	e.Actions.Add(keymap.Bracket, func(p *pane.Pane) { jumpToBracket(e.UI, p) })

	e.SetFind = func(text string, regex, wholeWords bool) {
		f.regex, f.words = regex, wholeWords
		f.set(text)
		f.remember()
		f.Hide()
	}

	e.Panes.Highlighters = append(e.Panes.Highlighters, f.highlights)
	stop := func(*doc.Doc) { f.locating.Stop() }
	e.Hooks.Stop.Add(stop)
	e.Hooks.Closing.Add(stop)
	e.Hooks.Progress.Add(f.Progress)
	e.Hooks.Settle.Add(func() { f.Settle(e.Navigator.Pane()) })
	e.Hooks.Escape.Add(func(*pane.Pane) bool {
		f.Hide()
		return false
	})
	e.Hooks.Notes.Add(func(theme *ui.Theme, _ *doc.Doc) []ui.Segment {
		return []ui.Segment{{Rank: ui.RankResult, Piece: ui.Piece{Text: ui.When(f.shown, f.countText), Pen: theme.Strong}}}
	})
}

func (f *Finder) set(text string) {
	f.counting.Stop()
	f.locating.Stop()
	f.text, f.pattern, f.problem, f.countText, f.shown = text, nil, "", "", true
	if pattern, err := f.compile(text); err != nil {
		f.problem = err.Error()
	} else if text != "" {
		f.pattern = pattern
	}
}

func (f *Finder) remember() {
	if f.text != "" {
		f.patterns.Add(f.text)
	}
}

func (f *Finder) switchRegex() {
	f.regex = !f.regex
	f.set(f.text)
	f.ui.Say("regular expressions are %s", map[bool]string{false: "off", true: "on"}[f.regex])
}

// Hide stops marking and counting matches.
func (f *Finder) Hide() {
	f.counting.Stop()
	f.shown, f.countText, f.counted = false, "", countKey{}
}

// Progress says how far a long search is, or is empty.
func (f *Finder) Progress(*doc.Doc) doc.Progress {
	if !f.locating.Running() {
		return doc.Progress{}
	}
	return doc.PercentDone("searching", int(f.locating.Percent()))
}

// highlights marks the matches in and near a range.
func (f *Finder) highlights(theme *ui.Theme, d *doc.Doc, from, to buffer.Offset) (marked []pane.Highlight) {
	if !f.shown || f.pattern == nil {
		return nil
	}
	const margin = 1 << 10
	text := d.Text()
	start, end := text.LineStart(text.LineOf(from)), text.LineStart(text.LineOf(to)+1)
	for _, match := range f.pattern.In(text, max(start, from-margin), min(end, to+margin)) {
		marked = append(marked, pane.Highlight{From: match.From, To: match.To, Pen: theme.Match})
	}
	return marked
}

func scan(pattern *search.Pattern, r doc.JobInput) search.Scan {
	return search.Scan{Pattern: pattern, Doc: r.Text, Progress: r.Reached}
}

// seek starts a search that the user waits for. It ends if they move.
func (f *Finder) seek(p *pane.Pane, work doc.Work) {
	f.searched, f.moves = p, p.Moves()
	f.locating.Await(p.Doc(), p.Text().Len(), work)
}

// locate finds the next match from a position, or the one before it, and passes
// it to found as a selection.
func (f *Finder) locate(p *pane.Pane, from buffer.Offset, forward bool, found func(sel buffer.Selection, ok bool)) {
	pattern := f.pattern
	f.seek(p, func(r doc.JobInput) doc.Finish {
		step := scan(pattern, r).Previous
		if forward {
			step = scan(pattern, r).Next
		}
		match, ok := step(r.Ctx, from)
		sel := edit.Select(r.Text, match.From, match.To)
		return func(old *doc.Snapshot) { found(old.Carry(sel), ok) }
	})
}

func (f *Finder) step(p *pane.Pane, forward bool) {
	asking := f.ui.Dialog() != nil
	if f.pattern == nil {
		if !asking {
			f.ask(p, "Find", nil)
		}
		return
	}
	f.shown = true
	from, to := p.Selected()
	if forward && from < to {
		from = to
	} else if forward && (asking || f.ui.Repeats(keymap.FindNext)) {
		from++ // This steps past a match of no length.
	}
	f.locate(p, from, forward, func(match buffer.Selection, ok bool) {
		if !ok {
			f.ui.Decline("no match for %s", f.text)
			return
		}
		if start, _ := edit.Range(p.Text(), match); (start < from) == forward {
			f.ui.Say("went round the end of the file")
		}
		p.Show(match)
	})
}

// Settle keeps the search up with the pane that has the focus.
func (f *Finder) Settle(p *pane.Pane) {
	f.tellIfCutShort()
	if f.searched != p || f.moves != p.Moves() {
		f.locating.Stop()
	}
	if f.interaction != nil && f.interaction.layer != f.ui.Dialog() {
		f.endInteraction()
	}
	key := countKey{f.pattern, p.Doc(), p.Doc().Version(), p.Main()}
	if f.countText == "no matches" && f.counted != key && f.ui.Dialog() == nil {
		f.Hide() // The user has gone on from a search that found nothing.
	}
	if f.shown && f.pattern != nil && f.counted != key && !f.counting.Running() && !f.locating.Running() {
		f.counted = key
		f.recount(p)
	}
}

func (f *Finder) recount(p *pane.Pane) {
	// A long text is counted again only once things have been still for a while.
	delay := time.Duration(p.Text().Size()) * time.Second / (100 << 20)
	if f.countText == "" {
		delay, f.countText = 0, "counting…"
	}
	pattern := f.pattern
	from, to := p.Selected()
	f.counting.Start(p.Doc(), delay, func(r doc.JobInput) doc.Finish {
		var total, index int
		for match := range scan(pattern, r).All(r.Ctx) {
			total++
			if match.From == from && match.To == to {
				index = total
			}
		}
		return func(*doc.Snapshot) {
			f.countText = ui.Count(total, "match", "matches")
			if index > 0 {
				f.countText = fmt.Sprintf("%d of %d", index, total)
			}
		}
	})
}
