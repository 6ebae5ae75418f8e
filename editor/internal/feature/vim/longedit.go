package vim

import (
	"iter"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/ui"
)

// startLongEdit makes an edit in the background. Later keys wait for its end.
func (v *view) startLongEdit(long core.LongEdit) {
	u, d := v.owner.editor.UI, v.pane.Doc()
	v.pane.Attach()
	planned := 0 // The planning goroutine has finished with this by the time of Done.
	report := func() {}
	d.Bulk().Start(doc.Plan{
		From: d.Snapshot(),
		Size: maxSize,
		Was:  v.pane.Main(),
		Changes: func(job doc.JobInput) iter.Seq[buffer.Change] {
			return func(yield func(buffer.Change) bool) {
				for change := range long.Changes(job.Ctx, job.Text) {
					planned++
					if !yield(change) {
						return
					}
				}
			}
		},
		Done: func(made int, err error) {
			report = func() {
				editcmd.Report(u, err)
				if err == nil && made < planned {
					u.Say("left out %s that someone had changed meanwhile", ui.Count(planned-made, "line", "lines"))
				}
			}
		},
	})
	u.TypeAhead().When("changing", func() bool { return !d.Editing() }, func() { report() })
}
