package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/merge"
	"tted/internal/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// orphan shows that the file no longer holds the text, and has the journal hold it.
func (h *Host) orphan(why string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.setOrphaned()
	h.warning = why
	h.announce("%s; the text here is kept", why)
	h.stateChanged()
}

func (h *Host) setOrphaned() {
	if h.orphaned {
		return
	}
	h.orphaned, h.unsaved = true, 0
	h.needJournal()
	h.record(kindOutside, h.unchanged())
	h.stateChanged()
}

// unchanged returns a record that leaves everything as it is.
func (h *Host) unchanged() outside {
	return outside{Format: h.format, Clashes: h.clashes, Orphaned: h.orphaned}
}

// merging is a change on disk being worked out, from copies that need no lock.
type merging struct {
	seq          uint64
	onDisk, live *buffer.Buffer
	open         clashes
	trail        trail
	typed        []merge.Span

	op        ttf.Op // on live
	result    *buffer.Buffer
	found     []merge.Clash
	retreated bool
	remain    int // steps of the trail, if so
	undone    int // the line, from 1, at which fresh typing is taken back
}

func (h *Host) startMerge() *merging {
	live := h.text.Snapshot()
	return &merging{
		seq: h.order.Seq(), onDisk: h.onDisk.Snapshot(), live: live, open: h.clashes,
		trail: h.trail.clone(), typed: h.typed.spans(live, time.Now()),
	}
}

