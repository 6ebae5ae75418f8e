package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync/atomic"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service/changes/coauthors"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
)

// Command is what a host was opened on, and for whom.
type Command struct {
	Paths []string // They are as typed. An unnamed text has none.
	// Private is those of Paths that Split kept from the host.
	Private []string

	Folder bool   // It reports that the one path is a folder.
	Name   string // This is the owner's name.
	Run    string // This is the command that the host was given.
	Ways   Ways   // It is nil unless the host is served.
	// Control lets the owner change how guests reach the host. It may be nil.
	Control WaysControl
	// Offer is asked about each private file that the same command left unsaved.
	Offer func(path string, work host.Unsaved) bool
	// Leftovers settles the owner's edits that an earlier run's host never took.
	Leftovers func(*client.Link) error
}

// maxTabs is how many of the named files open at the start. The picker has the rest.
const maxTabs = 64

// Own returns the workspace of a host's owner, and the files to start in. It reads the disk.
func Own(ctx context.Context, h *host.Host, c Command) (*Owned, []session.Session, error) {
	o := &Owned{tasks: newTaskQueue(), serving: c.Ways != nil, control: c.Control}
	all, err := o.locate(c)
	if err != nil {
		return nil, nil, err
	}
	if len(all) > 0 {
		o.commit = coauthors.Request{Message: all[0], WorkDir: string(o.root), Name: c.Name}
	}
	var hosted, private []string
	for i, abs := range all {
		if slices.Contains(c.Private, c.Paths[i]) {
			private = append(private, abs)
		} else {
			hosted = append(hosted, abs)
		}
	}
	open, err := o.openNamed(ctx, h, c, hosted)
	if err == nil {
		var more []session.Session
		more, err = o.openPrivate(ctx, h, c, all, slices.DeleteFunc(private, func(abs string) bool { return slices.Contains(hosted, abs) }))
		open = append(open, more...)
	}
	if err != nil {
		return nil, nil, cmp.Or(err, o.Leave(session.Drop{}))
	}
	o.people, o.lister, o.console = o.named, o.named, o.named
	if !c.Folder {
		o.lister = o.private
	}
	// A host of named files lets its console reach only those, as guests can see it.
	if !c.Folder && !o.serving {
		o.people, o.console = o.private, o.private
	}
	o.Console().Command = c.Run // A first key may come before the console's first answer.
	o.alone = len(open) == 1 && o.only != nil
	o.sortAsNamed(open, all)
	if c.Control != nil {
		o.tasks.relay(c.Control.Changed())
	}
	o.tasks.wake()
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
		o.root = folder.Base(named[0])
		return named, nil
	}
	here, err := textfile.Resolve(".")
	if err != nil && named != nil { // The working folder has been deleted.
		here = filepath.Dir(named[0])
	}
	o.root = folder.Base(here)
	return named, nil
}

// connect adds a link to a host, and settles the edits that an earlier one left.
func (o *Owned) connect(h *host.Host, c Command) (*Linked, error) {
	link, err := client.ConnectDoor(h.OwnerDoor(), client.Options{Name: c.Name})
	if err != nil {
		return nil, err
	}
	if err := c.Leftovers(link); err != nil {
		link.Discard()
		return nil, err
	}
	l := New(link)
	o.links = append(o.links, l)
	o.tasks.relay(link.Ready())
	return l, nil
}

// openNamed links to the command's host, and opens the files that it was given.
func (o *Owned) openNamed(ctx context.Context, h *host.Host, c Command, files []string) (open []session.Session, err error) {
	o.named, err = o.connect(h, c)
	if err != nil {
		return nil, err
	}
	o.named.ways, o.runDir = c.Ways, o.root
	switch {
	case c.Folder:
		o.folder, err = folder.Open(files[0])
		return nil, err
	case files == nil:
		o.adoptOnly(h, "")
		return []session.Session{o.only.file}, nil
	case o.named.link.Only() != nil:
		o.adoptOnly(h, files[0])
		o.runDir = folder.Base(filepath.Dir(files[0]))
		return []session.Session{o.only.file}, nil
	}
	o.folder, err = folder.OpenSome(files)
	if err != nil {
		return nil, err
	}
	dir := folder.Base(o.folder.Dir())
	o.runDir = dir
	o.named.show = func(path string) string {
		if path == "" {
			return ""
		}
		return o.root.Show(dir.Join(path))
	}
	if len(files) > maxTabs {
		o.tell("the first %d of %d files are open; the picker has the rest", maxTabs, len(files))
	}
	return o.named.openAll(ctx, firstPaths(dir, files))
}

// openPrivate starts the project of private files. It opens those that the command names,
// and those whose unsaved work has been recovered.
func (o *Owned) openPrivate(ctx context.Context, h *host.Host, c Command, all, files []string) (open []session.Session, err error) {
	// Once the editor has the terminal, nobody can be asked, and work is recovered.
	var started atomic.Bool
	defer started.Store(true)
	offer := func(work host.Unsaved) bool { return started.Load() || c.Offer(work.Path, work) }
	o.privateHost = h.OpenPrivate(host.PrivateOptions{Dir: string(o.root), RunDir: string(o.runDir), Command: all, Offer: offer})
	o.private, err = o.connect(o.privateHost, c)
	if err != nil {
		return nil, cmp.Or(err, o.privateHost.Close())
	}
	o.private.adjust, o.private.intercept = o.adjustPrivate, o.orderFromPrivate
	paths := firstPaths(o.root, files)
	for _, path := range paths {
		o.warnPrivate(path)
	}
	if len(files) > maxTabs {
		o.tell("the first %d of %d private files are open; open the rest by their paths", maxTabs, len(files))
	}
	return o.private.openAll(ctx, append(paths, o.private.Project().Unsaved...))
}

// firstPaths returns the paths from a folder of the files that open at the start.
func firstPaths(dir folder.Base, files []string) (paths []string) {
	for _, abs := range files[:min(len(files), maxTabs)] {
		paths = append(paths, dir.Show(abs))
	}
	return paths
}

// Unsaved reports whether any file is unsaved.
func (o *Owned) Unsaved() bool { return slices.ContainsFunc(o.links, (*Linked).hasUnsaved) }

// Leave closes the private files and the owner's links. The caller closes its own host.
func (o *Owned) Leave(drop session.Drop) (err error) {
	o.failed = nil
	o.tasks.finish()
	for _, l := range o.links {
		err = errors.Join(err, l.Leave(drop))
		if l == o.private {
			err = errors.Join(err, closeHost(o.privateHost, drop))
		}
	}
	o.links = nil
	return cmp.Or(err, o.failed)
}
