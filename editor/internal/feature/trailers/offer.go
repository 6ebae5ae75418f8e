package trailers

import (
	"fmt"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/loop"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/internal/text/trailer"
	"tted/keymap"
	"tted/ttf"
)

// maxMessage is how many characters of a message are read. More than that is the diff of git commit --verbose.
const maxMessage = 1 << 20

// offer is the trailers for a commit message. It takes no key but that of its action.
type offer struct {
	ui      *ui.UI
	message *doc.Doc

	ready            bool
	err              error
	lines, noAddress []string
	missing          int // This many lines were not in the message when it was last checked.
}

// startOffer starts looking for the co-authors. It returns nil unless the editor has opened on a commit message.
func startOffer(e *feature.Editor) *offer {
	finder, ok := e.Workspace.(api.CoAuthorFinder)
	d := e.Navigator.Pane().Doc()
	if !ok || !trailer.IsMessageFile(d.Status().File) {
		return nil
	}
	o := &offer{ui: e.UI, message: d}
	ctx := e.UI.Loop().Context()
	e.UI.Loop().Go(func() loop.Done {
		authors, err := finder.FindCoAuthors(ctx)
		return func() { o.found(authors, err) }
	})
	return o
}

func (o *offer) text() string {
	text := o.message.Text()
	return text.Slice(0, min(text.Len(), maxMessage))
}

func (o *offer) found(authors []api.CoAuthor, err error) {
	o.ready, o.err = true, err
	o.lines, o.noAddress = api.Trailers(authors)
	o.missing = len(trailer.Missing(o.text(), o.lines))
	var names []string
	for _, a := range authors {
		names = append(names, a.Name)
	}
	switch {
	case o.missing > 0:
		o.ui.Mention(fmt.Sprintf("%s adds Co-authored-by for the changes by %s", o.ui.Hint(keymap.CopyTrailers), session.Listed(names)))
	case len(o.noAddress) > 0:
		o.ui.Mention("there are changes by " + session.Listed(o.noAddress) + ", with no address to credit")
	}
}

// accept adds the trailers, and leaves the caret where the user is typing.
func (o *offer) accept(p *pane.Pane) {
	message := o.text()
	offset, text := trailer.Insert(message, o.lines)
	switch {
	case !o.ready:
		o.ui.Say("still looking for the co-authors; try again")
		return
	case o.err != nil:
		o.ui.Complain("cannot list the co-authors: %v", o.err)
		return
	case text == "" && len(o.lines) > 0:
		o.missing = 0
		o.ui.Say("the message credits them already")
		return
	case text == "":
		report(o.ui, "added", 0, o.noAddress)
		return
	}
	at, caret := buffer.Offset(ttf.Count(message[:offset])), p.Caret()
	op := p.Text().Plan(o.message.Session().Site(), buffer.Change{From: at, To: at, Text: text})
	if caret > at {
		caret += buffer.Offset(ttf.Count(text))
	}
	if err := p.Apply(edit.Result{Op: op, Selections: []buffer.Selection{p.Main()}}, pane.Alone); err != nil {
		o.ui.Complain("%v", err)
		return
	}
	p.Select(caret, caret)
	o.missing = 0
	report(o.ui, "added", len(trailer.Missing(message, o.lines)), o.noAddress)
}

// note keeps the offer on the status line until it is taken.
func (t *trailers) note(theme *ui.Theme, d *doc.Doc) []ui.Segment {
	if t.offer == nil || t.offer.message != d || t.offer.missing == 0 {
		return nil
	}
	text := t.UI.Hint(keymap.CopyTrailers) + " adds " + coAuthors(t.offer.missing)
	return []ui.Segment{{Piece: ui.Piece{Text: text, Pen: theme.Warn}}}
}

func coAuthors(count int) string {
	if count == 1 {
		return "1 co-author"
	}
	return fmt.Sprintf("%d co-authors", count)
}
