package host

import (
	"context"
	"crypto/sha256"
	"fmt"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/changes"
	"tted/internal/service/changes/store"
	"tted/net/internal/document"
	"tted/net/internal/wire"
	"tted/ttf"
)

// registerChanges adds the services of the record of changes, which has followed the
// documents since the host was made.
func (h *Host) registerChanges() {
	p := h.project
	h.changes.Start(changes.Options{Dirs: h.dirs, Store: p.authorStore(), Encoding: h.opts.Encoding, Edits: h.edits, Listing: &p.listing})
	h.register(h.changes.Services()...)
}

// authorStore says where the project's authors are kept. Files that are opened by themselves
// share the store of their folder, so that it outlasts a rename and does not depend on the command.
func (p *project) authorStore() store.Project {
	dir := p.files.Dir()
	if _, shared := p.files.(*sharedFolder); shared {
		return store.Project{ID: p.id, Dir: dir, Whole: !p.files.Some()}
	}
	if p.isUnnamed() {
		return store.Project{}
	}
	return store.Project{ID: fmt.Sprintf("lone-%.16x", sha256.Sum256([]byte(dir))), Dir: dir}
}

func (p *project) isUnnamed() bool { return p.onLink != nil && p.onLink.doc.Status().State().Unnamed }

// guestOf says who a peer is, under Host.mu. Someone with a key goes by the name that they
// asked for, even if another link of theirs has it. Without a key, the name is all there is.
func (h *Host) guestOf(p *peer, a applicant) changes.Guest {
	g := changes.Guest{Site: p.Site, Name: p.Name, Key: p.Key, Owner: p.Role == wire.Owner, Color: int(p.Color)}
	if g.Owner || p.Key != "" && h.access != nil && !h.access.isGuest(p.Key) {
		g.Key = changes.OwnKey
	}
	if asked := a.safeName(); g.Key != "" && asked != "" {
		g.Name = asked
	}
	return g
}

// changesView is the host as a changes.Project.
type changesView struct{ projectView }

func (v changesView) Dir() string { return v.host.project.files.Dir() }

func (v changesView) Alert(text string) { v.host.Alert(text) }

func (v changesView) Resolve(path string) (folder.File, error) {
	return v.host.project.files.Resolve(path)
}

// List gives no private file, as those count only while they are open.
func (v changesView) List(ctx context.Context) ([]string, error) {
	if _, private := v.host.project.files.(*privateFiles); private || v.host.project.isUnnamed() {
		return nil, nil
	}
	return v.host.project.files.List(ctx)
}

func (v changesView) Some() bool { return v.host.project.files.Some() }

func (v changesView) Read(file folder.File) (textfile.File, error) {
	if shared, ok := v.host.project.files.(*sharedFolder); ok {
		return folderGuard{folder: shared}.readChecked(file.Abs, v.host.opts.Encoding)
	}
	return document.OneFile{}.Read(file.Abs, v.host.opts.Encoding)
}

func (v changesView) Refresh(d service.Document) {
	r := d.(documentView).hosted
	v.host.project.registry.use(r, r.doc.Refresh)
}

func (v changesView) Discarded(d service.Document) bool {
	status := d.(documentView).hosted.doc.Status()
	return status.Modified && !textfile.StampOf(status.Place.Journal()).Exists()
}

func (v changesView) Recovered(d service.Document) (turns []changes.Turn) {
	for _, turn := range d.(documentView).hosted.doc.TakeTurns() {
		turns = append(turns, changes.Turn(turn))
	}
	return turns
}

func (v changesView) Tell(site ttf.Site, text string) {
	v.host.notify(wire.Notice{Text: text, Alert: true}, func(p *peer) bool { return p.Site == site })
}

// storingGuard has the authors stored before their lines are saved. After a save, the journal
// may no longer say who wrote them.
type storingGuard struct {
	document.PathGuard
	changes *changes.Host
}

func (g storingGuard) Save(s textfile.Save) (textfile.Stamp, error) {
	g.changes.Flush()
	return g.PathGuard.Save(s)
}
