package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/text/merge"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// orphan shows that the file no longer holds the text, and has the journal hold it.
// A deleted file whose text git has is not unsaved work until someone edits it.
func (d *Document) orphan(why string, deleted bool) {
	inGit := deleted && !d.opts.Transient && committedAt(d.claim.path).has(d.format, d.onDisk)
	d.mu.Lock()
	defer d.unlock()
	if inGit && d.text.SameText(d.onDisk) {
		d.orphaned = false
		d.journal.record(kindOutside, d.unchanged())
		d.compareWithDisk()
	} else {
		d.setOrphaned(deleted)
	}
	d.warning = why
	d.news = append(d.news, News{Notice: wire.Notice{Text: why + "; the text here is kept"}, Event: Orphaned})
	d.stateChanged()
}

func (d *Document) setOrphaned(deleted bool) {
	if d.orphaned || deleted && d.opts.Transient && !d.modified() {
		return
	}
	d.orphaned, d.unsaved = true, 0
	d.journal.need()
	d.journal.record(kindOutside, d.unchanged())
	d.stateChanged()
}

// unchanged returns a record that leaves everything as it is.
func (d *Document) unchanged() outside {
	return outside{Format: d.format, Clashes: d.clashes, Orphaned: d.orphaned, Identity: d.identity}
}

// merging is a change on disk being worked out, from copies that need no lock.
type merging struct {
	seq          uint64
	onDisk, live *buffer.Buffer
	open         clashes
	mergeHistory mergeHistory
	typed        []merge.Span

	op        ttf.Op // It applies to live.
	result    *buffer.Buffer
	found     []merge.Clash
	retreated bool
	remain    int // This many steps of the history then remain.
	undone    int // This is the line, from 1, at which fresh typing is taken back.
}

func (d *Document) startMerge() *merging {
	live := d.text.Snapshot()
	return &merging{
		seq: d.order.Seq(), onDisk: d.onDisk.Snapshot(), live: live, open: d.clashes,
		mergeHistory: d.mergeHistory.clone(), typed: d.typed.spans(live, time.Now()),
	}
}

func (m *merging) work(file *buffer.Buffer) {
	m.op, m.remain, m.retreated = m.mergeHistory.retreat(m.live, file)
	if !m.retreated {
		m.result, m.found = merge.ThreeWay(m.open.origin(m.onDisk), m.live, file)
		m.op = m.live.Plan(diskSite, merge.Changes(m.live, m.result)...)
	}
	m.result = m.live.Snapshot()
	_ = m.result.Apply(m.op) // it was planned on live
	if line, undone := merge.Undone(m.live, m.result, m.typed); undone {
		m.undone = line + 1
	}
}

// loss is a way in which a change on disk may drop text that is still wanted.
type loss uint8

const (
	noLoss loss = iota
	typingUndone
	cutShort // The file was halved, or now ends in the middle of a line.
)

func (m *merging) drops(file textfile.File) loss {
	shrank := m.live.Size() > 1<<10 && file.Text.Size() < m.onDisk.Size()/2
	cutOff := startsWith(m.onDisk, file.Text) && m.onDisk.LineEnd(file.Text.Lines()-1) > file.Text.Len() && !endsLine(file.Text)
	switch {
	case m.undone > 0:
		return typingUndone
	case shrank || cutOff:
		return cutShort
	}
	return noLoss
}

