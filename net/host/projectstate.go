package host

import (
	"path/filepath"

	"tted/net/internal/wire"
)

// state is for someone with a role, under Host.mu.
func (p *project) state(role wire.Role) *wire.Folder {
	s := &wire.Folder{Name: p.files.Dir(), Files: len(p.listing.Latest().Paths), Some: p.files.Some()}
	if role != wire.Owner {
		s.Name = filepath.Base(s.Name)
	}
	unsaved, size := p.registry.unsaved(role), 0
	for _, r := range unsaved {
		size += len(r.path)
		if len(s.Unsaved) == wire.MaxUnsaved || size > maxPathBytes {
			break
		}
		s.Unsaved = append(s.Unsaved, r.path)
	}
	s.MoreUnsaved = len(unsaved) - len(s.Unsaved)
	return s
}
