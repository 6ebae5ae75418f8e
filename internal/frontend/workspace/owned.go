package workspace

import (
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/net/client"
	"tted/ttf"
)

// Owned is the owner's workspace: what the command names, and any other file on
// this machine. Those others are private. It is never given to a guest.
type Owned struct {
	errands *errands
	root    root
	site    ttf.Site

	shared *Linked             // nil for one file that is not served
	folder *folder.Folder      // what the host shares, unless that is one file
	only   *single             // the one file that is served
	parked bool                // the editor has closed that, though it stays shared
	asked  map[string][]string // the host's paths that are opening, and how they were typed

	bench    *bench // nil if the host has the console
	runsIn   root
	starting *term.Request // a run that waits for a save

	private privates
	nearby  *nearby // nil in a folder
	saving  savingAll
	events  session.Events
	// alone holds until the user looks beyond a first and only file, which needs no path till then.
	alone  bool
	failed error // the last failure of a file to close
}

// Ready and the methods below make a session.Workspace.
func (o *Owned) Ready() <-chan struct{} { return o.errands.ready }

// Site is the owner's, at every host.
func (o *Owned) Site() ttf.Site { return o.site }

func (o *Owned) tell(format string, args ...any) {
	o.events.Notices = append(o.events.Notices, session.Notice{Text: fmt.Sprintf(format, args...)})
	o.errands.wake()
}

func (o *Owned) alert(err error) {
	if err != nil {
		o.events.Notices = append(o.events.Notices, session.Notice{Text: err.Error(), Alert: true})
		o.failed = err
		o.errands.wake()
	}
}

// Poll returns what has happened at any of the hosts.
func (o *Owned) Poll() session.Events {
	o.errands.take()
	var events session.Events
	if o.shared != nil {
		events = o.shared.Poll()
	}
	if o.parked {
		events.Notices = append(events.Notices, o.only.Poll().Notices...)
	}
	for _, opened := range events.Opened {
		for _, typed := range o.asked[opened.Path] {
			o.events.Opened = append(o.events.Opened, session.Opened{Path: typed, Session: opened.Session, Err: opened.Err})
		}
		delete(o.asked, opened.Path)
	}
	for _, err := range events.SavedAll {
		o.saving.done("", err)
	}
	if o.nearby != nil {
		o.nearby.report(&events)
	}
	events.Notices = append(events.Notices, o.events.Notices...)
	events.Opened, events.SavedAll = o.events.Opened, o.saving.results()
	o.events = session.Events{}
	o.pollConsole(&events)
	return events
}

// Status tells of the people in what is shared.
func (o *Owned) Status() session.Status {
	if o.shared == nil {
		return session.Status{Role: session.Owner}
	}
	status := o.shared.Status()
	for i := range status.People {
		if o.only != nil {
			status.People[i].File = o.pathOf(o.only)
		}
		status.People[i].Elsewhere = true
	}
	return status
}

func (o *Owned) pathOf(s *single) string {
	if o.alone || s.abs == "" {
		return ""
	}
	return o.root.show(s.abs)
}

// adopt gives the file of a one-file host its place among the others.
func (o *Owned) adopt(s *single) {
	s.saved = func(r session.SaveResult) bool {
		if r.Err == nil && r.Save.Path != "" {
			o.private.moved(s, r.Save.Path)
		}
		forAll := s.saveAll
		if forAll {
			s.saveAll = false
			o.saving.done(s.Session.Status().File, r.Err)
			o.errands.wake()
		}
		return forAll && r.Save.Path == "" && r.Err == nil
	}
	s.adjust = func(status *session.Status, from client.Status) {
		status.Path = o.pathOf(s)
		if s == o.only {
			o.shared.ways(status, from.EditToken, from.ViewToken)
		} else if o.shared != nil {
			o.addPeople(status)
		}
	}
	if s != o.only && o.shared != nil {
		s.intercept = o.orderFromPrivate
	}
}

// addPeople lets the owner see to the guests from a private file.
func (o *Owned) addPeople(status *session.Status) {
	all := o.Status()
	status.People, status.Knocks, status.Join, status.HostKey, status.Invites = all.People, all.Knocks, all.Join, all.HostKey, all.Invites
	for i, p := range status.People {
		if p.Site == o.site {
			status.People[i].File, status.People[i].Elsewhere = status.Path, false
		}
	}
}

func (o *Owned) orderFromPrivate(given session.Order) bool {
	if given.Verb == session.Call {
		o.alert(errors.New("nobody can come to this file, as it is private"))
		return true
	}
	return order(o.shared.link, given)
}

