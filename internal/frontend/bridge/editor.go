package bridge

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/frontend/bridge/mirror"
	"tted/net/client"
	"tted/ttf"
)

// editor tracks the files that the editor has open, and where its user is.
type editor struct {
	vscode   bool
	dirs     home.Dirs
	root     *root
	notifier *notifier
	copies   *copies
	link     *client.Link // It is nil until the host has let us in.
	files    map[string]*file
	cursors  *cursors

	front *file // This is the file that the user is in, or nil.
	// Notices are shown at this line of this file, which need not be shared.
	uri  string
	line int
}

// open starts sharing a file. The editor's text is safe before anything replaces it.
func (e *editor) open(r request, at filePaths, s *shared) error {
	f := &file{Mirror: mirror.New(r.content, runtime.GOOS == "windows"), uri: r.uri, shared: s}
	f.permit, f.permitted = func() error { return e.root.permit(at.path) }, time.Now()
	own, format, err := textfile.Decode([]byte(r.content), "utf-8")
	if err != nil {
		return err
	}
	if s.Missing() && s.status.Role >= client.Editor {
		if err := s.create(own); err != nil {
			return fmt.Errorf("cannot create %s at the host: %w", s.name(), err)
		}
	}
	kept := buffer.New(own)
	if !nothingToLose(kept, s.Text()) && !f.Text().SameText(s.Text()) {
		path, err := e.dirs.Rescue(at.local, format, kept)
		if err != nil {
			return err
		}
		e.notifier.info(fmt.Sprintf("your own %s is kept as %s", s.name(), short(path)))
	}
	f.Become(s.Text().Snapshot())
	if e.vscode { // It saves the file itself, and would take a write of ours for an edit.
		f.ExpectEchoes()
	} else if owner := e.root.ownerOf(at.local, e.link); owner != hosts {
		f.copy = e.copies.open(at.local, f.permit, s, owner, kept)
	}
	e.files[r.uri], s.files = f, append(s.files, f)
	e.cursors.repeat(r.uri)
	e.enter(f)
	return nil
}

// create gives the host a file that it lacks.
func (s *shared) create(text string) error {
	whole := []buffer.Change{{Text: text}}
	if err := s.change(whole); err != nil {
		return err
	}
	s.updateMirrors(whole, nil)
	s.saveIn(0)
	return nil
}

// close does nothing to a file that is not open, as Neovim also closes one that was refused.
func (e *editor) close(uri string) {
	e.cursors.renew(uri)
	if e.uri == uri {
		e.uri = ""
	}
	f := e.files[uri]
	if f == nil {
		return
	}
	delete(e.files, uri)
	f.shared.files = slices.DeleteFunc(f.shared.files, func(other *file) bool { return other == f })
	if f.copy != nil {
		f.copy.closed = true
	}
	if e.front == f {
		e.front = nil
		e.link.Enter(nil)
	}
}

func (e *editor) enter(f *file) {
	if e.front != f {
		e.front = f
		e.link.Enter(f.shared.Session)
	}
	if e.uri != f.uri {
		e.uri, e.line = f.uri, 0
	}
}

func (e *editor) find(uri string) (*file, error) {
	if f := e.files[uri]; f != nil {
		return f, nil
	}
	return nil, &rpcError{invalidParams, fmt.Sprintf("%s is not shared; %s", uri, reload)}
}

func (e *editor) edit(r request) error {
	f, err := e.find(r.uri)
	if err != nil {
		return err
	}
	if err := e.checkRules(f); err != nil {
		return err
	}
	if r.read.Sub(f.lastEdit) > burstGap {
		f.EndBurst()
	}
	err = f.shared.edit(f, r.revision, r.delta)
	f.lastEdit = time.Now()
	e.delayEdits(f, typingPause)
	return err
}

// rulesInterval is how often typing makes the bridge read the guest's rules again.
const rulesInterval = time.Second

// checkRules stops sharing a file that the guest's rules no longer permit.
func (e *editor) checkRules(f *file) error {
	if time.Since(f.permitted) < rulesInterval {
		return nil
	}
	if err := f.permit(); err != nil {
		e.close(f.uri)
		return fmt.Errorf("this file is local from now on: %w; keep your text, and %s", err, reload)
	}
	f.permitted = time.Now()
	return nil
}

func (e *editor) cursor(r request) error {
	f, err := e.find(r.uri)
	if err == nil {
		f.EndBurst()
		err = f.shared.point(f, r.ranges)
	}
	if err != nil {
		return err
	}
	if len(r.ranges) > 0 {
		e.enter(f)
		e.line = r.ranges[0].End.Line
	}
	if r.id == nil {
		return nil
	}
	return e.notifier.takeAlerts()
}

// update sends what the editor lacks: edits first, as cursors are in the text after them.
// It reports whether an edit or a cursor waits for its time.
func (e *editor) update(out *outbox, s *sessionSet) (waiting bool) {
	for _, f := range e.files {
		if !f.Behind() {
			continue
		}
		if time.Now().Before(f.sendAt) {
			waiting = true
			continue
		}
		if revision, delta := f.Next(f == e.front); delta != nil {
			out.notify("edit", edit{f.uri, revision, delta})
			e.cursors.repeat(f.uri)
			e.delayEdits(f, editInterval)
		}
	}
	now := map[ttf.Site]cursor{}
	if s != nil {
		now = e.cursors.collect(s, e.root)
	}
	if f := e.files[e.uri]; f != nil {
		e.line = min(e.line, f.Text().Lines()-1)
	}
	if label, ok := e.notifier.label(e.uri, e.line); ok {
		now[labelSite] = label
	}
	e.cursors.show(out, now)
	return waiting || len(e.cursors.leftAt) > 0
}
