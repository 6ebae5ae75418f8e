package host

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"tted/internal/disk/folder"
	"tted/internal/disk/git"
	"tted/internal/wake"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

const (
	batchQuiet    = 500 * time.Millisecond // With no news for this long, a burst is over.
	batchPatience = 10 * time.Second       // A longer burst is told in parts.
	maxHeld       = 4                      // This much news of one document is held. Past it, the oldest is dropped.
	headEvery     = time.Second            // This is the time between looks at what git has checked out.
	manyFiles     = 10                     // Fewer files come and go unannounced, as builds and saves make them.
	// listLag is how long after a notice the list may still be catching up with its burst.
	listLag = 5 * time.Second
)

// noticeBatcher holds back news of changes on disk, so that a program that changes many
// files, as a checkout does, makes one notice. Clashes do not come here.
type noticeBatcher struct {
	project *project
	folder  *folder.Folder
	due     chan struct{}

	// Under Host.mu.
	starting bool // The folder is recovering its files, and will tell of that itself.
	held     map[*hostedDoc][]document.News
	latest   time.Time
	tree     treeChanges
	expected announcedPaths
	listDue  time.Time // Until this time, a change to the list belongs to a burst that has been told.

	// Only run uses these.
	head     string
	problems []string    // These are git's failures, as the owner was last told.
	dir      fs.FileInfo // This is the folder that was last seen at the shared path.
}

// treeChanges is what a burst did to the folder as a whole.
type treeChanges struct {
	replaced   bool
	switchedTo string // This is what git has checked out, such as "the branch main".
	came, went int
}

// causes tells of what has happened to the whole folder, which explains the changes to its files.
func (t treeChanges) causes() (parts []string) {
	if t.replaced {
		parts = append(parts, "the shared folder was replaced on disk, and editing goes on in the new one")
	}
	if t.switchedTo != "" {
		parts = append(parts, "git switched to "+t.switchedTo)
	}
	return parts
}

// counts tells how many files have come and gone, if they are many.
func (t treeChanges) counts() []string {
	if t.came+t.went < manyFiles {
		return nil
	}
	return []string{fmt.Sprintf("files in the folder: %d new, %d gone", t.came, t.went)}
}

func (t treeChanges) String() string { return strings.Join(append(t.causes(), t.counts()...), "; ") }

// extend starts a burst, or has one go on. Like listed, it is called under Host.mu.
func (d *noticeBatcher) extend() {
	if d.held == nil {
		d.held = map[*hostedDoc][]document.News{}
		wake.Raise(d.due)
	}
	d.latest = time.Now()
}

// listed takes a change to the list.
func (d *noticeBatcher) listed(added, removed []string) {
	came, went := d.expected.take(added, time.Now()), d.expected.take(removed, time.Now())
	if came+went == 0 {
		return
	}
	if d.held != nil || came+went >= manyFiles && time.Now().After(d.listDue) {
		d.tree.came, d.tree.went = d.tree.came+came, d.tree.went+went
		d.extend()
	}
}

// lookAtFolder notices a switch to another branch or commit, and another folder at the shared path.
func (d *noticeBatcher) lookAtFolder() {
	h, head, dir := d.project.host, d.folder.Head(), d.folder.OnDisk()
	replaced := dir != nil && d.dir != nil && !os.SameFile(dir, d.dir)
	switched := d.head != "" && head != "" && head != d.head && !replaced
	d.head = head
	if dir != nil {
		d.dir = dir
	}
	if replaced || switched {
		h.mu.Lock()
		defer h.mu.Unlock()
		d.tree.replaced = d.tree.replaced || replaced
		if switched {
			d.tree.switchedTo = head
		}
		d.extend()
	}
}

// announceSwitches tells everyone when git switches branch around a host of one file, which has
// no noticeBatcher. It returns when the host ends.
func announceSwitches(p *project) {
	h := p.host
	var repos git.Repos
	tick := time.NewTicker(headEvery)
	defer tick.Stop()
	for wasIn, was := "", ""; ; {
		dir := p.files.Dir()
		head := repos.Head(dir)
		if dir == wasIn && was != "" && head != "" && head != was {
			h.mu.Lock()
			h.people.tell(wire.Notice{Text: treeChanges{switchedTo: head}.String()}, func(*peer) bool { return true })
			h.mu.Unlock()
		}
		wasIn, was = dir, head
		select {
		case <-tick.C:
		case <-h.ctx.Done():
			return
		}
	}
}

// tellProblems tells the owner, once, of each repository that git cannot read.
func (d *noticeBatcher) tellProblems() {
	problems := d.folder.Problems()
	for _, problem := range problems {
		if !slices.Contains(d.problems, problem) {
			d.project.host.Alert(problem)
		}
	}
	d.problems = problems
}