// Project tells of the folder or, if files were named, of the current folder.
func (o *Owned) Project() session.Project {
	if o.nearby == nil {
		return o.shared.Project()
	}
	project := session.Project{Paths: o.nearby.paths, Listing: o.nearby.listing, Trouble: o.nearby.trouble, Serving: o.bench == nil}
	switch {
	case o.folder != nil:
		shared := o.shared.Project()
		project.MoreUnsaved = shared.MoreUnsaved
		for _, path := range shared.Unsaved {
			project.Unsaved = append(project.Unsaved, o.shared.show(path))
		}
	case o.parked && o.only.Session.Status().Modified:
		project.Unsaved = []string{o.pathOf(o.only)}
	}
	return project
}

// Order takes one that is about people.
func (o *Owned) Order(given session.Order) {
	if o.shared != nil {
		o.shared.Order(given)
	}
}

// Open starts opening any file, privately unless it is shared.
func (o *Owned) Open(typed string) {
	o.alone = false
	o.errands.start(func() func() {
		abs, err := o.root.resolve(typed)
		var path string
		if err == nil {
			path, err = o.sharedAs(abs)
		}
		return func() {
			switch {
			case err != nil:
				o.opened(typed, nil, fmt.Errorf("cannot open %s: %w", typed, err))
			case o.only != nil && o.only.abs == abs:
				o.parked = false
				o.opened(typed, o.only, nil)
			case path != "" && o.private.at(abs) == nil:
				o.openShared(typed, path)
			default:
				o.private.get(abs, func(s *single, err error) { o.opened(typed, s, err) })
			}
		}
	})
}

// sharedAs returns the host's path for a file, if it has one. It reads the disk.
func (o *Owned) sharedAs(abs string) (string, error) {
	if o.folder == nil {
		return "", nil
	}
	path, inside := root(o.folder.Dir()).within(abs)
	if !inside {
		return "", nil
	}
	file, err := o.folder.Resolve(path)
	if errors.Is(err, folder.ErrNotShared) {
		return "", nil
	}
	return file.Path, err
}

func (o *Owned) openShared(typed, path string) {
	if o.asked[path] == nil {
		o.shared.Open(path)
	}
	o.asked[path] = append(o.asked[path], typed)
}

func (o *Owned) opened(typed string, s *single, err error) {
	result := session.Opened{Path: typed, Err: err}
	if err == nil {
		result.Session = s.file
		if s != o.only && o.shared != nil && o.shared.ways != nil {
			o.tell("%s is private: no guest can see it", o.pathOf(s))
		}
	}
	o.events.Opened = append(o.events.Opened, result)
}

// Close ends a session. The one file that is served stays open for the guests.
func (o *Owned) Close(s session.Session, drop session.Drop) {
	o.alone = false
	switch private := o.private.of(s); {
	case private != nil:
		if private.saveAll {
			o.saving.done(private.abs, errors.New("it was closed while it was being saved"))
		}
		o.private.close(private, drop)
	case o.only != nil && s == session.Session(o.only.file):
		o.parked = true
		if drop != (session.Drop{}) {
			o.alert(fmt.Errorf("%s is shared until you quit, so its changes stay for now", o.pathOf(o.only)))
		}
	default:
		o.shared.Close(s, drop)
	}
}

// Enter tells the others where the user is, unless that is private.
func (o *Owned) Enter(s session.Session) {
	if o.folder != nil {
		o.shared.Enter(s)
	}
}

// Rename starts moving a file of the folder.
func (o *Owned) Rename(s session.Session, to string) {
	if o.nearby != nil || o.private.of(s) != nil {
		o.alert(errors.New("only the shared files of a folder can be renamed; save this one under the new name"))
		return
	}
	o.shared.Rename(s, to)
}

// singles returns the files that have a host each.
func (o *Owned) singles() []*single {
	if o.only != nil {
		return append(slices.Clone(o.private.open), o.only)
	}
	return o.private.open
}

// SaveAll starts saving every unsaved file.
func (o *Owned) SaveAll() {
	o.saving.asked++
	for _, s := range o.singles() {
		o.saving.start(s)
	}
	if o.folder != nil {
		o.saving.waiting++
		o.shared.SaveAll()
	}
	o.errands.wake()
}

// List starts listing the files.
func (o *Owned) List() {
	o.alone = false
	if o.nearby == nil {
		o.shared.List()
		return
	}
	o.nearby.list()
}

// Search starts a search.
func (o *Owned) Search(q session.Query) {
	o.alone = false
	if o.nearby == nil {
		o.shared.Search(q)
		return
	}
	o.nearby.search(q, o.live())
}

// live returns a snapshot of each open file, by its absolute path.
func (o *Owned) live() map[string]*buffer.Buffer {
	live := map[string]*buffer.Buffer{}
	for _, s := range o.singles() {
		live[s.abs] = s.Text().Snapshot()
	}
	delete(live, "")
	if o.folder != nil {
		for s := range o.shared.files {
			live[root(o.folder.Dir()).join(s.Status().Path)] = s.Text().Snapshot()
		}
	}
	return live
}
