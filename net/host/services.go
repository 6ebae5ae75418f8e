package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/console"
	"tted/internal/service/console/term"
	"tted/internal/service/edits"
	"tted/internal/service/list"
	"tted/internal/service/preview"
	"tted/internal/service/replace"
	"tted/internal/service/save"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// registerServices is the one list of what a host does for everyone.
func (h *Host) registerServices() {
	view, p := projectView{h}, h.project
	h.edits = edits.NewHost(editsView{view})
	h.register(h.edits.Service())
	h.register(h.console.Service(), save.Service(view), search.Service(view, p.files))
	h.register(list.Services(p.files, &p.listing)...)
	h.registerLayouts()
	h.register(preview.Service(readerView{view}), search.FilteredService(view, p.files))
	h.register(replace.Host{Project: view, Files: p.files, Reader: readerView{view}, Edits: h.edits}.Services()...)
	h.registerChanges()
	h.registerFileOps()
}

func newConsole(h *Host) *console.Console {
	return console.New(consoleView{projectView{h}}, console.Options{Command: h.opts.Run, HostOnly: h.opts.RunOwnerOnly, Ended: func(run term.Run) {
		h.log(wire.Notice{Text: fmt.Sprintf("a run by %s ended: %s", run.By, cmp.Or(run.Why, "passed"))})
	}})
}

// projectView is the host as a service.Project.
type projectView struct{ host *Host }

func (v projectView) Subscribe(hear func(service.Event)) func() { return v.host.events.Subscribe(hear) }

func (v projectView) Redact(text string) string { return v.host.redact(text) }

func (v projectView) Documents() (documents []service.Document) {
	h := v.host
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, r := range slices.SortedFunc(slices.Values(h.docs), func(a, b *hostedDoc) int { return strings.Compare(a.path, b.path) }) {
		documents = append(documents, documentView{r})
	}
	return documents
}

// consoleView is the host as a console.Project.
type consoleView struct{ projectView }

func (v consoleView) Folder() (*folder.Folder, error) { return v.host.project.files.consoleFolder() }

func (v consoleView) Documents() []service.Document {
	documents := v.projectView.Documents()
	for _, other := range v.host.project.beside {
		if other.ctx.Err() == nil {
			documents = append(documents, projectView{other}.Documents()...)
		}
	}
	return documents
}

// documentView is an open file as a service.Document.
type documentView struct{ hosted *hostedDoc }

func (v documentView) place() document.Place { return v.hosted.doc.Status().Place }

func (v documentView) Snapshot() *buffer.Buffer { return v.hosted.doc.Snapshot() }

func (v documentView) Version() (*buffer.Buffer, uint64) { return v.hosted.doc.Version() }

func (v documentView) Info() service.Info {
	r := v.hosted
	edited := r.doc.Edited()
	status := r.doc.Status()
	state := status.State()
	r.host.mu.Lock()
	defer r.host.mu.Unlock()
	return service.Info{
		Path: r.path, Abs: status.Place.Path(), Hidden: r.hidden,
		Unsaved: status.Modified, Edited: edited, HasClash: len(state.Clashes) > 0,
	}
}

func (v documentView) MayChange(role session.Role) error {
	v.hosted.host.mu.Lock()
	defer v.hosted.host.mu.Unlock()
	if role < session.Writer {
		return errViewer
	}
	if why := v.hosted.lockFor(role); why != "" {
		return errors.New(why)
	}
	return nil
}

func (v documentView) Save(by service.Person) error {
	r := v.hosted
	err := v.MayChange(by.Role)
	if err == nil {
		save := func() { err = r.doc.Save(by.Site, by.Name) }
		if r.host.project.registry.use(r, save) || !r.doc.Status().Modified {
			return err
		}
		err = errQuitting
	}
	return fmt.Errorf("cannot save %s: %w", v.Info().Path, err)
}
