package bridge

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/frontend/bridge/mirror"
	"tted/internal/text/safe"
	"tted/net/client"
)

// The host is asked to save this long after an edit, and this long after a save that failed.
const (
	saveDelay = 500 * time.Millisecond
	saveRetry = 2 * time.Second
)

// file is a file that the editor has open.
type file struct {
	*mirror.Mirror
	uri    string // The URI is kept as the editor spelt it.
	shared *shared
	copy   *localCopy // It is nil if the file on disk is the host's, or the editor saves it.

	permit    func() error // It says whether the guest's rules still let the file be shared.
	permitted time.Time    // This is when they last did.

	lastEdit time.Time // This is when the editor's last edit was handled.
	sendAt   time.Time // The editor is sent no edit before this.
}

// shared is a session on one of the host's files. Each of its mirrors has the session's text. It has
// several mirrors after a rename, and none if it is open only to see where other people are.
type shared struct {
	*client.Session
	status  client.Status // This is the status as of the last poll.
	files   []*file
	version int // This counts the changes to what a save would write.

	saveAt    time.Time // This is when the next save is due. It is zero if none is.
	saving    bool
	saveError string // This is the last error that the user was shown.
}

func (s *shared) name() string { return safe.Line(cmp.Or(s.status.Path, s.status.File), maxNotice) }

// poll passes the others' edits to the mirrors.
func (s *shared) poll(n *notifier) {
	var before *buffer.Buffer
	if len(s.files) > 0 {
		before = s.Text().Snapshot()
	}
	changes, was := s.Poll(), s.status
	s.status = s.Status()
	if changes.Reset || len(changes.Ops) > 0 || s.status.Format != was.Format {
		s.version++
	}
	switch {
	case before == nil:
	case changes.Reset:
		for _, f := range s.files {
			f.Become(s.Text().Snapshot())
		}
	default:
		for _, op := range changes.Ops {
			s.updateMirrors(mirror.ChangesOf(before, op), nil)
			_ = before.Apply(op) // It cannot fail, as it has applied to the session's equal text.
		}
	}
	for _, result := range changes.Saves {
		s.saved(result.Err, n)
	}
	if len(s.files) > 0 || s.owesSave() {
		s.showNotices(changes.Notices, was, n)
	}
}

func (s *shared) showNotices(notices []client.Notice, was client.Status, n *notifier) {
	for _, notice := range notices {
		if notice.Alert {
			n.alert(s.name() + ": " + notice.Text)
		} else if notice.Caller != 0 {
			n.info(notice.Text)
		}
	}
	if was.Path != s.status.Path && was.Path != "" {
		n.alert(fmt.Sprintf("%s is now %s at the host, and your edits go there; open that to have it on your disk", was.Path, s.name()))
	}
}

func (s *shared) updateMirrors(changes []buffer.Change, but *file) {
	for _, f := range s.files {
		if f != but {
			f.Change(changes)
		}
	}
}

// edit applies an edit from the editor. If the session refuses it, the editor is sent its inverse.
func (s *shared) edit(f *file, revision int, delta mirror.Delta) error {
	changes, back, err := f.Edit(revision, delta)
	if err != nil {
		return &rpcError{invalidParams, fmt.Sprintf("%s is out of step: %v; %s", s.name(), err, reload)}
	}
	if err := s.change(changes); err != nil {
		f.Change(back)
		return fmt.Errorf("the edit was taken back: %w", err)
	}
	s.updateMirrors(changes, f)
	return nil
}

// change makes an edit in the session alone, and leaves the caret at its end.
func (s *shared) change(changes []buffer.Change) error {
	op := s.Text().Plan(s.Site(), changes...)
	if op.Empty() {
		return nil
	}
	if s.status.ReadOnly {
		return fmt.Errorf("%s is read-only at the host; ask them to change that", s.name())
	}
	if err := s.Do(op, buffer.Selection{}, false); err != nil {
		return err
	}
	end := op.Follow(op.Run(op.NumRuns() - 1).End())
	s.Point(buffer.Selection{Anchor: end, Caret: end})
	s.version++
	s.saveIn(saveDelay)
	return nil
}

// point shows the others the editor's selections. The first is the main one.
func (s *shared) point(f *file, ranges []mirror.Range) error {
	sels := make([]buffer.Selection, len(ranges))
	for i, r := range ranges {
		anchor, startErr := f.Locate(r.Start)
		caret, endErr := f.Locate(r.End)
		if err := cmp.Or(startErr, endErr); err != nil {
			return &rpcError{invalidParams, fmt.Sprintf("the cursor is not in %s: %v", s.name(), err)}
		}
		sels[i] = buffer.Selection{Anchor: s.Text().ToModel(anchor), Caret: s.Text().ToModel(caret)}
	}
	if len(sels) > 0 {
		s.Point(sels[0])
	}
	slices.SortFunc(sels, func(a, b buffer.Selection) int { return cmp.Compare(min(a.Anchor, a.Caret), min(b.Anchor, b.Caret)) })
	var apart []buffer.Selection
	for _, sel := range slices.Compact(sels) {
		if n := len(apart); n == 0 || min(sel.Anchor, sel.Caret) >= max(apart[n-1].Anchor, apart[n-1].Caret) {
			apart = append(apart, sel)
		}
	}
	s.PointAll(apart)
	return nil
}

// saveIn schedules a save. It never postpones one that is due sooner, so typing cannot hold up a save.
func (s *shared) saveIn(delay time.Duration) {
	if at := time.Now().Add(delay); s.saveAt.IsZero() || at.Before(s.saveAt) {
		s.saveAt = at
	}
}

func (s *shared) owesSave() bool { return !s.status.Ended && (s.saving || !s.saveAt.IsZero()) }

// save asks the host to save if a save is due, or is scheduled and hurry is set. While offline, the
// request waits in the session.
func (s *shared) save(hurry bool) {
	if s.saving || !s.owesSave() || !hurry && time.Now().Before(s.saveAt) {
		return
	}
	s.saving, s.saveAt = true, time.Time{}
	s.StartAutoSave()
}

// saved takes the result of a save. A failed save is retried while the user has the file open and may
// edit it.
func (s *shared) saved(err error, n *notifier) {
	s.saving = false
	if err == nil {
		s.saveError = ""
		return
	}
	if err.Error() != s.saveError {
		s.saveError = err.Error()
		n.alert("at the host: " + s.saveError)
	}
	if len(s.files) > 0 && s.status.Role >= client.Editor && s.status.Modified {
		s.saveIn(saveRetry)
	}
}
