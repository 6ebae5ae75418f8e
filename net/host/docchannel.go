package host

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"syscall"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// serveDoc subscribes a channel to a file, and serves it until it ends.
func (p *project) serveDoc(c *channel, ask wire.AskDoc) error {
	h, asked := p.host, ask.Path
	if ask.Resume != nil {
		h.mu.Lock()
		ask.Path = p.whereIs(c.peer, ask)
		if subtle.ConstantTimeCompare([]byte(ask.Resume.Ticket), []byte(c.peer.Ticket)) != 1 {
			ask.Resume = nil // The guest was another site then.
		}
		h.mu.Unlock()
	} else {
		ask.Path = p.respell(ask.Path)
	}
	hosted, err := p.docFor(c, ask)
	if err != nil && ask.Resume != nil && mayPass(err) {
		return &wire.Bye{Reason: wire.Later, Text: p.refusal(c, asked, err).Error()}
	}
	if err != nil {
		return p.refusal(c, asked, err)
	}
	drop := false
	defer func() { p.registry.release(hosted, drop) }()
	r := &docConn{connState: newConnState(h, c.conn), peer: c.peer, hosted: hosted}
	welcome, text, err := r.join(ask.Resume)
	if err != nil {
		return err
	}
	defer r.leave()
	h.mu.Lock()
	welcome.Version, welcome.Ticket, welcome.State = c.peer.version, c.peer.Ticket, r.state()
	welcome.Doc = welcome.State.Doc
	if !c.peer.Local {
		welcome.Doc = p.resumeStore.docAt(hosted.path)
	}
	h.mu.Unlock()
	if c.conn.Send(wire.Control, wire.Message{Welcome: &welcome}) != nil || text != nil && c.conn.SendDoc(text) != nil {
		return nil //nolint:nilerr // the channel has ended, and nobody can be told
	}
	onControl := func(m wire.Message) {
		if m.Command != nil && m.Command.Verb == wire.DropFile {
			drop = c.role == wire.Owner // This holds even if its Leaving has overtaken it.
		} else {
			h.onCommand(c.peer, hosted, m.Command)
		}
	}
	run(c.conn, append(r.parts(), func() { read(c.conn, wire.Control, onControl) }, func() { r.sendControl(c.peer, r.state) })...)
	return nil
}

// whereIs returns the path that a returning guest's file has now, under Host.mu.
func (p *project) whereIs(who *peer, ask wire.AskDoc) string {
	if !who.Local {
		return p.resumeStore.pathOf(ask.Resume.Doc, ask.Path)
	}
	for _, r := range p.host.docs {
		if r.doc.Status().Place.ID() == ask.Resume.Doc {
			return r.path
		}
	}
	return ask.Path
}

// docFor takes the document at a path, unless that would start a file that the peer
// may not create.
func (p *project) docFor(c *channel, ask wire.AskDoc) (*hostedDoc, error) {
	file, err := p.files.Resolve(ask.Path)
	if err != nil && ask.Resume != nil {
		return p.docToResume(c, ask.Path, err)
	}
	if err != nil {
		return nil, err
	}
	p.awaitMove(file)
	if (c.role < wire.Editor || file.Rules && c.role != wire.Owner) && !p.has(file) {
		if file.Rules {
			return nil, errors.New("it could steer git or show what is hidden, so only the host can create it")
		}
		return nil, errors.New("there is no such file, and you can only view; ask the host for the edit invite")
	}
	r, err := p.registry.take(file, opening{resuming: ask.Resume != nil})
	if err == nil {
		p.registry.judged(r, file)
	}
	return r, err
}

// docToResume is for someone who returns to a path that does not resolve. If their
// hostedDoc is still open, a failing disk does not keep them out. If the rules do, they are
// told to try again until the document has seen that last.
func (p *project) docToResume(c *channel, path string, why error) (*hostedDoc, error) {
	r := p.registry.retake(path, c.peer.member)
	if r == nil {
		return nil, why
	}
	if !errors.Is(why, folder.ErrNotShared) {
		return r, nil
	}
	p.host.watcher.WakeAll()
	p.registry.release(r, false)
	return nil, errUndecided
}

// has reports whether a file is on disk, or open.
func (p *project) has(file folder.File) bool {
	if textfile.StampOf(file.Abs).Exists() {
		return true
	}
	p.host.mu.Lock()
	defer p.host.mu.Unlock()
	return p.registry.settled(file.Path) != nil
}

// refusal says why a file does not open. It names no path but the one asked for.
func (p *project) refusal(c *channel, asked string, err error) error {
	if bye, told := errors.AsType[*wire.Bye](err); told {
		return bye
	}
	text := err.Error()
	switch {
	case c.role == wire.Owner:
	case errors.Is(err, document.ErrClaimed):
		text = document.ErrClaimed.Error() + " at the host; ask them to close it there"
	default:
		text = p.host.redact(text)
	}
	return fmt.Errorf("cannot open %.200s: %s", asked, text)
}

// mayPass reports whether a file that did not open may do so later. Such a failure
// says nothing of whether it is shared, so it must not put a returning guest out.
func mayPass(err error) bool {
	_, bySystem := errors.AsType[syscall.Errno](err)
	passing := []error{folder.ErrUndecided, folder.ErrGone, errUndecided, document.ErrFolderGone}
	return bySystem || slices.ContainsFunc(passing, func(target error) bool { return errors.Is(err, target) })
}
