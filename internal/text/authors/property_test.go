package authors

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/text/linediff"
)

const seeds = 200

// forSeeds runs a property for each seed. One is replayed with -run 'Name/seed$'.
func forSeeds(t *testing.T, property func(*testing.T, *rand.Rand)) {
	t.Parallel()
	for seed := range uint64(seeds) {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(seed, 0))) }) {
			return
		}
	}
}

// roundTrip checks that a stored record gives the same authors.
func (f *file) roundTrip() {
	f.t.Helper()
	before := f.describe()
	diskOnly := !slices.ContainsFunc(f.rows, func(r row) bool { return !r.credit.only(Disk) })
	f.reopen(f.Base().String(), f.Text().String())
	if after := f.describe(); after != before && !diskOnly {
		f.t.Fatalf("the record turned %q into %q", before, after)
	}
}

// checkReverts checks that the changes are a diff of the two texts, and that reverting them gives the base.
func (f *file) checkReverts() {
	f.t.Helper()
	lines, now := linediff.Lines(f.Base().String()), linediff.Lines(f.Text().String())
	for _, c := range slices.Backward(f.Changes()) {
		lines = slices.Replace(lines, c.Old, c.Old+c.Removed, now[c.New:c.New+c.Added]...)
	}
	if !slices.Equal(lines, now) {
		f.t.Fatalf("the changes make %q of the base, want %q", lines, now)
	}
	if got := f.after(f.Revert(func(Line) bool { return true })); got != f.Base().String() {
		f.t.Fatalf("reverting everything gives %q, want %q", got, f.Base().String())
	}
}

// modelLine is a line of the text, or a deleted one of the base, as the test knows it.
type modelLine struct {
	base, text string // Either is empty if the line is not there.
	authors    map[ID]bool
}

func modelText(model []modelLine, without func(modelLine) bool) string {
	var text strings.Builder
	for _, l := range model {
		if without != nil && without(l) {
			text.WriteString(l.base)
		} else {
			text.WriteString(l.text)
		}
	}
	return text.String()
}

// No two lines are alike here, so the test knows who changed each, and what taking back must leave.
func TestTakingBackLeavesTheOthers(t *testing.T) {
	forSeeds(t, func(t *testing.T, r *rand.Rand) {
		words := 0
		word := func() string {
			words++
			return fmt.Sprintf("<%d>", words)
		}
		var model []modelLine
		for range r.IntN(12) {
			line := word() + "\n"
			model = append(model, modelLine{line, line, map[ID]bool{}})
		}
		f := open(t, modelText(model, nil))
		for range 25 {
			by, i := ID(r.IntN(4)), r.IntN(len(model)+1)
			at := buffer.Offset(len(modelText(model[:i], nil)))
			var change buffer.Change
			// A line beside a deleted one may be read as its replacement, which the table tests cover.
			beside := func(deleted bool) bool {
				return slices.ContainsFunc(model[max(i-1, 0):min(i+2, len(model))], func(l modelLine) bool {
					return deleted && l.text == "" || !deleted && l.base == ""
				})
			}
			switch kind := r.IntN(4); {
			case kind == 0 && !beside(true):
				change = buffer.Change{From: at, To: at, Text: word() + "\n"}
				model = slices.Insert(model, i, modelLine{"", change.Text, map[ID]bool{by: true}})
			case i == len(model) || model[i].text == "":
				continue
			case kind == 1 && !beside(false):
				change = buffer.Change{From: at, To: at + buffer.Offset(len(model[i].text))}
				model[i].text, model[i].authors[by] = "", true
			default:
				change = buffer.Change{From: at, To: at, Text: word()}
				model[i].text, model[i].authors[by] = change.Text+model[i].text, true
			}
			if by == Disk {
				f.write(modelText(model, nil))
			} else {
				f.do(by, change)
			}
			switch text := f.Text().String(); r.IntN(12) {
			case 0:
				f.roundTrip()
			case 1:
				f.run("D "+f.Base().String(), "D "+text)
			case 2:
				f.run("closed "+f.Base().String(), "closed "+text)
			case 3:
				f.run("base "+text, "base "+f.Base().String())
			}
		}
		f.checkReverts()
		for id := alice; id <= carol; id++ {
			got := linediff.Lines(f.after(f.TakeBack(id, nil)))
			want := linediff.Lines(modelText(model, func(l modelLine) bool { return len(l.authors) == 1 && l.authors[id] }))
			if !slices.Equal(got, want) {
				t.Fatalf("without %d the text is\n%q, want\n%q\nThe changes are %s", id, got, want, f.describe())
			}
		}
	})
}

