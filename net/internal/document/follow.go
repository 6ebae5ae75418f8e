package document

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
)

const (
	// clockSlack allows for a file system whose clock is coarse.
	clockSlack = 2 * time.Second
	// maxComparedBytes bounds what one save reads while it looks for a moved file.
	maxComparedBytes = 64 << 20
	likenessSample   = 1 << 20 // in characters
)

// movedError refuses to write back a missing file that may have been moved.
type movedError struct {
	to    Destination
	shown string // It is empty unless anyone may be told of the path.
}

func (e *movedError) Error() string {
	if e.shown == "" {
		return "it is gone, and may have been moved"
	}
	return "it may have been moved to " + e.shown
}

// follower finds out where another program has moved the file. Only the worker's
// goroutine uses it.
type follower struct {
	doc    *Document
	seenAt time.Time   // This is when the file was last known to be at its path.
	likely *movedError // This is the latest guess, which saves searching again.
}

// followMove goes on at the file's new path, if there is no doubt about that.
func (f *follower) followMove(noticed time.Time) bool {
	d := f.doc
	if d.identity == (textfile.Identity{}) {
		return false
	}
	candidates := d.opts.PathGuard.Destinations(d.claim.path, noticed)
	to, sure := movedTo(d.claim.path, d.identity, candidates)
	missing, edited := !textfile.StampOf(d.claim.path).Exists(), d.Edited()
	if to == "" && missing && !edited {
		to, sure = f.onlyCopy(candidates)
	}
	if !sure {
		return false
	}
	err := f.follow(to)
	if err != nil && edited && !missing {
		what := fmt.Sprintf("%s was moved, and another file has its name; the text from before", d.name())
		_ = d.rescueForAll(what, d.format, d.Snapshot()) // It tells of a failure.
	}
	return err == nil
}

// onlyCopy returns the one file that has just been written with the missing one's text,
// as in a checkout across a rename. Only a document with no edits to misplace goes by that.
func (f *follower) onlyCopy(candidates []Destination) (to string, sure bool) {
	d := f.doc
	for _, c := range candidates {
		if c.Stamp.Size() != d.identity.Size || c.Stamp.Size() == 0 || c.Doubtful || !c.Stamp.ChangedSince(f.changedSince()) {
			continue
		}
		if file, err := f.read(c); err != nil || !file.Text.SameText(d.onDisk) {
			continue
		}
		if to != "" {
			return "", false
		}
		to = c.Path
	}
	return to, to != "" && !isBackupOf(d.claim.path, to)
}

// changedSince is a time, in Unix nanoseconds, before which the file cannot have moved.
func (f *follower) changedSince() int64 {
	if f.seenAt.IsZero() {
		return f.doc.identity.Modified
	}
	return f.seenAt.Add(-clockSlack).UnixNano()
}

func (f *follower) read(c Destination) (textfile.File, error) {
	if c.Shared {
		return f.doc.opts.PathGuard.Read(c.Path, f.doc.encoding)
	}
	return textfile.Read(c.Path, f.doc.encoding)
}

// isReplacedBy reports whether a file is no version of the one that was last read: it is
// another on the disk, and has less than half of that text. The old one may have moved.
func (s *state) isReplacedBy(file textfile.File) bool {
	if file.Stamp.Identity().Inode == s.identity.Inode {
		return false
	}
	common, was, _ := commonBytes(s.onDisk, file.Text)
	return 2*common < was
}

// movedTo returns the one path that has a missing file's Identity. A move to the name
// of a backup does not count, since a new file usually comes in its place.
func movedTo(from string, identity textfile.Identity, candidates []Destination) (to string, sure bool) {
	for _, c := range candidates {
		if c.Stamp.Identity() != identity || c.Doubtful {
			continue
		}
		if resolved, _ := textfile.Resolve(c.Path); resolved != c.Path {
			continue // It is only a link to the file.
		}
		if to != "" {
			return "", false // The file has several names.
		}
		to = c.Path
	}
	return to, to != "" && !isBackupOf(from, to)
}

var backupSuffix = regexp.MustCompile(`^(~|\.~\d+~|[._-](?i:bak|backup|old|orig|tmp|save)\d*|\.\d+)$`)

