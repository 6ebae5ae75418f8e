package changes

import (
	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/keymap"
)

// markLines returns a mark on the lines between two positions. It must be released.
func markLines(d *doc.Doc, from, to buffer.Offset) *doc.Mark {
	text := d.Text()
	if from < to && to == text.LineStart(text.LineOf(to)) { // A selection that ends at a line's start leaves that line out.
		to--
	}
	return d.Mark(edit.Select(text, from, to))
}

// rangeOf returns a mark as the host knows it. A call that waits for the user's edits takes it in Begin.
func (f *file) rangeOf(lines *doc.Mark) *api.Range {
	var r api.Range
	r.Seq, r.From = f.versions.Anchor(lines.Get().Anchor)
	_, r.To = f.versions.Anchor(lines.Get().Caret)
	return &r
}

// revert has the host put back the old lines of the change at the caret, or only of the selected lines.
func (t *tracker) revert(p *pane.Pane) {
	d, f := p.Doc(), t.usable(p)
	switch {
	case f == nil:
		return
	case d.Status().Role < session.Writer:
		t.UI.Complain("you can only view; ask the host to let you edit")
		return
	case d.Status().Holding:
		t.UI.Complain("the host cannot see the edits that you are holding; %s publishes them", t.UI.Hint(keymap.Hold))
		return
	}
	from, to := p.Selected()
	lines, host := markLines(d, from, to), f.host
	finish := d.History().AwaitHost("revert") // An undo that follows at once waits, and so takes back this edit.
	var answer api.Reverted
	receiver := api.Revert.Receive(func(a api.Reverted) (func(), error) { return func() { answer = a }, nil })
	host.Call(call.Request{
		Service: api.Revert.Name, Doing: "revert", AfterEdits: true,
		Begin: func() (*call.Payload, call.Receiver) {
			return call.Pack(api.RevertRequest{Path: host.Path, At: f.rangeOf(lines), OnlyLines: from < to}), receiver
		},
		End: func(err error, _ bool) {
			lines.Release()
			var seq uint64
			switch receipt := answer.Receipt; {
			case receipt != nil:
				if len(receipt.Touched) > 0 {
					seq = receipt.Touched[0].Seq
				}
				editcmd.RecordAt(t.Editor, host, d, receipt)
				t.UI.Say("reverted %s; %s takes it back", ui.Count(answer.Lines, "line", "lines"), t.UI.Hint(keymap.Undo))
			case err != nil:
				t.UI.Complain("%v", err)
			case len(answer.Kept) > 0:
				t.UI.Complain("nothing was reverted: %s", safe.Line(answer.Kept[0].Why, 500))
			default:
				t.UI.Decline("there is no change here; %s goes to the next", t.UI.Hint(keymap.NextChange))
			}
			finish(seq)
		},
	})
}
