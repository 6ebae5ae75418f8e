package restore

import (
	"slices"
	"time"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/internal/service/layout"
)

const (
	// restTime is the least time between two calls for moves of a caret, so that a run of keys makes few.
	restTime = 500 * time.Millisecond
	// quitPatience is the longest that a quit waits for the host to store the layout.
	quitPatience = time.Second
)

// recorder sends the layout to the host soon after each change, and before a quit.
type recorder struct {
	editor *feature.Editor

	sent    layout.Layout
	resting bool
	sending bool
	quit    func() // This ends the editor, once the user has asked for that.
}

// startRecorder begins to follow the layout. Nothing is sent until it differs from known.
func startRecorder(e *feature.Editor, known layout.Layout) {
	r := &recorder{editor: e, sent: known}
	e.Hooks.Settle.Add(r.settle)
	quit := e.Quit
	e.Quit = func(outcome feature.Outcome) { r.quitAfterStoring(func() { quit(outcome) }) }
}

// capture returns the present layout. Of too many tabs, it keeps those that show and the latest others.
func capture(e *feature.Editor) layout.Layout {
	tree := e.Navigator.Tree()
	docs := slices.DeleteFunc(slices.Clone(e.Tabs.Docs()), func(d *doc.Doc) bool {
		return d.External() || len(d.Status().Path) > layout.MaxPath
	})
	excess := len(docs) - layout.MaxTabs
	var kept []*doc.Doc
	for _, d := range docs {
		if excess > 0 && !tree.Shows(d) {
			excess--
		} else {
			kept = append(kept, d)
		}
	}
	l := tree.Layout(kept[:min(len(kept), layout.MaxTabs)])
	l.Sidebar = e.Sidebar != nil && e.Sidebar.Shown()
	return l
}

// due reports whether the host lacks the layout, and can be reached.
func (r *recorder) due() bool {
	status := r.editor.Navigator.Pane().Doc().Status()
	return status.Offline == "" && !capture(r.editor).Equal(r.sent)
}

// settle sends a change of files at once, and a move of a caret unless it comes during a rest.
// It runs after each message, and so at the end of a rest too.
func (r *recorder) settle() {
	if r.sending || !r.due() || r.resting && sameFiles(capture(r.editor), r.sent) {
		return
	}
	if !r.resting {
		r.resting = true
		r.editor.UI.Loop().After(restTime, func() { r.resting = false })
	}
	r.send()
}

// sameFiles reports whether two layouts have the same tabs, and show them in the same slots.
func sameFiles(a, b layout.Layout) bool {
	return slices.EqualFunc(a.Tabs, b.Tabs, func(x, y layout.Tab) bool { return x.Path == y.Path }) &&
		slices.EqualFunc(a.Nodes, b.Nodes, func(x, y layout.Node) bool { return x.Tab == y.Tab && x.Focus == y.Focus })
}

// send starts a call if one is due and none is under way, or else goes on with a quit. A layout
// that the host fails to store is not sent again, as the next change replaces it.
func (r *recorder) send() {
	switch {
	case r.sending:
	case r.due():
		r.sent, r.sending = capture(r.editor), true
		r.editor.Workspace.Call(layout.Store.Request(r.sent, func(struct{}) {}, r.ended))
	case r.quit != nil:
		r.quit()
	}
}

func (r *recorder) ended(error) {
	r.sending = false
	if r.quit != nil {
		r.send()
	}
}

// quitAfterStoring holds back any further keys, which must not reach a text once the user has quit.
func (r *recorder) quitAfterStoring(quit func()) {
	r.quit = quit
	r.editor.UI.TypeAhead().Await("quitting")
	r.editor.UI.Loop().After(quitPatience, quit)
	r.send()
}
