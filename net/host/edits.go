package host

import (
	"errors"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/ttf"
)

// editsView is the host as an edits.Project. The host of the private files also reaches
// those of the host beside it, since a file can be open in only one.
type editsView struct{ host *Host }

func (v editsView) Subscribe(hear func(service.Event)) func() {
	cancels := []func(){v.host.events.Subscribe(hear)}
	for _, other := range v.host.project.beside {
		cancels = append(cancels, other.events.Subscribe(func(e service.Event) {
			if renamed, ok := e.(service.Renamed); ok {
				renamed.To = v.host.project.files.show(renamed.Document.(documentView).place().Path())
				e = renamed
			}
			hear(e)
		}))
	}
	return func() {
		for _, cancel := range cancels {
			cancel()
		}
	}
}

func (v editsView) Take(path string) (edits.Target, error) {
	p := v.host.project
	file, err := p.files.Resolve(path)
	if err != nil {
		return nil, err
	}
	for _, other := range p.beside {
		there, err := other.project.files.Resolve(other.project.files.show(file.Abs))
		if err == nil && there.Abs == file.Abs && other.ctx.Err() == nil {
			return other.project.takeForEdit(there)
		}
	}
	return p.takeForEdit(file)
}

func (p *project) takeForEdit(file folder.File) (edits.Target, error) {
	p.awaitMove(file)
	if !p.has(file) {
		return nil, errors.New("there is no such file")
	}
	r, err := p.registry.take(file, opening{})
	if err != nil {
		return nil, err
	}
	if r != p.onLink { // The path of a host's only file does not say whether it holds rules.
		p.registry.judged(r, file)
	}
	return editTarget{r}, nil
}

// editTarget is an open file as an edits.Target.
type editTarget struct{ hosted *hostedDoc }

func (t editTarget) Document() service.Document { return documentView(t) }

func (t editTarget) Release() { t.hosted.host.project.registry.release(t.hosted, false) }

func (t editTarget) OpenFor(site ttf.Site) bool {
	t.hosted.host.mu.Lock()
	defer t.hosted.host.mu.Unlock()
	return slices.ContainsFunc(t.hosted.conns, func(in *docConn) bool { return in.peer.Site == site })
}

func (t editTarget) Edit(edit func(*buffer.Buffer, edits.ApplyFunc) error) error {
	return t.hosted.doc.Edit(edit)
}