func scraps(r *rand.Rand, most int) string {
	var text strings.Builder
	for range r.IntN(most + 1) {
		text.WriteString([]string{"\n", "}\n", "a", "b\n", "\tc\n", "é", "\n\x82"}[r.IntN(7)])
	}
	return text.String()
}

// Here lines repeat, edits start and end anywhere, and the base moves.
func TestRevertingGivesTheBase(t *testing.T) {
	forSeeds(t, func(t *testing.T, r *rand.Rand) {
		f := open(t, scraps(r, []int{20, 20, 20, 900}[r.IntN(4)]))
		versions := []string{f.Base().String()}
		for range 30 {
			switch version := versions[r.IntN(len(versions))]; r.IntN(14) {
			case 0:
				f.roundTrip()
			case 1:
				f.run([]string{"D ", "base ", "closed ", "closed-base "}[r.IntN(4)] + version)
			case 2:
				f.do(carol, f.TakeBack(ID(r.IntN(4)), nil).Changes...)
			case 3:
				f.checkReverts()
			default:
				var changes []buffer.Change
				for at := buffer.Offset(0); len(changes) == 0 || r.IntN(3) == 0; {
					from := at + buffer.Offset(r.IntN(int(f.Text().Len()-at)+1))
					at = min(from+buffer.Offset(r.IntN(6)), f.Text().Len())
					changes = append(changes, buffer.Change{From: from, To: at, Text: scraps(r, 3)})
				}
				f.do(ID(r.IntN(4)), changes...)
			}
			versions = append(versions, f.Text().String())
		}
		f.checkReverts()
		for range 50 {
			if changes := f.Changes(); len(changes) > 0 {
				c := changes[r.IntN(len(changes))]
				f.do(alice, f.Revert(func(l Line) bool { return c.New <= l.At && l.At <= c.New+c.Added }).Changes...)
			}
		}
		f.checkReverts()
	})
}

func TestOneAuthorGetsGitsDiff(t *testing.T) {
	forSeeds(t, func(t *testing.T, r *rand.Rand) {
		f := open(t, scraps(r, 30))
		for range 6 {
			from := buffer.Offset(r.IntN(int(f.Text().Len()) + 1))
			f.do(alice, buffer.Change{From: from, To: min(from+buffer.Offset(r.IntN(4)), f.Text().Len()), Text: scraps(r, 3)})
		}
		want := linediff.Diff(linediff.Lines(f.Base().String()), linediff.Lines(f.Text().String()))
		f.Changes()
		if got := hunksOf(f.rows); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestDamagedRecordLosesNoText(t *testing.T) {
	forSeeds(t, func(t *testing.T, r *rand.Rand) {
		f := open(t, scraps(r, 20))
		text := scraps(r, 20)
		f.run("D "+scraps(r, 20), "closed "+f.Base().String())
		f.do(alice, buffer.Change{To: f.Text().Len(), Text: text})
		record := f.Record()
		for i := range record.Changed {
			e := &record.Changed[i]
			*[]*int{&e.Line, &e.Credit, &e.Rank, new(int), new(int)}[r.IntN(5)] = r.IntN(9) - 2
		}
		record.Credits = append(record.Credits, Credit{})
		record.Remembered = record.Changed
		f.Tracker = New(f.Base(), f.Text(), record)
		f.checkReverts()
	})
}