func (m *merging) work(file *buffer.Buffer) {
	m.op, m.remain, m.retreated = m.trail.retreat(m.live, file)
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

// takeIn merges a new version of the file into the text, as the disk's edit.
func (h *Host) takeIn(file textfile.File, encoding string) {
	switch {
	case !file.Stamp.Exists():
		h.orphan(h.name() + " was deleted on disk")
		return
	case file.Text.Len() == 0 && h.onDisk.Len() > 0:
		h.orphan(h.name() + " was emptied on disk")
		return
	}
	change := outside{Format: file.Format, Encoding: &encoding}
	change.OnDisk = h.onDisk.Plan(diskSite, merge.Changes(h.onDisk, file.Text)...)
	h.mu.Lock()
	m := h.startMerge()
	h.mu.Unlock()
	m.work(file.Text)

	h.mu.Lock()
	if h.order.Seq() != m.seq { // keys came meanwhile, and may be on any line; this time they wait
		m = h.startMerge()
		m.work(file.Text)
	}
	format, shrank := h.format, m.live.Size() > 1<<10 && file.Text.Size() < m.onDisk.Size()/2
	cutOff := startsWith(m.onDisk, file.Text) && m.onDisk.LineEnd(file.Text.Lines()-1) > file.Text.Len() && !endsLine(file.Text)
	err := h.finishMerge(m, change)
	if err != nil {
		h.disk.distrust, h.warning = &file, h.name()+" changed on disk and could not be merged"
		h.announce("%s: %v", h.warning, err)
	}
	h.setGuessed(file.Guessed)
	h.stateChanged()
	h.mu.Unlock()

	switch {
	case err != nil:
	case m.undone > 0:
		what := fmt.Sprintf("a change to %s on disk removed what was just typed at line %d; the text from before", h.name(), m.undone)
		_ = h.rescueForAll(what, format, m.live)
	case shrank || cutOff:
		_ = h.rescueForAll("the text from before the change on disk", format, m.live)
	}
	if len(m.found) > maxClashes {
		_ = h.rescueForAll(fmt.Sprintf("only %d of %d clashes are listed; the disk's version", maxClashes, len(m.found)), file.Format, file.Text)
	}
}

// finishMerge makes the edit, and tells everyone.
func (h *Host) finishMerge(m *merging, change outside) error {
	var fresh clashes
	change.Clashes, fresh = m.open.after(m.op).renewed(m.result, m.found, h.nextClash)
	if err := h.commitOutside(change, m.op); err != nil {
		return err
	}
	h.warning = ""
	if m.retreated {
		h.trail = h.trail.cut(m.remain)
	} else if !change.OnDisk.Empty() {
		h.trail = h.trail.add(step{onDisk: m.onDisk, before: m.live, after: m.result, clean: !m.open.onDisk()}, m.op)
	}
	switch {
	case len(fresh) > 0:
		text := fmt.Sprintf("a change to %s on disk is in a clash with the text here at %s; the live text stays", h.name(), h.linesOf(fresh))
		h.notify(wire.Notice{Text: text, Alert: true, Topic: wire.TopicClash}, everyone)
	case !m.op.Empty():
		h.announce("merged a change to %s on disk", h.name())
	}
	return nil
}

func everyone(*peer) bool { return true }

func (h *Host) linesOf(cs clashes) string {
	text := fmt.Sprint("line ", cs[0].line(h.text)+1)
	if len(cs) > 1 {
		text += fmt.Sprintf(" and %d more", len(cs)-1)
	}
	return text
}

// commitOutside numbers op, which was made on the text as it is, as the disk's.
func (h *Host) commitOutside(change outside, op ttf.Op) error {
	if !op.Empty() {
		whole, err := h.prepare(soct4.Batch{Counter: h.order.Counter(diskSite) + 1, Base: h.order.Seq(), Op: op})
		if err != nil {
			return err
		}
		for e, rest := entry(whole), whole.Op; !rest.Empty(); e.Seq, e.Counter = e.Seq+1, e.Counter+1 {
			e.Op, rest = rest.Split(soct4.MaxBatch)
			change.Entries = append(change.Entries, e)
		}
	}
	if !change.OnDisk.Empty() && (h.modified() || len(h.members) > 1) {
		h.needJournal()
	}
	h.record(kindOutside, change)
	for _, e := range change.Entries {
		h.commit(soct4.Entry(e))
	}
	change.Entries = nil
	err := h.takeOutside(change)
	h.compareWithDisk()
	return err
}

// setGuessed notes whether the file's encoding is known for certain.
func (h *Host) setGuessed(guessed bool) {
	if guessed && !h.guessed {
		h.opts.Log.Warn("the encoding is a guess; name another with --encoding", "encoding", cmp.Or(h.format.Encoding, "utf-8"))
	}
	h.guessed = guessed
}

// reopen reads the file again in a named encoding. Unsaved edits are merged.
func (h *Host) reopen(name string) error {
	if !h.settled() {
		return errBusy
	}
	file, err := textfile.Read(h.claim.path, name)
	if err != nil {
		return err
	}
	h.mu.Lock()
	h.trail, h.typed = nil, typed{}
	h.mu.Unlock()
	h.disk.known = file.Stamp
	h.takeIn(file, name)
	return nil
}

// settle closes a clash, in favour of one version or both.
func (h *Host) settle(who string, id uint32, pick wire.Pick) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	i := slices.IndexFunc(h.clashes, func(c clash) bool { return c.ID == id })
	if i < 0 {
		return errors.New("that clash has been settled, or has changed")
	}
	c, change := h.clashes[i], h.unchanged()
	line := c.line(h.text) + 1
	op := h.text.Plan(diskSite, merge.Changes(h.text, c.picked(h.text, pick))...)
	change.Clashes = slices.Delete(h.clashes.after(op), i, i+1)
	if err := h.commitOutside(change, op); err != nil {
		return err
	}
	if !op.Empty() {
		h.trail = nil
	}
	kept := map[wire.Pick]string{wire.PickDisk: "the disk's version", wire.PickBoth: "both versions"}[pick]
	h.announce("%s kept %s of line %d", who, cmp.Or(kept, "the live version"), line)
	h.stateChanged()
	return nil
}

// rescueForAll keeps a text that is about to be dropped. Everyone is told, and
// the owner is told where. It is called without the lock.
func (h *Host) rescueForAll(what string, format textfile.Format, text *buffer.Buffer) error {
	path, err := h.dirs.Rescue(h.name(), format, text)
	h.mu.Lock()
	defer h.mu.Unlock()
	if err != nil {
		h.alert("%s could not be kept: %v", what, err)
		return err
	}
	h.alert("%s is in %s", what, path)
	for _, p := range h.peers {
		if p.Role != wire.Owner {
			p.tell(wire.Notice{Text: what + " is in a rescue file at the host", Alert: true})
		}
	}
	return nil
}
