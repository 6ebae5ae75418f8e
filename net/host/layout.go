package host

import (
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/layout"
	"tted/internal/session"
)

// registerLayouts adds the services that remember where people were. Only a whole folder has them.
func (h *Host) registerLayouts() {
	if shared, isFolder := h.project.files.(*sharedFolder); isFolder && !shared.Some() {
		h.register(layout.Services(layoutView{h}, h.dirs.State("layouts", h.project.id))...)
	}
}

// layoutView is the host as a layout.Project.
type layoutView struct{ host *Host }

// Identity goes by the name that a guest asked for, since one that the host made up is another next time.
func (v layoutView) Identity(guest service.Person) string {
	v.host.mu.Lock()
	defer v.host.mu.Unlock()
	p := v.host.people.peers[guest.Site]
	if p == nil || p.Key == "" && p.askedName == "" {
		return ""
	}
	return p.Key + "\x00" + p.askedName
}

func (v layoutView) Has(who service.Person, path string) bool {
	p := v.host.project
	if file, err := p.files.Resolve(path); err == nil {
		return p.has(file)
	}
	return who.Role == session.Owner && textfile.StampOf(folder.Base(p.files.Dir()).Join(path)).Regular()
}
