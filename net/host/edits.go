package host

import (
	"errors"
	"slices"

	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/net/internal/document"
	"tted/ttf"
)

// editsView is the host as an edits.Project.
type editsView struct{ projectView }

func (v editsView) Take(path string) (edits.Target, error) {
	p := v.host.project
	file, err := p.files.Resolve(path)
	if err != nil {
		return nil, err
	}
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

func (t editTarget) Edit(edit func(edits.Live) error) error {
	return t.hosted.doc.Edit(func(live document.Live) error { return edit(edits.Live(live)) })
}
