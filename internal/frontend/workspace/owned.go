package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/service/changes/coauthors"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
	"tted/ttf"
)

// Owned is the owner's workspace. It has a link to the host of what the command names, and
// one to the project of private files, which is any other file on this machine. It is never
// given to a guest.
type Owned struct {
	tasks *taskQueue
	root  folder.Base // The editor's paths start from here.

	named, private *Linked
	links          []*Linked // These are the two, less one that has been closed.
	privateHost    *host.Host
	// Each of these jobs goes to one of the two links.
	people, lister, console *Linked

	folder  *folder.Folder // This is what the named host shares, unless that is one file.
	only    *onlyFile      // This is that one file.
	serving bool
	control WaysControl
	called  bool // Call has been used.

	commit coauthors.Request // This counts only if git has started the editor. It never changes.

	runDir   folder.Base
	starting *term.Request // This run waits for a save.

	saveAlls     int // This many have no result yet. They all end together.
	saveFailures []string

	events session.Events
	// alone holds until the user looks beyond a first and only file, which needs no path till then.
	alone  bool
	failed error // This is the last failure of a file to close.
}

// Ready and the methods below make a session.Workspace.
func (o *Owned) Ready() <-chan struct{} { return o.tasks.ready }

// Site is the owner's, at both hosts.
func (o *Owned) Site() ttf.Site { return o.people.Site() }

func (o *Owned) tell(format string, args ...any) {
	o.events.Notices = append(o.events.Notices, session.Notice{Text: fmt.Sprintf(format, args...)})
	o.tasks.wake()
}

func (o *Owned) alert(err error) {
	if err != nil {
		o.events.Notices = append(o.events.Notices, session.Notice{Text: err.Error(), Alert: true})
		o.tasks.wake()
	}
}

// Poll returns what has happened at either host.
func (o *Owned) Poll() session.Events {
	o.tasks.take()
	for _, l := range o.links {
		o.gather(l, l.pollFiles())
	}
	if o.only.isParked() {
		o.events.Notices = append(o.events.Notices, o.only.Poll().Notices...)
	}
	if !slices.ContainsFunc(o.links, func(l *Linked) bool { return l.saveAlls > 0 }) {
		o.endSaveAlls()
	}
	events := o.events
	o.events = session.Events{}
	o.pollConsole(&events)
	return events
}

// gather adds one link's events to the workspace's.
func (o *Owned) gather(l *Linked, from session.Events) {
	o.events.Notices = append(o.events.Notices, from.Notices...)
	if l == o.lister {
		o.events.Hits, o.events.SearchEnded, o.events.SearchErr = from.Hits, from.SearchEnded, from.SearchErr
	}
	for _, err := range from.SavedAll {
		if err != nil {
			o.saveFailures = append(o.saveFailures, err.Error())
		}
	}
	for _, opened := range from.Opened {
		if l == o.private && opened.Err == nil {
			o.warnPrivate(opened.Path)
		}
		for _, typed := range l.opening[opened.Path] {
			o.events.Opened = append(o.events.Opened, session.Opened{Path: typed, Session: opened.Session, Err: opened.Err})
		}
		delete(l.opening, opened.Path)
	}
}

func (o *Owned) warnPrivate(path string) {
	if o.serving {
		o.tell("%s is private: no guest can see it", path)
	}
}

// Status tells of the people in what is shared.
func (o *Owned) Status() session.Status {
	status := o.people.Status()
	for i := range status.People {
		if o.only != nil {
			status.People[i].File = o.onlyPath()
		}
		status.People[i].Elsewhere = true
	}
	return status
}

// adjustPrivate lets the owner see to the guests from a private file.
func (o *Owned) adjustPrivate(status *session.Status, _ client.Status) {
	all := o.Status()
	status.People, status.Knocks, status.Join, status.HostKey, status.Invites = all.People, all.Knocks, all.Join, all.HostKey, all.Invites
	for i, p := range status.People {
		if p.Site == o.Site() {
			status.People[i].File, status.People[i].Elsewhere = status.Path, false
		}
	}
}

