package grep

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/preview"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/replace"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/keymap"
)

// maxRows bounds what is taken from a host. It is above the host's own limits.
const maxRows = 4 * replace.MaxReviewed

// row is a change or, with refused, a file that cannot be changed.
type row struct {
	replace.Change
	path, refused string
	leftOut       bool
}

// review is a ui.Source of the changes that the host has planned, which the user applies or drops.
type review struct {
	*replacer
	list  *ui.List
	call  call.Handle
	scope string
	wait  *ui.Wait // Keys wait for the edit, so that an undo or a save comes after it.
	from  *doc.Doc // The edit is undone from this file.

	rows                    []row
	changes, files, refused int
	leftOut                 int
	ready, applying         bool
	percent                 int
	result                  *replace.Result
	err                     error
}

func (r *replacer) openReview(query search.Query, with string) {
	v := &review{replacer: r, scope: scope(query), from: r.Navigator.Pane().Doc()}
	v.list = &ui.List{Source: v, NoQuery: true, Click: v.toggle, Typed: v.typed, Keys: []ui.KeyHint{
		{Key: "Enter", Label: "applies"}, {Key: "Space", Label: "leaves out a change"},
		{Key: "F", Label: "a file"}, {Key: "A", Label: "all"}, {Key: r.UI.Hint(keymap.Close), Label: "cancels"},
	}}
	r.review = v
	r.UI.OpenList(v.list)
	if session.ListingHost(r.Workspace) == call.Caller(r.Workspace) {
		r.preview.Attach(v.list, func(i int) preview.Place { return preview.Place{Path: v.rows[i].path, Line: v.rows[i].Line} })
	} else {
		v.scope += ", only the files that you named"
	}
	request := replace.Review.Request(replace.Request{Query: query, With: with}, v.take, v.ended)
	request.AfterEdits = true
	v.call = r.Workspace.Call(request)
}

func (v *review) take(a replace.Answer) {
	v.percent, v.result = min(max(a.Percent, v.percent), 100), cmp.Or(a.Result, v.result)
	if v.ready || v.err != nil {
		return
	}
	v.ready = a.Ready
	if a.Refused != "" {
		v.refused++
		v.add(row{path: a.Path, refused: a.Refused})
	}
	if len(a.Changes) > 0 && (len(v.rows) == 0 || v.rows[len(v.rows)-1].path != a.Path) {
		v.files++
	}
	for _, change := range a.Changes {
		v.changes++
		v.add(row{Change: change, path: a.Path})
	}
}

// add ends the review if there is no room for a row, as what is not shown may not be applied.
func (v *review) add(r row) {
	if v.err != nil {
		return
	}
	size := hitBytes + len(r.path) + len(r.refused) + len(r.Before) + len(r.Old) + len(r.New) + len(r.After)
	err := v.UI.Loop().Quota().Grow(quota.Preview, size)
	if err == nil && len(v.rows) == maxRows {
		err = errors.New("over the limit of the list")
	}
	if err != nil {
		v.ended(fmt.Errorf("nothing was changed, as the changes would be %w; do it in parts", err))
		return
	}
	v.rows = append(v.rows, r)
}

// ended tells the user how the call has ended.
func (v *review) ended(err error) {
	v.err = cmp.Or(err, errors.New("the host gave no answer"))
	v.end()
	if v.applying {
		v.wait.End(v.result != nil && v.result.Receipt != nil)
	}
	switch result := v.result; {
	case result == nil && v.applying:
		v.UI.Alert("replace", "the host did not say whether it replaced the text, so check the files: "+v.err.Error())
	case result == nil:
		v.UI.AlertError("replace", v.err)
	case result.Refused != "":
		v.UI.Alert("replace", result.Refused)
	case result.Stopped:
		v.UI.Say("stopped; nothing was changed")
	case result.Receipt == nil:
		v.UI.Say("nothing was changed: the new text is the same as the old")
	default:
		editcmd.Record(v.Editor, v.from, result.Receipt)
		files := ui.Count(result.Receipt.Files, "file", "files") + ui.When(v.refused > 0, fmt.Sprintf(" (%d refused)", v.refused))
		v.UI.Say("replaced %d in %s; %s saves all, %s undoes", result.Count, files, v.UI.Hint(keymap.SaveAll), v.UI.Hint(keymap.Undo))
	}
}

// end lets go of the call and the list.
func (v *review) end() {
	if v.call != nil {
		v.call.Cancel()
	}
	v.UI.Remove(v.list)
	v.UI.Loop().Quota().Note(quota.Preview, 0)
	v.rows, v.review = nil, nil
}

