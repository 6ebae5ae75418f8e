// Package authors keeps, for one file, which lines differ from its base and who made them so.
// It plans the edits that revert lines or take back one author's. It is pure.
//
// A Tracker follows each edit, so it knows which line became which. It reads the changes as
// git diff does, except where that would pass one author's line to another.
//
// A line that one person added and another deleted differs from nothing in the base, so it is
// no change and taking back does not restore it. If whoever deleted it brings it back, as by
// undo, it has its old authors again.
package authors

import (
	"time"

	"tted/buffer"
	"tted/internal/text/linediff"
)

// ID stands for a person, or for the disk.
type ID uint32

// Disk stands for every other program.
const Disk ID = 0

// A text past either of these limits has no diff.
const (
	MaxSize  = 16 << 20
	MaxLines = 250_000
)

// Fits reports whether a text or a base is small enough to track. A Tracker stays right past
// the limits, but it is for the caller to drop it there.
func Fits(text *buffer.Buffer) bool { return text.Size() <= MaxSize && lineCount(text) <= MaxLines }

// Tracker follows one file. It is for one goroutine at a time, also for reading.
type Tracker struct {
	base, text *buffer.Buffer
	rows       []row
	memory     memory
	turn       int  // This counts the edits and the moves of the base.
	ranks      int  // This is the highest rank that a line has been given.
	last       ID   // This is the author of the latest edit.
	unsettled  bool // Some row is unsettled.
}

// New starts to track a text. Whatever the record does not explain is credited to the disk.
// The record may be empty, damaged, or from before a change to the text or the base.
// The Tracker takes snapshots of both buffers. A new file has an empty base.
func New(base, text *buffer.Buffer, record Record) *Tracker {
	t := &Tracker{base: base.Snapshot(), text: text.Snapshot(), turn: 1}
	old, now := linediff.Lines(base.String()), linediff.Lines(text.String())
	live := t.load(record)
	if t.restore(live, old, now) {
		return t
	}
	t.memory = append(t.memory, live...)
	defer t.memory.trim()
	if t.recallWhole() {
		return t
	}
	var all sides
	unknown := t.credit(Disk, time.Time{})
	for _, h := range linediff.Diff(old, now) {
		all.removed = appendSides(all.removed, old, h.Old, h.Removed, unknown)
		all.added = appendSides(all.added, now, h.New, h.Added, unknown)
	}
	t.recall(all, Disk)
	t.rows = all.rows(0)
	return t
}

// Text returns the text after the edits so far. The caller must not edit it, and needs
// a snapshot to keep it past the next Apply.
func (t *Tracker) Text() *buffer.Buffer { return t.text }

// Base returns the base, which the caller must not edit.
func (t *Tracker) Base() *buffer.Buffer { return t.base }
