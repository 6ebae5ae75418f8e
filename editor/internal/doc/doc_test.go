package doc_test

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/text/edit"
	"tted/internal/testkit"
)

func open(t *testing.T, text string) (*featuretest.Editor, *doc.Doc) {
	e := featuretest.New(t, text)
	return e, e.Pane().Doc()
}

func TestMarksAndPinsStayOnTheirText(t *testing.T) {
	e, d := open(t, "one two")
	mark, pin, start := d.Mark(edit.Select(d.Text(), 4, 7)), d.Pin(), d.Pin()
	pin.Set(4)
	e.File.PeerEdit(buffer.Change{Text: "zero "})
	d.Poll()
	if from, to := mark.Range(); d.Text().Slice(from, to) != "two" {
		t.Errorf("the mark covers %q", d.Text().Slice(from, to))
	}
	if pin.Get() != 9 || start.Get() != 0 {
		t.Errorf("the pins are at %d and %d, want 9 and 0", pin.Get(), start.Get())
	}
}

func TestAJobReadsASnapshotAndItsResultIsCarriedForward(t *testing.T) {
	e, d := open(t, "one two")
	var job doc.Job
	var read, found string
	job.Start(d, 0, func(in doc.JobInput) doc.Finish {
		read = in.Text.String()
		word := edit.Select(in.Text, 4, 7)
		return func(old *doc.Snapshot) { found = d.Text().Slice(edit.Range(d.Text(), old.Carry(word))) }
	})
	e.File.PeerEdit(buffer.Change{Text: "zero "})
	e.Poll()
	if read != "one two" || found != "two" || job.Running() {
		t.Errorf("it read %q and found %q; running is %v", read, found, job.Running())
	}
}

func TestAStoppedJobHasNoResult(t *testing.T) {
	e, d := open(t, "")
	var job doc.Job
	job.Start(d, 0, func(doc.JobInput) doc.Finish {
		return func(*doc.Snapshot) { t.Error("the result was delivered") }
	})
	job.Stop()
	e.Settle()
}

func TestALongEditSkipsWhatAPeerChangedAndIsOneUndo(t *testing.T) {
	const size = 20_000
	e, d := open(t, strings.Repeat("a", size))
	changes := make([]buffer.Change, size)
	for i := range changes {
		changes[i] = buffer.Change{From: buffer.Offset(i), To: buffer.Offset(i + 1), Text: "b"}
	}
	plan := func(done func(int, error)) doc.Plan {
		return doc.Plan{From: d.Snapshot(), Size: size, Done: done, Changes: func(doc.JobInput) iter.Seq[buffer.Change] { return slices.Values(changes) }}
	}
	var made int
	var second error
	d.Bulk().Start(plan(func(n int, _ error) { made = n }))
	d.Bulk().Start(plan(func(_ int, err error) { second = err }))
	if !errors.Is(second, doc.ErrBusy) {
		t.Errorf("a second long edit gave %v", second)
	}

	e.File.PeerEdit(buffer.Change{To: 1, Text: "X"})
	e.Poll()
	if made != size-1 || d.Text().String() != "X"+strings.Repeat("b", size-1) {
		t.Errorf("it made %d changes, and the text starts %q", made, d.Text().Slice(0, 9))
	}
	d.History().Undo(func(doc.Undone) {})
	e.Settle()
	if d.Text().String() != "X"+strings.Repeat("a", size-1) {
		t.Errorf("one undo leaves %d of the changes", strings.Count(d.Text().String(), "b"))
	}
}

func TestSlicesThatArePlannedAheadMakeWhatOneEditWould(t *testing.T) {
	const size = 30_000
	e, d := open(t, strings.Repeat("aé\n", size))
	e.File.PeerEdit(buffer.Change{From: 1, To: 2})
	e.File.PeerEdit(buffer.Change{From: 40_000, To: 40_003})
	e.Poll()
	var changes []buffer.Change
	for at := buffer.Offset(0); at+3 < d.Text().Len(); at += 3 {
		changes = append(changes, buffer.Change{From: at, To: at + at%4, Text: "xyz"[:at%7%4]})
	}
	want := d.Text().Snapshot()
	testkit.Check(want.Apply(want.Plan(1, changes...)))
	d.Bulk().Start(doc.Plan{
		From: d.Snapshot(), Done: func(_ int, err error) { testkit.Check(err) },
		Changes: func(doc.JobInput) iter.Seq[buffer.Change] { return slices.Values(changes) },
	})
	e.Settle()
	if !d.Text().SameText(want) {
		t.Errorf("the text has %d characters, and differs from the %d of one edit", d.Text().Len(), want.Len())
	}
}