// takeIn merges a new version of the file into the text, as the disk's edit.
func (t *tracker) takeIn(file textfile.File, encoding string) {
	d := t.doc
	versions := committedAt(d.claim.path)
	inGit := sync.OnceValue(func() bool { return versions.has(d.format, d.onDisk) })
	emptiedByGit := func() bool { return versions().StagedEmpty() && inGit() }
	switch {
	case !file.Stamp.Exists():
		d.orphan(d.name()+" was deleted on disk", true)
		return
	case file.Text.Len() == 0 && d.onDisk.Len() > 0 && !emptiedByGit():
		d.orphan(d.name()+" was emptied on disk", false)
		return
	}
	d.noticeReturn()
	change := outside{Format: file.Format, Encoding: &encoding, Identity: file.Stamp.Identity()}
	change.OnDisk = d.onDisk.Plan(diskSite, merge.Changes(d.onDisk, file.Text)...)
	d.mu.Lock()
	m := d.startMerge()
	d.unlock()
	m.work(file.Text)
	if m.drops(file) != noLoss {
		inGit() // It is asked now, so that no key waits for git.
	}

	d.mu.Lock()
	defer d.unlock()
	if d.order.Seq() != m.seq { // Edits came meanwhile, on any line, so the merge is repeated under the lock.
		m = d.startMerge()
		m.work(file.Text)
	}
	if err := d.keepDropped(m, file, inGit); err != nil {
		t.unread = err // The next look tries again.
		if warning := d.name() + " changed on disk; the change waits until the text that it drops can be kept"; d.warning != warning {
			d.warning = warning
			d.alert("%s: %v", warning, err)
			d.stateChanged()
		}
		return
	}
	if err := d.finishMerge(m, change); err != nil {
		t.distrust, d.warning = &file, d.name()+" changed on disk and could not be merged"
		d.announce("%s: %v", d.warning, err)
	}
	d.setGuessed(file.Guessed)
	d.stateChanged()
}

// keepDropped rescues what a merge is about to drop, and says where. Both come
// before the journal hears of the merge, as a restart would not make it again.
// A merge drops only what the file had, so nothing is lost if git has that version.
func (d *Document) keepDropped(m *merging, file textfile.File, inGit func() bool) (failure error) {
	keep := func(event Event, what string, format textfile.Format, text *buffer.Buffer) {
		path, err := d.opts.Dirs.Rescue(d.name(), format, text)
		if err != nil {
			failure = fmt.Errorf("cannot write a rescue file: %w", textfile.Cause(err)) // Guests hear of it, so it names no path.
			return
		}
		d.tellRescue(event, what, path, nil)
		d.publish()
	}
	switch lost := m.drops(file); {
	case lost == noLoss || inGit():
	case lost == typingUndone:
		keep(Rescued, fmt.Sprintf("a change to %s on disk removed what was just typed at line %d; the text from before", d.name(), m.undone), d.format, m.live)
	default:
		keep(Rescued, "the text from before the change on disk", d.format, m.live)
	}
	if len(m.found) > maxClashes {
		keep(Other, fmt.Sprintf("only %d of %d clashes are listed; the disk's version", maxClashes, len(m.found)), file.Format, file.Text)
	}
	return failure
}

// finishMerge makes the edit, and tells everyone.
func (d *Document) finishMerge(m *merging, change outside) error {
	var fresh clashes
	change.Clashes, fresh = m.open.after(m.op).renewed(m.result, m.found, d.nextClash)
	if err := d.commitOutside(change, m.op); err != nil {
		return err
	}
	d.warning = ""
	if m.retreated {
		d.mergeHistory = d.mergeHistory.cut(m.remain)
	} else if !change.OnDisk.Empty() {
		d.mergeHistory = d.mergeHistory.add(step{onDisk: m.onDisk, before: m.live, after: m.result, clean: !m.open.onDisk()}, m.op)
	}
	switch {
	case len(fresh) > 0:
		text := fmt.Sprintf("a change to %s on disk is in a clash with the text here at %s; the live text stays", d.name(), d.linesOf(fresh))
		d.notify(wire.Notice{Text: text, Alert: true, Topic: wire.TopicClash})
	case !m.op.Empty():
		d.news = append(d.news, News{Notice: wire.Notice{Text: "merged a change to " + d.name() + " on disk"}, Event: Merged})
	}
	return nil
}

