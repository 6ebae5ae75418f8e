package host

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"tted/internal/disk/home"
	"tted/net/internal/document"
	"tted/ttf"
)

const maxRenames = 4096 // This many renamed paths are remembered. Past it, the oldest is dropped.

// resumeStore keeps what a folder's guests need to resume after a restart: who they
// are, and where renamed files went. One host at a time has it, from Share on.
type resumeStore struct {
	host *Host
	stem string // This is the path of the file and of its lock, less the extension.

	writing sync.Mutex // It is taken before Host.mu, and held while the disk is used.
	opened  bool
	unlock  func() // It is nil if there is no usable state folder.
	written string
	failing atomic.Bool // The last store failed, and people have been told.

	// Under Host.mu.
	docs []docName // The newest is last.
	// pending is the renames from before the folder was shared. The stored resume store may have them already.
	pending []rename
}

type rename struct{ from, to string }

// stored is a resume store as JSON.
type stored struct {
	Version  int            `json:"version"`
	NextSite ttf.Site       `json:"next_site"`
	People   []storedPerson `json:"people"`
	Docs     []docName      `json:"docs"`
}

type storedPerson struct {
	Site ttf.Site `json:"site"`
	rights
	Left  int64 `json:"left,omitempty"` // It is in Unix time, and 0 while they are here.
	Wrote bool  `json:"wrote,omitempty"`
}

// docName is the Welcome.Doc of a path that a rename has left or reached.
type docName struct {
	Path string `json:"path"`
	Doc  string `json:"doc"`
}

// pass is a member's badge in a folder's journals. It only tells their site from
// another's of that number: a ticket would also open the file when it is shared alone.
func (m *member) pass() document.Badge {
	return document.NewBadge(struct {
		Pass string `cbor:"22,keyasint"`
	}{credential([]byte(m.Ticket))})
}

// path has an extension of its own. Where the config and state folders are the same,
// as on macOS and Windows, the stem is also that of the folder's access file.
func (l *resumeStore) path() string { return l.stem + ".resume" }

// open takes the resume store, and awaits the people in it.
func (l *resumeStore) open() error {
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.opened {
		return nil
	}
	unlock, err := home.Lock(l.stem + ".lock") // any other failure shows when it is stored
	if errors.Is(err, home.ErrLocked) {
		return errors.New("another tted of yours shares this already; join that one, or quit it")
	}
	var was stored
	err = l.migrate()
	if err == nil {
		was, err = readResumeFile(l.path())
	}
	if err != nil {
		if unlock != nil {
			unlock()
		}
		return err
	}
	l.opened, l.unlock = true, unlock
	h := l.host
	h.mu.Lock()
	defer h.mu.Unlock()
	l.docs = was.Docs
	var away []document.Absentee
	for _, p := range was.People {
		left := cmp.Or(p.Left, time.Now().Unix())
		away = append(away, document.Absentee{Site: p.Site, Badge: document.NewBadge(p.rights), Left: left, Wrote: p.Wrote})
	}
	h.people.await(away, was.NextSite)
	h.people.expire()
	return nil
}

func readResumeFile(path string) (was stored, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return was, nil
	}
	if err == nil && (json.Unmarshal(data, &was) != nil || was.Version != 1) {
		err = fmt.Errorf("%s is damaged or from a newer tted; delete it, and guests who are away will join afresh", path)
	}
	return was, err
}

// store writes the resume store if it has changed, or removes it if it has nothing to say.
func (l *resumeStore) store() {
	l.writing.Lock()
	defer l.writing.Unlock()
	if !l.opened {
		return
	}
	now := l.contents()
	data, err := json.MarshalIndent(now, "", "  ")
	if err != nil {
		panic(err) // Every value of this type can be encoded.
	}
	switch {
	case string(data) == l.written:
	case len(now.People)+len(now.Docs) == 0:
		_ = os.Remove(l.path())
	default:
		err = home.WriteFile(l.path(), append(data, '\n'))
	}
	told := l.failing.Swap(err != nil)
	if err == nil {
		l.written = string(data)
	} else if !told {
		l.host.Alert(fmt.Sprintf("cannot store who is here (%v); after a restart, guests will join afresh", err))
	}
}

// storedAt returns when the resume store was last written, or the zero time.
func (l *resumeStore) storedAt() time.Time {
	info, err := os.Stat(l.path())
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// retry stores the resume store if the last try failed, since the disk may have room again.
func (l *resumeStore) retry() {
	if l.failing.Load() {
		l.store()
	}
}

func (l *resumeStore) contents() stored {
	h := l.host
	h.mu.Lock()
	defer h.mu.Unlock()
	now := stored{Version: 1, NextSite: h.people.nextSite, Docs: slices.Clone(l.docs)}
	for _, m := range h.people.members {
		if !m.Local {
			now.People = append(now.People, storedPerson{m.Site, m.rights, max(m.left.Unix(), 0), m.wrote})
		}
	}
	slices.SortFunc(now.People, func(a, b storedPerson) int { return cmp.Compare(a.Site, b.Site) })
	return now
}

func (l *resumeStore) close() {
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.unlock != nil {
		l.unlock()
	}
	l.opened, l.unlock = false, nil
}

// docAt returns what names a path's document to guests. That stays the same across
// restarts, and follows a rename. Like those below, it is called under Host.mu.
func (l *resumeStore) docAt(path string) string {
	if i := slices.IndexFunc(l.docs, func(d docName) bool { return d.Path == path }); i >= 0 {
		return l.docs[i].Doc
	}
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte(l.host.access.Doc+"\x00"+path)))
}

// pathOf returns where a document is that a guest last knew at a path.
func (l *resumeStore) pathOf(doc, last string) string {
	if i := slices.IndexFunc(l.docs, func(d docName) bool { return d.Doc == doc }); i >= 0 {
		return l.docs[i].Path
	}
	return last
}

// catchUp takes in the pending renames, as the folder comes to be shared.
func (l *resumeStore) catchUp() {
	for _, r := range l.pending {
		i := slices.IndexFunc(l.docs, func(d docName) bool { return d.Path == r.to })
		if stored := i > 0 && l.docs[i-1].Path == r.from; !stored {
			l.renamed(r.from, r.to)
		}
	}
	l.pending = nil
}

// renamed moves a document's name with it. A later file at the old path is another.
func (l *resumeStore) renamed(from, to string) {
	if l.host.access == nil {
		l.pending = append(l.pending[max(len(l.pending)+1-maxRenames, 0):], rename{from, to})
		return
	}
	doc := l.docAt(from)
	l.docs = slices.DeleteFunc(l.docs, func(d docName) bool { return d.Path == from || d.Path == to })
	l.docs = append(l.docs[max(len(l.docs)+2-maxRenames, 0):], docName{from, rand.Text()}, docName{to, doc})
}
