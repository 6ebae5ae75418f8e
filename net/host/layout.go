package host

import (
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/layout"
	"tted/internal/session"
	"tted/net/internal/wire"
)

// registerLayouts adds the services that remember where people were. Only a whole folder has them.
func (h *Host) registerLayouts() {
	if shared, isFolder := h.project.files.(*sharedFolder); isFolder && !shared.Some() {
		shared.changer.layouts = layout.NewKeeper(h.dirs.State("layouts", h.project.id))
		h.register(shared.changer.layouts.Services(layoutView{h})...)
	}
}

// layoutView is the host as a layout.Project.
type layoutView struct{ host *Host }

// Identity goes by the name that a guest asked for, since one that the host made up is another next time.
// Guests who have neither a name nor a key go by their invite. Of those who share one, only the
// earliest who is here is recognised, so that the others neither get nor replace that layout.
func (v layoutView) Identity(guest service.Person) string {
	v.host.mu.Lock()
	defer v.host.mu.Unlock()
	p := v.host.people.peers[guest.Site]
	switch {
	case p == nil || v.host.access == nil && p.anonymous():
		return ""
	case !p.anonymous():
		return p.Key + "\x00" + p.askedName
	}
	for _, other := range v.host.people.peers {
		if other.anonymous() && other.invitedAs == p.invitedAs && other.bye == nil && other.since.Before(p.since) {
			return ""
		}
	}
	editInvite, viewInvite := v.host.access.tokens()
	if p.invitedAs == wire.Editor {
		return editInvite
	}
	return viewInvite
}

// anonymous reports whether a peer came with neither a key nor a name.
func (p *peer) anonymous() bool { return p.Key == "" && p.askedName == "" }

func (v layoutView) Has(who service.Person, path string) bool {
	p := v.host.project
	if file, err := p.files.Resolve(path); err == nil {
		return p.has(file)
	}
	return who.Role == session.Owner && textfile.StampOf(folder.Base(p.files.Dir()).Join(path)).Regular()
}

// moveTabs has the stored layouts follow a file or a folder, for those who are away.
func (c *fileChanger) moveTabs(from, to string) {
	if c.layouts != nil && from != "" && from != to {
		c.layouts.Moved(from, to)
	}
}
