package changes

import (
	"hash/maphash"
	"maps"
	"slices"

	"tted/internal/service"
	"tted/internal/service/changes/api"
	"tted/internal/service/changes/store"
	"tted/internal/session"
	"tted/internal/text/authors"
	"tted/ttf"
)

// maxFollowedReverts is how many of the latest reverts are followed through undo and redo.
const maxFollowedReverts = 64

// revertNotices tells authors that their lines have been reverted, and that this has been undone
// or redone. An undo reaches this service only as an edit that the host makes for the same person,
// and is known by having the opposite effect on the file's changed lines. Host.mu guards it.
type revertNotices struct {
	project Project
	people  *people
	latest  []*followedRevert // The oldest is first.
}

// followedRevert is one revert, in one file or several.
type followedRevert struct {
	site    ttf.Site // The host makes its edits in the name of this site.
	files   map[string]*revertedFile
	notices map[authors.ID]revertNotice // It is nil until the revert has been made.
	undone  int                         // This counts the files in which it has been undone.
}

type revertedFile struct {
	effect uint64 // This is what the revert added to the file's changedLinesSum. It is 0 until that is known.
	undone bool
}

type revertNotice struct{ lost, restored string }

// changedLinesSum adds up the hashes of a file's changed lines. So an edit adds the same amount
// to it, whatever other lines have changed.
func changedLinesSum(f *file) (sum uint64) {
	type changedLine struct {
		hash    uint64
		removed bool
	}
	for _, c := range f.currentDiff().changes {
		for l := range linesOf(c) {
			sum += maphash.Comparable(versionSeed, changedLine{l.Hash, l.Removed})
		}
	}
	return sum
}

// expect begins to follow a revert that is about to be made. Either announce or forget must follow.
func (all *revertNotices) expect(by service.Person, r *reversal) *followedRevert {
	revert := &followedRevert{site: session.OnBehalfOf(by.Site), files: map[string]*revertedFile{}}
	for _, f := range r.files {
		revert.files[f.Path] = new(revertedFile)
	}
	all.latest = append(all.latest[max(len(all.latest)+1-maxFollowedReverts, 0):], revert)
	return revert
}

func (all *revertNotices) forget(revert *followedRevert) {
	all.latest = slices.DeleteFunc(all.latest, func(other *followedRevert) bool { return other == revert })
}

// announce tells those who have lost lines, other than the person who reverted them.
func (all *revertNotices) announce(revert *followedRevert, by service.Person, kind api.RevertKind, losses map[authors.ID][]string) {
	maps.DeleteFunc(revert.files, func(_ string, f *revertedFile) bool { return f.effect == 0 })
	revert.notices = map[authors.ID]revertNotice{}
	for id, paths := range losses {
		if id != all.people.idOf(by.Site) && id != authors.Disk {
			lost, restored := api.RevertNotices(kind, by.Name, paths)
			revert.notices[id] = revertNotice{lost, restored}
			all.tell(id, lost, restored)
		}
	}
	if len(revert.notices) == 0 {
		all.forget(revert)
	}
}

// follows reports whether an edit may be a revert, or the undo or redo of one.
func (all *revertNotices) follows(site ttf.Site, path string) bool {
	return slices.ContainsFunc(all.latest, func(r *followedRevert) bool { return r.site == site && r.files[path] != nil })
}

// edited takes the effect of such an edit on the file's changedLinesSum.
func (all *revertNotices) edited(site ttf.Site, path string, effect uint64) {
	for _, r := range slices.Backward(all.latest) {
		switch f := r.files[path]; {
		case r.site != site || f == nil:
			continue
		case f.effect == 0:
			f.effect = effect
		case !f.undone && effect == -f.effect:
			f.undone = true
			r.undone++
			if r.undone == len(r.files) {
				all.retract(r)
			}
		case f.undone && effect == f.effect:
			if r.undone == len(r.files) {
				all.repeat(r)
			}
			f.undone = false
			r.undone--
		default:
			continue
		}
		return
	}
}

func (all *revertNotices) renamed(from, to string) {
	for _, r := range all.latest {
		if f := r.files[from]; f != nil {
			delete(r.files, from)
			r.files[to] = f
		}
	}
}

// retract says that the lines are back, unless another revert keeps the same notice true.
func (all *revertNotices) retract(revert *followedRevert) {
	for id, n := range revert.notices {
		stands := func(r *followedRevert) bool { return r.notices[id] == n && r.undone < len(r.files) }
		if !slices.ContainsFunc(all.latest, stands) {
			all.tell(id, n.restored, n.lost)
		}
	}
}

func (all *revertNotices) repeat(revert *followedRevert) {
	for id, n := range revert.notices {
		all.tell(id, n.lost, n.restored)
	}
}

// tell shows a notice to an author, now or when they next come. If its opposite is still
// waiting for them, the two cancel out.
func (all *revertNotices) tell(id authors.ID, notice, opposite string) {
	sites := all.people.sitesOf(id)
	for _, site := range sites {
		all.project.Tell(site, notice)
	}
	if len(sites) > 0 {
		return
	}
	all.people.update(id, func(p *store.Person) {
		if i := slices.Index(p.Notices, opposite); i >= 0 {
			p.Notices = slices.Delete(p.Notices, i, i+1)
		} else {
			p.Notices = append(p.Notices, notice)
		}
	})
}
