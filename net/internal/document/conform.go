package document

import (
	"slices"

	"tted/buffer"
	"tted/internal/disk/editorconfig"
	"tted/internal/text/marks"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// survey is the edited lines that end in white space, as they are after entry seq.
type survey struct {
	seq   uint64
	lines []int
}

// survey compares the text with the file's. That can take long, so it is called
// without the lock.
func (d *Document) survey(rules editorconfig.Rules) survey {
	if !rules.Trim {
		return survey{}
	}
	d.mu.Lock()
	seq, onDisk, text := d.order.Seq(), d.onDisk.Snapshot(), d.text.Snapshot()
	d.unlock()
	return survey{seq, untrimmed(onDisk, text)}
}

// conform makes the edit that the rules ask of a save. The lock must be held from
// here to the save's snapshot: once a line is on disk, it no longer counts as edited.
func (d *Document) conform(rules editorconfig.Rules, found survey, automatic bool) {
	var lines []int
	if rules.Trim {
		if found.seq != d.order.Seq() { // Edits came meanwhile, so the work is repeated under the lock.
			found.lines = untrimmed(d.onDisk, d.text)
		}
		lines = slices.Concat(found.lines, linesAt(d.text, d.spared.spaces))
		slices.Sort(lines)
	}
	busy := func(int) bool { return false }
	if automatic && (rules.Trim || rules.Ending != editorconfig.AnyEnding) {
		busy = d.busyLines()
	}
	d.commitTrim(planTrim(d.text, slices.Compact(lines), rules.Ending, busy))
}

// catchUp does what an automatic save spared, where the carets have since gone.
func (d *Document) catchUp() {
	if !d.spared.any() || d.orphaned {
		d.spared = spared{}
		return
	}
	ending := d.rules.Ending
	if linesAt(d.text, d.spared.end) == nil {
		ending = editorconfig.AnyEnding
	}
	d.commitTrim(planTrim(d.text, linesAt(d.text, d.spared.spaces), ending, d.busyLines()))
}

// owesTrim reports whether there is something for catchUp to look at.
func (d *Document) owesTrim() bool {
	d.mu.Lock()
	defer d.unlock()
	return d.spared.any()
}

func (d *Document) commitTrim(t trimming) {
	d.spared = t.spared
	if t.op.Empty() {
		return
	}
	change := d.unchanged()
	change.Clashes = d.clashes.after(t.op)
	if err := d.commitOutside(change, t.op); err != nil {
		d.alert("%s is saved without what .editorconfig asks for: %v", d.name(), err)
	}
	d.mergeHistory = nil
	d.stateChanged()
}

// busyLines tells the lines that have someone's caret. The host does not know where
// those of an absent site are, so it takes them to be on the lines that site last changed.
func (d *Document) busyLines() func(line int) bool {
	text, carets := d.text.Snapshot(), map[int]bool{}
	for _, s := range d.subs {
		for _, sel := range append([]buffer.Selection{s.caret.Selection()}, s.others...) {
			carets[text.LineOf(text.ToView(sel.Caret))] = true
		}
	}
	return func(line int) bool {
		author, known := text.Author(line)
		return carets[line] || known && d.sites[author] != nil && d.sites[author].Left != 0
	}
}

// placeAll notes where a site's several carets are, for automatic saves to avoid.
func (s *Subscription) placeAll(sels *wire.Selections) {
	since, err := s.doc.order.Since(sels.Seq)
	if err != nil || !s.doc.opts.AutoSave {
		return
	}
	s.others = sels.List()
	for _, e := range since {
		s.carry(e)
	}
}

// carry takes those carets over an entry, as every site does.
func (s *Subscription) carry(e soct4.Entry) {
	move := marks.Shift
	if e.Op.Site() == s.site.ID {
		move = marks.Type
	}
	if len(s.others) > 0 {
		move(s.others, e.Op)
	}
}
