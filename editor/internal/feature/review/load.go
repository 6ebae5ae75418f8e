package review

import (
	"fmt"

	"tted/editor/internal/feature"
	"tted/editor/internal/loop"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui/diffview"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
)

const (
	// contextLines is how many unchanged lines show on each side of a change.
	contextLines = 3
	// fileBytes and lineBytes are about what a file of the list and a line of a diff take beside their text.
	fileBytes, lineBytes = 256, 192
)

// listWatch gets the host's list of changed files.
type listWatch struct {
	editor *feature.Editor
	// changed is called for each whole list, and for a failure.
	changed func()

	files   []api.File
	warning string
	loaded  bool // The files answer the latest request.
	err     error
	handle  call.Handle
}

func (w *listWatch) start(request api.ReviewRequest) {
	w.stop()
	w.loaded, w.err = false, nil
	var gathered api.ReviewPart
	bytes := 0
	take := func(part api.ReviewPart) {
		for _, file := range part.Files {
			bytes += fileBytes + len(file.Path) + len(file.From)
		}
		if err := w.editor.UI.Loop().Quota().Hold(quota.Review, bytes); err != nil {
			w.stop()
			w.fail(fmt.Errorf("the list would be %w", err))
			return
		}
		gathered.Files = append(gathered.Files, part.Files...)
		if part.Warning != "" {
			gathered.Warning = part.Warning
		}
		if part.Last {
			w.files, w.warning, w.loaded, w.err = gathered.Files, gathered.Warning, true, nil
			gathered, bytes = api.ReviewPart{}, 0
			w.changed()
		}
	}
	r := api.Review.Request(request, take, nil)
	r.Doing, r.Lasting, r.AfterEdits = "list the changes", request.Watch, !request.Watch
	r.Activity = "listing the changes"
	r.End = func(err error, _ bool) {
		gathered, bytes = api.ReviewPart{}, 0
		if err != nil {
			w.fail(err)
		}
	}
	w.handle = w.editor.Workspace.Call(r)
}

func (w *listWatch) fail(err error) {
	w.err, w.loaded = err, false
	w.changed()
}

func (w *listWatch) stop() {
	if w.handle != nil {
		w.handle.Cancel()
		w.handle = nil
	}
}

// fileDiff is one file's part of an answer to api.Diff, ready to show.
type fileDiff struct {
	file api.File
	diff *diffview.Diff
	plan uint64
	// goes and stays count the author's lines in the preview of a take-back.
	goes, stays int
	// start is where that preview opens.
	start diffview.Place
}

// fetchDiffs asks for diffs, and prepares them on another goroutine. After cancel, done is not called.
func fetchDiffs(e *feature.Editor, request api.DiffRequest, kind quota.Kind, done func([]fileDiff, error)) (cancel func()) {
	var parts []api.DiffPart
	var handle call.Handle
	bytes, cancelled := 0, false
	cancel = func() {
		cancelled = true
		handle.Cancel()
	}
	take := func(part api.DiffPart) {
		for _, hunk := range part.Hunks {
			for _, line := range hunk.Lines {
				bytes += lineBytes + len(line.Text)
			}
		}
		if err := e.UI.Loop().Quota().Hold(kind, bytes); err != nil {
			cancel()
			done(nil, fmt.Errorf("the diff would be %w", err))
			return
		}
		parts = append(parts, part)
	}
	end := func(err error) {
		if err != nil {
			done(nil, err)
			return
		}
		e.UI.Go("comparing", func() loop.Done {
			diffs := convert(parts, request)
			return func() {
				if !cancelled {
					done(diffs, nil)
				}
			}
		})
	}
	r := api.Diff.Request(request, take, end)
	r.Doing, r.Activity = "show the changes", "comparing"
	handle = e.Workspace.Call(r)
	return cancel
}

// diffLoader keeps the diff of one file up to date. It has one request under way at most.
type diffLoader struct {
	editor *feature.Editor
	loaded func(path string, diff *diffview.Diff)

	path    string // The latest request was for this version of this file.
	version uint64
	busy    bool
	cancel  func()
	err     error
}

// want asks for a file's diff, unless it has that version. A request for an older version is
// left to finish, or else constant typing would keep any diff from arriving.
func (l *diffLoader) want(file api.File, filter api.Filter) {
	if l.path == file.Path && (l.busy || l.version == file.Version) {
		return
	}
	l.stop()
	l.path, l.version, l.busy = file.Path, file.Version, true
	request := api.DiffRequest{Path: file.Path, Filter: filter, Context: contextLines}
	l.cancel = fetchDiffs(l.editor, request, quota.Diff, func(diffs []fileDiff, err error) {
		l.busy, l.err = false, err
		switch {
		case err != nil:
			l.loaded("", nil)
		case len(diffs) == 0:
			l.loaded(file.Path, nil)
		default:
			l.loaded(file.Path, diffs[0].diff)
		}
	})
}

func (l *diffLoader) stop() {
	if l.cancel != nil {
		l.cancel()
	}
	l.path, l.busy, l.cancel, l.err = "", false, nil, nil
}
