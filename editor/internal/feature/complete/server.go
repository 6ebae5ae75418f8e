package complete

import (
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/keymap"
)

const (
	// maxLead is how many characters before the word a choice may replace.
	maxLead = 256
	// maxName is the most bytes of a label that are matched and drawn.
	maxName = 256
)

// serverSource is the state of a popup's questions to the server.
type serverSource struct {
	active  bool
	trigger string // This character set the popup off, if one did.

	list, details *language.Pending
	stem          string // The latest list was asked for with this stem.
	answered      bool
	incomplete    bool
	resolving     *choice
	bases         []*doc.Snapshot // The choices' extra edits are placed in these.
}

func (s *serverSource) stop() {
	s.list.Cancel()
	s.details.Cancel()
	s.release()
}

func (s *serverSource) release() {
	for _, base := range s.bases {
		base.Release()
	}
	s.bases = nil
}

func (o *popup) useServer(trigger string) { o.source.active, o.source.trigger = true, trigger }

// askServer asks for what the popup lacks: a list for the present stem, or the chosen one's details.
func (o *popup) askServer() {
	s := &o.source
	if !s.active || s.list.Active() {
		return
	}
	// A server that is still loading may call a short list complete, so one with no match is not trusted.
	outdated := s.stem != o.stem && (s.incomplete || o.current() == nil)
	if !s.answered || outdated || !strings.HasPrefix(o.stem, s.stem) {
		o.askForList()
	} else if c := o.current(); c != nil && c.Partial && c != s.resolving {
		o.askForDetails(c)
	}
}

func (o *popup) askForList() {
	s, req := &o.source, api.Request{Kind: api.Complete}
	if o.stem == "" {
		req.Text = s.trigger
	}
	s.stem, s.answered = o.stem, true
	s.details.Cancel()
	s.list = o.owner.client.Send(o.pane, req, func(answer api.Answer, err error) {
		s.incomplete = answer.Incomplete || answer.Cut
		o.owner.whenLocated(o.pane.Doc(), answer.Completions, func() {
			if o.owner.popup == o {
				o.takeList(answer.Completions, err)
			}
		})
	})
}

func (o *popup) takeList(completions []api.Completion, err error) {
	s := &o.source
	s.release()
	s.bases = append(s.bases, o.pane.Doc().Snapshot())
	var choices []*choice
	for _, completion := range completions {
		if c, ok := o.choiceOf(completion); ok {
			choices = append(choices, c)
		}
	}
	first := o.choices == nil
	o.offer(choices)
	if !o.asked || !first || o.current() != nil {
		return
	}
	// The user has asked, and the server has nothing, as in a comment.
	s.active = false
	o.offer(words(o.pane))
	if o.current() != nil {
		return
	}
	o.owner.close()
	if err != nil {
		o.owner.UI.Complain("%v", err)
	} else {
		o.owner.UI.Decline("nothing to complete here")
	}
}

// choiceOf places a completion in the text. It reports false if it is not for this word.
func (o *popup) choiceOf(completion api.Completion) (*choice, bool) {
	d, start := o.pane.Doc(), o.start()
	place, state := language.Locate(d, completion.Edit.Range)
	from, to := edit.Range(d.Text(), place)
	if state != session.Found || from > o.pane.Caret() || from < start-maxLead {
		return nil, false
	}
	c := &choice{Completion: completion}
	c.Label, c.Filter, c.Edit.Text = shorten(c.Label), shorten(c.Filter), insertable(c.Edit.Text)
	if from > start {
		kept := d.Text().Slice(start, from)
		c.Filter, c.Edit.Text = kept+c.filter(), kept+c.Edit.Text
	} else if from < to {
		c.lead = d.Text().Slice(from, start)
	}
	var ok bool
	c.extras, ok = extrasOf(d, o.source.bases[0], completion)
	return c, ok && !strings.Contains(c.lead, "\n")
}

func shorten(name string) string { return strings.ToValidUTF8(name[:min(len(name), maxName)], "") }

// extrasOf places a completion's extra edits in base, which is the present text.
func extrasOf(d *doc.Doc, base *doc.Snapshot, completion api.Completion) (extras []extraEdit, ok bool) {
	for _, extra := range completion.Extra {
		place, state := language.Locate(d, extra.Range)
		if state != session.Found {
			return nil, false
		}
		extras = append(extras, extraEdit{base, place, extra.Range.To - extra.Range.From, insertable(extra.Text)})
	}
	return extras, true
}

// whenLocated calls do once d has had the edits that some completions were made after.
func (c *completer) whenLocated(d *doc.Doc, completions []api.Completion, do func()) {
	var latest api.Range
	for _, completion := range completions {
		latest.Seq = max(latest.Seq, completion.Edit.Range.Seq)
		for _, extra := range completion.Extra {
			latest.Seq = max(latest.Seq, extra.Range.Seq)
		}
	}
	c.waiting = append(c.waiting, func() bool {
		if !slices.Contains(c.Tabs.Docs(), d) {
			return true
		}
		if _, state := language.Locate(d, latest); state == session.NotYet {
			return false
		}
		do()
		return true
	})
}

// resolve asks for a choice in full. It calls done only if there is an answer.
func (c *completer) resolve(p *pane.Pane, id uint64, done func(api.Completion)) *language.Pending {
	return c.client.Send(p, api.Request{Kind: api.Resolve, ID: id}, func(answer api.Answer, err error) {
		if err == nil && len(answer.Completions) == 1 {
			c.whenLocated(p.Doc(), answer.Completions, func() { done(answer.Completions[0]) })
		}
	})
}

func (o *popup) askForDetails(c *choice) {
	s, d := &o.source, o.pane.Doc()
	s.resolving = c
	s.details.Cancel()
	s.details = o.owner.resolve(o.pane, c.ID, func(full api.Completion) {
		if o.owner.popup != o {
			return
		}
		base := d.Snapshot()
		s.bases = append(s.bases, base)
		if extras, ok := extrasOf(d, base, full); ok {
			c.Detail, c.Documentation, c.extras, c.Partial = full.Detail, full.Documentation, extras, false
		}
	})
}

// finishLater makes the extra edits of a choice that was accepted before they were known.
// They join its step of undo, unless the user has edited since.
func (c *completer) finishLater(p *pane.Pane, accepted *choice) {
	d := p.Doc()
	edits := d.OwnEdits()
	c.resolve(p, accepted.ID, func(full api.Completion) {
		if c.UI.Repeats(keymap.Undo) {
			return // The user has taken the completion back.
		}
		base := d.Snapshot()
		defer base.Release()
		if extras, ok := extrasOf(d, base, full); ok {
			applyExtras(c.UI, p, extras, edits == d.OwnEdits())
		}
	})
}