// isBackupOf reports whether a path is another with a backup's suffix on one of its names.
func isBackupOf(from, to string) bool {
	was, now := strings.Split(from, string(filepath.Separator)), strings.Split(to, string(filepath.Separator))
	for i := range min(len(was), len(now)) {
		if was[i] != now[i] {
			suffix, extends := strings.CutPrefix(now[i], was[i])
			return extends && backupSuffix.MatchString(suffix) && slices.Equal(was[i+1:], now[i+1:])
		}
	}
	return false
}

// follow goes on at a path that another program has moved the file to. The next
// look merges whatever is there.
func (f *follower) follow(to string) error {
	d := f.doc
	from := d.claim.path
	err := d.move(to, func() error { return d.opts.PathGuard.Follow(to) }, nil, cmp.Or(d.origin, from))
	if err != nil {
		return err
	}
	f.likely = nil
	d.mu.Lock()
	defer d.unlock()
	was, now := d.opts.PathGuard.Show(from), d.opts.PathGuard.Show(to)
	text := fmt.Sprintf("%s was moved to %s on disk, and editing goes on there", was, now)
	if was == now {
		text = was + " was moved to another folder on disk, and editing goes on there"
	}
	d.news = append(d.news, News{Notice: wire.Notice{Text: text}, Event: Followed})
	return nil
}

// guess returns the file that the missing one has most likely become, or nil. That is
// one with its Identity, or else the most alike of those that have changed since.
func (f *follower) guess() *movedError {
	d := f.doc
	if f.likely != nil && textfile.StampOf(f.likely.to.Path) == f.likely.to.Stamp {
		return f.likely
	}
	f.likely = nil
	if d.onDisk.Len() == 0 && d.identity == (textfile.Identity{}) {
		return nil // It has never been on disk.
	}
	best, budget := 0.0, int64(maxComparedBytes)
	for _, c := range d.opts.PathGuard.Destinations(d.claim.path, time.Now()) {
		score := 0.0
		switch {
		case c.Stamp.Identity() == d.identity && d.identity != (textfile.Identity{}):
			score = 2
		case c.Stamp.ChangedSince(f.changedSince()) && c.Stamp.Size() <= min(budget, 8*int64(d.onDisk.Size())):
			budget -= c.Stamp.Size()
			score = f.likenessOf(c)
		}
		if score > best {
			best, f.likely = score, &movedError{to: c}
		}
	}
	if f.likely != nil && f.likely.to.Shared {
		f.likely.shown = d.opts.PathGuard.Show(f.likely.to.Path)
	}
	return f.likely
}

// likenessOf is 0 unless at least half of the missing file's text is in another, which
// is also git's measure of a rename.
func (f *follower) likenessOf(c Destination) float64 {
	d := f.doc
	file, err := f.read(c)
	if err != nil {
		return 0
	}
	common, was, now := commonBytes(d.onDisk, file.Text)
	if common == 0 || 2*common < was {
		return 0
	}
	return float64(common) / float64(max(was, now))
}

// commonBytes measures the lines that two texts share near their starts, and those starts.
func commonBytes(a, b *buffer.Buffer) (common, inA, inB int) {
	count := map[string]int{}
	for line := range strings.Lines(a.Slice(0, likenessSample)) {
		line = strings.TrimSpace(line)
		count[line]++
		inA += len(line)
	}
	for line := range strings.Lines(b.Slice(0, likenessSample)) {
		line = strings.TrimSpace(line)
		inB += len(line)
		if count[line] > 0 {
			count[line]--
			common += len(line)
		}
	}
	return common, inA, inB
}

// beforeCreating decides whether a save may write a file that is missing. If the
// request says to follow the guess, it does so, and reports that. The host decides who may say so.
func (f *follower) beforeCreating(r wire.Request) (followed bool, err error) {
	if r.Create {
		return false, nil
	}
	likely := f.guess()
	if likely == nil {
		return false, nil
	}
	if likely.to.Stamp.Identity() == f.doc.identity && !isBackupOf(f.doc.claim.path, likely.to.Path) && f.followMove(time.Now()) {
		return true, nil // It could not be followed when it went missing.
	}
	if r.Follow != likely.to.Path {
		return false, likely
	}
	err = f.follow(r.Follow)
	if errors.Is(err, ErrClaimed) {
		err = ErrClaimed // The rest is not for a guest.
	}
	if err != nil {
		return false, fmt.Errorf("it cannot go to %s: %w", cmp.Or(likely.shown, filepath.Base(r.Follow)), err)
	}
	return true, nil
}