// take reports whether the batcher deals with some news. It is called under Host.mu.
func (d *noticeBatcher) take(r *hostedDoc, news document.News) bool {
	switch news.Event {
	case document.Other:
		return false
	case document.Recovered:
		return d.starting
	case document.Renamed:
		// Every move is told to everyone. Those in the file hear it from the document.
		elsewhere := func(p *peer) bool { return p.Site != news.Except && r.connOf(p.member) == nil }
		d.project.host.people.tell(news.Notice, elsewhere)
		return false
	}
	d.extend()
	d.held[r] = append(d.held[r][max(len(d.held[r])+1-maxHeld, 0):], news)
	return true
}

func (d *noticeBatcher) run() {
	h := d.project.host
	tick := time.NewTicker(headEvery)
	defer tick.Stop()
	for {
		select {
		case <-d.due:
		case <-tick.C:
			d.lookAtFolder()
			d.tellProblems()
			d.project.resumeStore.retry()
			continue
		case <-h.ctx.Done():
			return
		}
		d.folder.Rescan()
		h.watcher.WakeAll() // This includes the documents that only poll.
		for start := time.Now(); !d.tell(time.Since(start) > batchPatience); {
			select {
			case <-time.After(batchQuiet / 5):
				d.lookAtFolder()
			case <-h.ctx.Done():
				return
			}
		}
	}
}

// tell passes on what is held, if the burst is over or regardless, and reports whether it did.
func (d *noticeBatcher) tell(regardless bool) bool {
	h := d.project.host
	h.mu.Lock()
	defer h.mu.Unlock()
	settling := slices.ContainsFunc(h.docs, func(r *hostedDoc) bool { return r.doc.Settling() })
	if !regardless && (settling || time.Since(d.latest) < batchQuiet) {
		return false
	}
	held, tree := d.held, d.tree
	if d.tree.came+d.tree.went == 0 && (d.tree.switchedTo != "" || len(held) > 1) {
		d.listDue = time.Now().Add(listLag)
	}
	d.held, d.tree = nil, treeChanges{}
	if len(held) <= 1 && tree.String() == "" {
		for r, all := range held {
			for _, news := range all {
				r.spread(news)
			}
		}
		return true
	}
	h.people.tellOwner(d.sum(tree, held, h.people.peers[document.OwnerSite]))
	for _, p := range h.people.peers {
		if notice := d.sum(tree, held, p); p.Role != wire.Owner && notice.Text != "" {
			p.tell(notice)
		}
	}
	return true
}

// sum tells of the tree, and of the files that a guest has open. The owner, who is nil while away, is told of all.
// A narrow screen cuts off the end, so the cause comes first, and then the file that the reader is in.
func (d *noticeBatcher) sum(tree treeChanges, held map[*hostedDoc][]document.News, reader *peer) (notice wire.Notice) {
	isGuest, current := reader != nil && reader.Role != wire.Owner, ""
	if reader != nil && reader.in != nil {
		current = reader.in.path
	}
	paths := map[document.Event][]string{}
	for r, all := range held {
		if isGuest && r.connOf(reader.member) == nil {
			continue
		}
		outcome, rescued, followed := document.Other, false, false
		for _, news := range all {
			switch news.Event {
			case document.Rescued:
				rescued = true
			case document.Followed:
				outcome, followed = document.Other, true
			default:
				outcome = news.Event
			}
		}
		paths[outcome] = append(paths[outcome], r.path)
		if followed {
			paths[document.Followed] = append(paths[document.Followed], r.path)
		}
		if rescued {
			paths[document.Rescued] = append(paths[document.Rescued], r.path)
		}
	}
	where := "rescue files at the host"
	if !isGuest {
		where = d.project.host.dirs.State("rescue")
	}
	var aboutCurrent, aboutOthers []string
	say := func(event document.Event, before, after string) {
		list := paths[event]
		slices.Sort(list)
		if i := slices.Index(list, current); i >= 0 {
			list = slices.Concat([]string{current}, list[:i], list[i+1:])
			aboutCurrent = append(aboutCurrent, before+some(list)+after)
		} else if list != nil {
			aboutOthers = append(aboutOthers, before+some(list)+after)
		}
	}
	say(document.Followed, "files were moved on disk, and editing goes on in ", "")
	say(document.Merged, "merged changes on disk to ", "")
	say(document.Orphaned, "the disk has lost ", ", whose text here is kept")
	say(document.Rescued, "the earlier text of ", " is in "+where)
	parts := slices.Concat(tree.causes(), aboutCurrent, aboutOthers, tree.counts())
	return wire.Notice{Text: strings.Join(parts, "; "), Alert: paths[document.Rescued] != nil}
}
