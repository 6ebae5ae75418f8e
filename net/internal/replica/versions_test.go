package replica

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/testkit"
)

func insertAt(d *Document, at buffer.Offset, text string) {
	testkit.Check(d.Do(d.Text().Plan(d.Site(), buffer.Change{From: at, To: at, Text: text}), buffer.Selection{}, false))
}

func TestARangeIsCarriedOverSecuredEntriesAndOwnEdits(t *testing.T) {
	h := newTestHost(t, "a.txt", "a word z")
	author, reader := h.owner(), h.join()
	mine, theirs := author.open("a.txt"), reader.open("a.txt")
	v := session.VersionsOf(theirs)
	seq, _ := v.Anchor(0)
	insertAt(mine, 2, "<")
	testkit.Must(mine.Sync(author.ctx))
	reader.until("a check", func() bool { return theirs.durable.String() == "a <word z" })
	theirs.Hold(true)
	insertAt(theirs, 7, ">")
	insertAt(theirs, 0, "held ")
	text := theirs.Text()
	from, to, state := v.Locate(seq, 2, 6)
	if got := text.Slice(text.ToView(from), text.ToView(to)); state != session.Found || got != "word" {
		t.Errorf("the range holds %q, in state %d", got, state)
	}
	if at, pos := v.Anchor(from); at != seq+1 || pos != 3 {
		t.Errorf("its start is anchored at %d after entry %d", pos, at)
	}
	if _, _, state := v.Locate(seq+2, 0, 0); state != session.NotYet {
		t.Errorf("a range from a later entry is in state %d", state)
	}

	insertAt(mine, 0, strings.Repeat("x", 2*maxSecured))
	testkit.Must(mine.Sync(author.ctx))
	reader.until("the long edit", func() bool { return theirs.Text().Len() > maxSecured })
	theirs.secure(theirs.site.Seq(), theirs.hostText())
	if _, _, state := v.Locate(seq, 2, 6); state != session.TooOld {
		t.Errorf("a range from before a forgotten entry is in state %d", state)
	}
}
