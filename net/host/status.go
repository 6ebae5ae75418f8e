package host

import (
	"cmp"

	"tted/net/internal/wire"
)

// stateChanged has the state sent to everyone.
func (h *Host) stateChanged() {
	h.roster = nil
	for _, p := range h.peers {
		p.stateDue = true
		p.talkDue.raise()
	}
}

func (h *Host) stateFor(p *peer) wire.State {
	if h.roster == nil {
		h.roster = h.listPeople()
	}
	p.rev++
	s := wire.State{
		Rev:  p.rev,
		Name: h.name(), Format: h.format, Indent: h.indent, Unsaved: h.unsaved,
		People: h.roster, Warning: h.warning, Saving: h.percent, ReadOnly: h.readOnly,
		Clashes: h.clashes.listed(h.order.Seq()), Guessed: h.guessed,
	}
	if p.Local {
		s.Doc = h.claim.id
	}
	if h.journal.failure != nil {
		s.Warning = cmp.Or(s.Warning, "no journal: "+h.journal.failure.Error())
	}
	if p.Role == wire.Owner && h.access != nil {
		s.EditToken, s.ViewToken = h.access.tokens()
		for _, k := range h.knocks {
			s.Knocks = append(s.Knocks, k.Knock)
		}
	}
	return s
}