func (o *Owned) orderFromPrivate(given session.Order) bool {
	if given.Verb == session.Call {
		o.alert(errors.New("nobody can come to this file, as it is private"))
		return true
	}
	return order(o.people.link, given)
}

// Project tells of the folder or, if files were named, of the working folder.
func (o *Owned) Project() session.Project {
	listed := o.lister.Project()
	if o.lister == o.named {
		return listed
	}
	project := session.Project{Paths: listed.Paths, Listing: listed.Listing, Trouble: listed.Trouble, Serving: o.serving}
	switch {
	case o.folder != nil:
		named := o.named.Project()
		project.MoreUnsaved = named.MoreUnsaved
		for _, path := range named.Unsaved {
			project.Unsaved = append(project.Unsaved, o.named.show(path))
		}
	case o.only.isParked() && o.only.Session.Status().Modified:
		project.Unsaved = []string{o.onlyPath()}
	}
	return project
}

// Order takes one that is about people.
func (o *Owned) Order(given session.Order) { o.people.Order(given) }

// Open starts opening any file, privately unless it is shared.
func (o *Owned) Open(typed string) {
	o.alone = false
	o.tasks.add(func() func() {
		abs, err := o.root.Resolve(typed)
		var shared string
		if err == nil {
			shared, err = o.sharedAs(abs)
		}
		return func() {
			switch {
			case err != nil:
				o.events.Opened = append(o.events.Opened, session.Opened{Path: typed, Err: fmt.Errorf("cannot open %s: %w", typed, err)})
			case o.only != nil && o.only.abs == abs:
				o.only.parked = false
				o.events.Opened = append(o.events.Opened, session.Opened{Path: typed, Session: o.only.file})
			case shared != "" && !o.private.hasOpen(o.root.Show(abs)):
				o.named.openAs(typed, shared)
			default:
				o.private.openAs(typed, o.root.Show(abs))
			}
		}
	})
}

// sharedAs returns the named host's path for a file, if it has one. It reads the disk.
func (o *Owned) sharedAs(abs string) (string, error) {
	if o.folder == nil {
		return "", nil
	}
	path, inside := folder.Base(o.folder.Dir()).Within(abs)
	if !inside {
		return "", nil
	}
	file, err := o.folder.Resolve(path)
	if errors.Is(err, folder.ErrNotShared) {
		return "", nil
	}
	return file.Path, err
}

// Close ends a session.
func (o *Owned) Close(s session.Session, drop session.Drop) {
	o.alone = false
	if o.only != nil && s == session.Session(o.only.file) {
		o.closeOnly(drop)
		return
	}
	for _, l := range o.links {
		l.Close(s, drop)
	}
}

// Enter tells the others where the user is, unless that is private.
func (o *Owned) Enter(s session.Session) { o.people.Enter(s) }

// Rename starts moving a file of the folder.
func (o *Owned) Rename(s session.Session, to string) {
	if o.lister != o.named || o.private.sessionOf(s) != nil {
		o.alert(errors.New("only the shared files of a folder can be renamed; save this one under the new name"))
		return
	}
	o.named.Rename(s, to)
}

// SaveAll starts saving every unsaved file.
func (o *Owned) SaveAll() {
	o.saveAlls++
	for _, l := range o.links {
		switch only := l.link.Only(); {
		case only != nil && !only.Status().Modified:
		case only != nil && only.Status().Unnamed:
			o.saveFailures = append(o.saveFailures, "the unnamed text needs a name; save it by itself")
		default:
			l.SaveAll()
		}
	}
	o.tasks.wake()
}

func (o *Owned) endSaveAlls() {
	var err error
	if o.saveFailures != nil {
		err = errors.New(strings.Join(slices.Compact(o.saveFailures), "; "))
	}
	for range o.saveAlls {
		o.events.SavedAll = append(o.events.SavedAll, err)
	}
	o.saveAlls, o.saveFailures = 0, nil
}

// List starts listing the files.
func (o *Owned) List() {
	o.alone = false
	o.lister.List()
}

// Search starts a search.
func (o *Owned) Search(q session.Query) {
	o.alone = false
	o.lister.Search(q)
}