func (d *Document) linesOf(cs clashes) string {
	text := fmt.Sprint("line ", cs[0].line(d.text)+1)
	if len(cs) > 1 {
		text += fmt.Sprintf(" and %d more", len(cs)-1)
	}
	return text
}

// commitOutside numbers op, which was made on the text as it is, as the disk's.
func (d *Document) commitOutside(change outside, op ttf.Op) error {
	if !op.Empty() {
		whole, err := d.prepare(soct4.Batch{Counter: d.order.Counter(diskSite) + 1, Base: d.order.Seq(), Op: op})
		if err != nil {
			return err
		}
		for e, rest := entry(whole), whole.Op; !rest.Empty(); e.Seq, e.Counter = e.Seq+1, e.Counter+1 {
			e.Op, rest = rest.Split(soct4.MaxBatch)
			change.Entries = append(change.Entries, e)
		}
	}
	if !change.OnDisk.Empty() && (d.modified() || len(d.sites) > 1) {
		d.journal.need()
	}
	d.journal.record(kindOutside, change)
	for _, e := range change.Entries {
		d.commit(soct4.Entry(e), nil)
	}
	change.Entries = nil
	err := d.takeOutside(change)
	d.compareWithDisk()
	return err
}

// setGuessed notes whether the file's encoding is known for certain.
func (d *Document) setGuessed(guessed bool) {
	if guessed && !d.guessed {
		d.opts.Log.Warn("the encoding is a guess; name another with --encoding", "encoding", cmp.Or(d.format.Encoding, "utf-8"))
	}
	d.guessed = guessed
}

// reopen reads the file again in a named encoding. Unsaved edits are merged.
func (t *tracker) reopen(name string) error {
	d := t.doc
	if d.claim.isUnnamed() {
		return d.reopenUnnamed(name)
	}
	if !t.settled() {
		return errBusy
	}
	defer d.watchMerge()()
	file, err := d.opts.PathGuard.Read(d.claim.path, name)
	if err != nil {
		return err
	}
	d.mu.Lock()
	d.mergeHistory, d.typed = nil, typed{}
	d.unlock()
	t.known = file.Stamp
	t.takeIn(file, name)
	return nil
}

// settle closes a clash, in favour of one version or both.
func (d *Document) settle(who string, id uint32, pick wire.Pick) error {
	d.mu.Lock()
	defer d.unlock()
	i := slices.IndexFunc(d.clashes, func(c clash) bool { return c.ID == id })
	if i < 0 {
		return errors.New("that clash has been settled, or has changed")
	}
	c, change := d.clashes[i], d.unchanged()
	line := c.line(d.text) + 1
	op := d.text.Plan(diskSite, merge.Changes(d.text, c.picked(d.text, pick))...)
	change.Clashes = slices.Delete(d.clashes.after(op), i, i+1)
	if err := d.commitOutside(change, op); err != nil {
		return err
	}
	if !op.Empty() {
		d.mergeHistory = nil
	}
	kept := map[wire.Pick]string{wire.PickDisk: "the disk's version", wire.PickBoth: "both versions"}[pick]
	d.announce("%s kept %s of line %d", who, cmp.Or(kept, "the live version"), line)
	d.stateChanged()
	return nil
}

// rescueForAll keeps a text that is about to be dropped. It is called without the lock.
func (d *Document) rescueForAll(what string, format textfile.Format, text *buffer.Buffer) error {
	path, err := d.opts.Dirs.Rescue(d.name(), format, text)
	d.mu.Lock()
	defer d.unlock()
	d.tellRescue(Other, what, path, err)
	return err
}

// tellRescue tells everyone that a text was kept, and the owner where.
func (d *Document) tellRescue(event Event, what, path string, err error) {
	if err != nil {
		d.alert("%s could not be kept: %v", what, err)
		return
	}
	notice := wire.Notice{Text: what + " is in " + path, Alert: true}
	d.news = append(d.news, News{Notice: notice, Event: event, Private: true, Redacted: what + " is in a rescue file at the host"})
}
