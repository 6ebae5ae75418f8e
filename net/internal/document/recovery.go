package document

import (
	"tted/buffer"
)

// found is what an earlier run left, and the file as it is now.
type found struct {
	// From the journal. The text is nil if none could be read.
	text, onDisk *buffer.Buffer
	saving       *buffer.Buffer // This is what a save was writing when the run ended.
	orphaned     bool           // The file had been emptied or deleted during the run.
	damaged      bool
	crashed      bool // The run did not end with everything saved.
	guests       bool // Some guests may resume.
	resuming     bool // One of those guests is opening the file.

	file     *buffer.Buffer
	missing  bool
	recoding bool // The user names another encoding than that run had.
}

// recovery is what to do about it.
type recovery struct {
	resume     bool // Go on from the journal's state, and not from the file alone.
	offer      bool // The journal holds unsaved work, so ask first.
	saved      bool // The save in progress had finished.
	torn       bool // The save had not finished, so keep what it left, and do not merge that.
	rescueText bool // Rescue the journal's text, which will not be used.
}

// decide is the whole of recovery's judgement.
func decide(f found) (r recovery) {
	if f.text == nil {
		return r
	}
	inFile := f.text.SameText(f.file)
	if f.damaged {
		return recovery{rescueText: !inFile}
	}
	onDisk := f.onDisk
	if f.saving != nil && !f.file.SameText(onDisk) {
		r.saved = f.file.SameText(f.saving)
		r.torn = !r.saved && !f.missing
	}
	if r.saved {
		onDisk = f.saving
	}
	gone := f.missing || f.file.Len() == 0 && onDisk.Len() > 0
	r.offer = !inFile && (!f.text.SameText(onDisk) || r.torn || f.orphaned && gone)
	switch {
	case r.offer:
		r.resume = true
	case gone && f.guests && (f.crashed || f.resuming || inFile):
		r.resume = true // They have the text on their screens, and may have typed in it.
	case gone:
		// With nothing unsaved the file has the last word. After a crash, though,
		// it may have gone too shortly before for the journal to say so.
		r.rescueText = f.crashed && !inFile
	case !f.recoding:
		// After a crash the journal knows what was typed, which the file may have lost.
		r.resume = f.guests || f.crashed
	}
	return r
}
