package tree

import (
	"path"

	"tted/editor/internal/feature"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
)

// maxChanged bounds how many changed files and folders are marked.
const maxChanged = 20_000

// changeWatch knows which files differ from their base, and which folders hold such files.
type changeWatch struct {
	editor *feature.Editor
	handle call.Handle
	kinds  map[string]api.Kind // The keys are the host's paths.
}

// start watches the host's list. Each list is indexed away from the editor's goroutine.
func (w *changeWatch) start() {
	request := call.Request{Service: api.Review.Name, Doing: "list the changes", Lasting: true}
	request.Begin = func() (*call.Payload, call.Receiver) {
		gathered := map[string]api.Kind{}
		return call.Pack(api.ReviewRequest{Watch: true}), api.Review.Receive(func(part api.ReviewPart) (func(), error) {
			for _, file := range part.Files {
				addChange(gathered, file)
			}
			if !part.Last {
				return nil, nil
			}
			whole := gathered
			gathered = map[string]api.Kind{}
			return func() { w.take(whole) }, nil
		})
	}
	request.End = func(err error, last bool) {
		if last && err != nil {
			mentionFailure(w.editor.UI, "changed files are not marked", err)
		}
	}
	w.handle = w.editor.Workspace.Call(request)
}

func addChange(kinds map[string]api.Kind, file api.File) {
	if len(kinds) >= maxChanged {
		return
	}
	kinds[file.Path] = file.Kind
	for folder := path.Dir(file.Path); folder != "." && kinds[folder] == 0; folder = path.Dir(folder) {
		kinds[folder] = api.Changed
	}
}

// take keeps a list. Where files were named, and not a folder, the host's paths are not the tree's.
func (w *changeWatch) take(kinds map[string]api.Kind) {
	workspace := w.editor.Workspace
	if workspace.Project().Name != "" {
		w.kinds = kinds
		return
	}
	w.kinds = map[string]api.Kind{}
	for _, d := range w.editor.Tabs.Docs() {
		if hostPath, ok := session.HostPath(workspace, d.Session()); ok && kinds[hostPath] != 0 {
			addChange(w.kinds, api.File{Path: d.Status().Path, Kind: kinds[hostPath]})
		}
	}
}

func (w *changeWatch) stop() {
	w.handle.Cancel()
	w.handle, w.kinds = nil, nil
}