// stop asks the host to give up. It changes every file or none, and still answers.
func (v *review) stop() { v.call.Send(call.Pack(replace.Request{Stop: true})) }

// Title counts the changes. It and the exported methods below make a ui.Source.
func (v *review) Title() string {
	found := ui.Count(v.changes, "change", "changes") + " in " + ui.Count(v.files, "file", "files")
	switch {
	case !v.ready:
		return found + " so far…"
	case len(v.rows) == 0:
		return "no match in this exact case" + v.scope
	}
	return found + ui.When(v.leftOut > 0, fmt.Sprintf(", %d left out", v.leftOut)) +
		ui.When(v.refused > 0, fmt.Sprintf(", %d refused", v.refused)) + v.scope + ", exact case"
}

// Len counts the rows.
func (v *review) Len() int { return len(v.rows) }

// Row shows the old text and the new in their line. A change that is left out shows only the old.
func (v *review) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	r := v.rows[i]
	path := p.Tail(r.path, p.Width/3)
	if r.refused != "" {
		return []ui.Piece{{Text: " !  " + path + "  ", Pen: p.Theme.Dim}, {Text: "left out: " + r.refused, Pen: p.Theme.Strong}}, nil
	}
	visible := strings.NewReplacer("\t", " ", "\n", "↵").Replace
	box, change := ui.Piece{Text: "[ ] "}, []ui.Piece{{Text: visible(r.Old), Pen: p.Theme.Dim}}
	if !r.leftOut {
		box.Text = "[x] "
		change = []ui.Piece{
			{Text: p.Fit(visible(r.Old), p.Width/4), Pen: p.Theme.Removed.Word}, {Text: "→", Pen: p.Theme.Dim},
			{Text: visible(r.New), Pen: p.Theme.Added.Word},
		}
	}
	left = []ui.Piece{box, {Text: fmt.Sprintf("%s:%d  ", path, r.Line), Pen: p.Theme.Dim}}
	room := max(p.Width-p.Measure(left...)-p.Measure(change...), 0)
	room = max(room*2/3, room-p.Measure(ui.Piece{Text: r.After}), 1)
	left = append(left, ui.Piece{Text: p.Tail(strings.TrimLeft(visible(r.Before), " "), room)})
	return append(append(left, change...), ui.Piece{Text: visible(r.After)}), nil
}

// typed takes the keys that leave changes out, or bring them back.
func (v *review) typed(text string) {
	if len(v.rows) == 0 {
		return
	}
	i := v.list.Chosen()
	switch chosen := v.rows[i]; strings.ToLower(text) {
	case " ":
		v.toggle(i)
		v.list.Choose(i + 1)
	case "f":
		v.toggleAll(func(r row) bool { return r.path == chosen.path })
	case "a":
		v.toggleAll(func(row) bool { return true })
	}
}

func (v *review) toggle(i int) { v.leaveOut(i, !v.rows[i].leftOut) }

// toggleAll leaves some rows out or, if they all are already, brings them back.
func (v *review) toggleAll(among func(row) bool) {
	anyIn := false
	for _, r := range v.rows {
		anyIn = anyIn || among(r) && r.refused == "" && !r.leftOut
	}
	for i, r := range v.rows {
		if among(r) {
			v.leaveOut(i, anyIn)
		}
	}
}

func (v *review) leaveOut(i int, out bool) {
	r := &v.rows[i]
	if r.refused != "" || r.leftOut == out {
		return
	}
	r.leftOut = out
	if out {
		v.leftOut++
	} else {
		v.leftOut--
	}
}

// Accept applies the changes that are not left out, once the list has them all.
func (v *review) Accept(int) {
	if !v.ready {
		return
	}
	if v.leftOut == v.changes {
		v.end()
		v.UI.Complain("nothing was changed")
		return
	}
	request := replace.Request{Apply: true, LeftOut: make([]byte, (v.changes+7)/8)}
	i := 0
	for _, r := range v.rows {
		if r.leftOut {
			request.LeftOut[i/8] |= 1 << (i % 8)
		}
		if r.refused == "" {
			i++
		}
	}
	v.applying, v.wait = true, v.UI.TypeAhead().Await("replacing")
	v.UI.Show(nil)
	v.call.SendAfterEdits(call.Pack(request), v.ended)
}

// Cancel drops the changes.
func (v *review) Cancel() { v.end() }

// Changed is never called, as the list has no query.
func (*review) Changed(string) {}

// Action takes none.
func (*review) Action(keymap.Action) bool { return false }
