package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
)

// Command is what a host was opened on, and for whom.
type Command struct {
	Paths []string // as typed; none for an unnamed text
	// Private is those of Paths that Split kept from the host, and Encoding is how to read them.
	Private  []string
	Encoding string

	Folder bool   // the one path is
	Name   string // the owner's
	Run    string // the command that the host was given
	Ways   Ways   // nil unless the host is served
	// Offer is asked about each private file that the same command left unsaved.
	Offer func(path string, work host.Unsaved) bool
	// Leftovers settles the owner's edits that an earlier run's host never took.
	Leftovers func(*client.Link) error
}

// maxTabs is how many of the named files open at the start. The picker has the rest.
const maxTabs = 64

// Own returns the workspace of a host's owner, and the files to start in. It reads the disk.
func Own(ctx context.Context, h *host.Host, c Command) (*Owned, []session.Session, error) {
	o := &Owned{errands: newErrands(), asked: map[string][]string{}, alone: true}
	named, err := o.locate(c)
	if err != nil {
		return nil, nil, err
	}
	key := named
	if len(key) == 0 {
		key = []string{"", string(o.root)}
	}
	o.private = privates{
		errands: o.errands, name: c.Name, markers: markersOf(home.Dirs{}, key),
		coming: map[string][]func(*single, error){}, adopt: o.adopt, fail: o.alert,
	}
	var hosted, private []string
	for i, abs := range named {
		if slices.Contains(c.Private, c.Paths[i]) {
			private = append(private, abs)
		} else {
			hosted = append(hosted, abs)
		}
	}
	open, err := o.link(ctx, h, c, hosted)
	if err == nil {
		err = o.openNamedPrivately(c, private)
	}
	if err != nil {
		return nil, nil, cmp.Or(err, o.Leave(session.Drop{}))
	}
	o.runsIn = o.consoleDir(named)
	if c.Ways == nil && !c.Folder {
		o.bench = newBench(o.errands, o.runsIn, c.Run, o.live)
	}
	o.private.recover(func(abs string, work host.Unsaved) bool { return c.Offer(o.root.show(abs), work) })
	for _, s := range o.private.open {
		open = append(open, s.file)
	}
	o.alone = len(open) == 1 && o.folder == nil
	o.sortAsNamed(open, named)
	return o, open, nil
}

// locate sets where paths start from, and returns the named ones, made absolute.
func (o *Owned) locate(c Command) (named []string, err error) {
	for _, path := range c.Paths {
		abs, err := textfile.Resolve(path)
		if err != nil {
			return nil, fmt.Errorf("cannot open %s: %w", path, err)
		}
		named = append(named, abs)
	}
	if c.Folder {
		o.root = root(named[0])
		return named, nil
	}
	here, err := textfile.Resolve(".")
	if err != nil && named != nil { // it has been deleted
		here = filepath.Dir(named[0])
	}
	o.root = root(here)
	o.nearby = &nearby{errands: o.errands, root: o.root, named: named}
	return named, nil
}

func (o *Owned) link(ctx context.Context, h *host.Host, c Command, named []string) (open []session.Session, err error) {
	link, err := client.ConnectDoor(h.OwnerDoor(), client.Options{Name: c.Name})
	if err != nil {
		return nil, err
	}
	o.site, err = link.Site(), c.Leftovers(link)
	if err != nil {
		link.Discard()
		return nil, err
	}
	if link.Only() != nil && c.Ways == nil { // it is one more private file
		o.private.add(&single{file: &file{Session: link.Only()}, host: h, abs: append(named, "")[0]})
		return nil, nil
	}
	o.shared = New(link)
	o.shared.ways = c.Ways
	o.errands.relay(link.Ready())
	o.errands.wake()
	switch {
	case c.Folder:
		o.folder, err = folder.Open(named[0])
		return nil, err
	case link.Only() != nil:
		o.only = &single{file: o.shared.fileOf(link.Only()), abs: named[0]}
		o.adopt(o.only)
		return []session.Session{o.only.file}, nil
	}
	o.folder, err = folder.OpenSome(named)
	if err != nil {
		return nil, err
	}
	dir := root(o.folder.Dir())
	o.shared.show = func(path string) string {
		if path == "" {
			return ""
		}
		return o.root.show(dir.join(path))
	}
	for _, abs := range named[:min(len(named), maxTabs)] {
		s, err := link.Open(ctx, dir.show(abs))
		if err != nil {
			return nil, err
		}
		if f := session.Session(o.shared.fileOf(s)); !slices.Contains(open, f) {
			open = append(open, f)
		}
	}
	if len(named) > maxTabs {
		o.tell("the first %d of %d files are open; the picker has the rest", maxTabs, len(named))
	}
	return open, nil
}

// Unsaved reports whether any file is.
func (o *Owned) Unsaved() bool {
	unsaved := len(o.Project().Unsaved) > 0 || slices.ContainsFunc(o.singles(), func(s *single) bool { return s.Session.Status().Modified })
	if o.shared != nil {
		for s := range o.shared.files {
			unsaved = unsaved || s.Status().Modified
		}
	}
	return unsaved
}

// Leave closes the private files and the owner's link. The caller closes the host.
func (o *Owned) Leave(drop session.Drop) (err error) {
	o.errands.finish()
	o.failed = nil
	for _, s := range slices.Clone(o.private.open) {
		o.private.close(s, drop)
	}
	if o.shared != nil {
		err = o.shared.Leave(drop)
	}
	o.errands.finish()
	if o.folder != nil {
		err = errors.Join(err, o.folder.Close())
	}
	return cmp.Or(err, o.failed)
}
