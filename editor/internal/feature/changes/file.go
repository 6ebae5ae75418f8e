package changes

import (
	"cmp"
	"errors"
	"time"

	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/ttf"
)

const (
	// maxMarks bounds one list, so that no host can fill the memory.
	maxMarks = 1 << 20
	// patience is how long the host may take to tell of an edit that it has. If it says nothing,
	// the edit has changed no marks.
	patience = 2 * time.Second
	// A watch that has ended is started again this many times in a row. The first wait is
	// firstRetry, and each later one is four times as long.
	maxRetries = 3
	firstRetry = 250 * time.Millisecond
)

var (
	errTooManyMarks = errors.New("the host's list of changes is too long")
	errStopped      = errors.New("the host has stopped following this file")
)

// hostList is a whole list of marks, as the host has sent it.
type hostList struct {
	seq    uint64
	marks  []mark
	noDiff string
}

// file follows the marks of one open document.
type file struct {
	doc      *doc.Doc
	versions session.Versioned
	loop     *loop.Loop
	host     session.FileHost
	handle   call.Handle
	unwatch  func()

	asked   string // This is the path that the latest watch was asked for.
	ended   bool   // That watch is over, and no other has been planned.
	retries int

	arrived  *hostList // It waits for the edits that it is about.
	list     *markList // It is nil until the first list has been placed.
	recent   *recentEdits
	noDiff   string
	err      error // This is why the host tells of no marks.
	expires  bool  // A timer for the recent edits is running.
	outdated bool  // The marks cannot be placed in the text, so they must be asked for again.
}

func newFile(d *doc.Doc, versions session.Versioned, l *loop.Loop) *file {
	f := &file{doc: d, versions: versions, loop: l, recent: newRecentEdits(d)}
	f.unwatch = d.Watch(f.recent.edited)
	return f
}

// follow asks a host for the marks, now and whenever they change. An earlier error stands until they come.
func (f *file) follow(host session.FileHost) {
	if f.handle != nil {
		f.handle.Cancel()
	}
	f.host, f.arrived, f.outdated = host, nil, false
	f.asked, f.ended = host.Path, false
	f.handle = host.Call(call.Request{
		Service: api.Marks.Name, Doing: "show changes", Lasting: true,
		Begin: func() (*call.Payload, call.Receiver) {
			f.asked = f.host.Path
			return call.Pack(api.MarksRequest{Path: f.asked}), f.receiver()
		},
		End: func(err error, last bool) {
			f.arrived = nil // The host may number its edits afresh.
			if last {
				f.err, f.ended = cmp.Or(err, errStopped), true
			}
		},
	})
}

// renewWatch plans a new watch if the latest has ended, or may be of another file. After a reconnect,
// the watch and the document resume side by side. So the watch may reach the host before the file is
// open there again, or with a path that the file has lost meanwhile.
func (f *file) renewWatch() {
	switch {
	case f.asked != f.host.Path:
		f.outdated, f.retries = true, 0
	case f.doc.Status().Offline != "":
		f.retries = 0
	case f.ended && f.retries < maxRetries:
		f.loop.After(firstRetry<<(2*f.retries), func() { f.outdated = true })
		f.ended = false
		f.retries++
	}
}

// receiver joins the parts of each list, away from the editor's goroutine.
func (f *file) receiver() call.Receiver {
	var marks []mark
	return api.Marks.Receive(func(part api.MarksPart) (func(), error) {
		if len(marks)+len(part.Marks) > maxMarks {
			return nil, errTooManyMarks
		}
		for _, m := range part.Marks {
			if m.Author < 0 || m.Author >= len(part.Authors) || m.Kind < api.Added || m.Kind > api.Deleted {
				return nil, call.ErrMalformed
			}
			marks = append(marks, mark{m.Kind, m.From, m.To, &part.Authors[m.Author], m.Continues})
		}
		if !part.Last {
			return nil, nil
		}
		list := &hostList{part.Seq, marks, part.NoDiff}
		marks = nil
		return func() { f.arrived = list }, nil
	})
}

// place puts a list that has arrived in place of the last, once the document has the edits that it is about.
func (f *file) place() {
	f.renewWatch()
	if f.list != nil && f.list.placed.Lost() {
		f.dropList()
		f.recent.clear()
		f.outdated = true
	}
	arrived := f.arrived
	if arrived == nil {
		return
	}
	switch _, _, state := f.versions.Locate(arrived.seq, 0, 0); state {
	case session.NotYet:
		return
	case session.TooOld:
		f.arrived = nil
		f.loop.After(patience, func() { f.outdated = true })
		return
	}
	for i := range arrived.marks {
		f.locate(&arrived.marks[i], arrived.seq)
	}
	f.dropList()
	f.arrived, f.list, f.noDiff = nil, newMarkList(f.doc, arrived.marks), arrived.noDiff
	f.err, f.retries = nil, 0
	if seq, _ := f.versions.Anchor(0); seq == arrived.seq && f.confirmed() {
		f.recent.clear()
	}
}

// locate carries a mark from the host's version of the text to the present one. What has been typed
// at its start stays inside, but whole lines that have been put there do not.
func (f *file) locate(m *mark, seq uint64) {
	carry := func(p ttf.Pos) ttf.Pos {
		p, _, _ = f.versions.Locate(seq, p, p)
		return p
	}
	from := carry(m.from)
	if m.from < m.to {
		if first, text := carry(m.from+1)-1, f.doc.Text(); first > from {
			from = max(from, text.ToModel(text.LineStart(text.LineOf(text.ToView(first)))))
		}
	}
	m.from, m.to = from, carry(m.to)
}

// confirmed reports whether the host has all of the user's edits.
func (f *file) confirmed() bool {
	status := f.doc.Status()
	return status.Unsent == 0 && status.Offline == ""
}

// expireRecent forgets the recent edits once the host has had time to tell of them. If lines have come
// and gone, it asks for the marks again. The host says nothing when the same lines are marked as
// before, but a line that was cut and pasted back has lost its mark here.
func (f *file) expireRecent() {
	if f.expires || !f.hasDiff() || len(f.recent.edits) == 0 && !f.recent.movedLines || !f.confirmed() {
		return
	}
	own := f.doc.OwnEdits()
	f.expires = true
	f.loop.After(patience, func() {
		f.expires = false
		if own == f.doc.OwnEdits() && f.confirmed() {
			f.outdated = f.outdated || f.recent.movedLines
			f.recent.clear()
		}
	})
}

// hasDiff reports whether the host tells of the file's changes, or is expected to.
func (f *file) hasDiff() bool { return f != nil && f.err == nil && f.noDiff == "" }

func (f *file) dropList() {
	if f.list != nil {
		f.list.placed.Release()
		f.list = nil
	}
}

func (f *file) close() {
	f.handle.Cancel()
	f.unwatch()
	f.dropList()
	f.recent.places.Release()
}
