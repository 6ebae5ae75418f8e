package authors

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fxamacker/cbor/v2"

	"tted/buffer"
	"tted/internal/text/linediff"
	"tted/ttf"
)

const (
	alice ID = iota + 1
	bob
	carol
)

// file drives a Tracker. In its texts a "|" stands for a line break.
type file struct {
	*Tracker
	t     testing.TB
	clock int64
}

func breaks(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func open(t testing.TB, base string) *file {
	return &file{Tracker: New(buffer.New(breaks(base)), buffer.New(breaks(base)), Record{}), t: t}
}

func (f *file) do(by ID, changes ...buffer.Change) {
	f.t.Helper()
	f.clock++
	if err := f.Apply(f.Text().Plan(ttf.Site(by), changes...), by, time.Unix(f.clock, 0)); err != nil {
		f.t.Fatal(err)
	}
}

// edit makes a text by replacing what lies between the start and the end that stay.
func (f *file) edit(by ID, text string) {
	f.t.Helper()
	was, now := f.Text().String(), breaks(text)
	start, end := 0, 0
	for start < min(len(was), len(now)) && was[start] == now[start] {
		start++
	}
	for start+end < min(len(was), len(now)) && was[len(was)-1-end] == now[len(now)-1-end] {
		end++
	}
	f.do(by, buffer.Change{From: buffer.Offset(start), To: buffer.Offset(len(was) - end), Text: now[start : len(now)-end]})
}

// write replaces the whole text, as another program might.
func (f *file) write(text string) {
	f.t.Helper()
	f.do(Disk, buffer.Change{To: f.Text().Len(), Text: breaks(text)})
}

// reopen goes on from a stored record, with a base and a text that may have changed.
func (f *file) reopen(base, text string) {
	f.t.Helper()
	data, err := cbor.Marshal(f.Record())
	if err != nil {
		f.t.Fatal(err)
	}
	var record Record
	if err := cbor.Unmarshal(data, &record); err != nil {
		f.t.Fatal(err)
	}
	f.Tracker = New(buffer.New(breaks(base)), buffer.New(breaks(text)), record)
}

// after returns the text that a plan would leave.
func (f *file) after(plan Plan) string {
	f.t.Helper()
	text := f.Text().Snapshot()
	if err := text.Apply(text.Plan(1, plan.Changes...)); err != nil {
		f.t.Fatal(err)
	}
	return text.String()
}

// describe lists each changed line with the initials of its authors.
func (f *file) describe() string {
	var out []string
	add := func(sign string, text *buffer.Buffer, lines []Line) {
		for _, l := range lines {
			initials := ""
			for _, id := range l.Authors {
				initials += string("DABC"[id])
			}
			out = append(out, sign+strings.TrimSuffix(textOf(text, l.Number, l.Number+1), "\n")+":"+initials)
		}
	}
	for _, c := range f.Changes() {
		add("-", f.Base(), c.OldLines)
		add("+", f.Text(), c.NewLines)
	}
	return strings.Join(out, " ")
}

// run carries out steps. "A text", "B text" and "C text" are edits, "D text" is a write by the
// disk, "base text" moves the base, and "closed text" is a write while the file is closed.
// "back B" has Carol take back Bob.
func (f *file) run(steps ...string) {
	f.t.Helper()
	for _, step := range steps {
		switch verb, text, _ := strings.Cut(step, " "); verb {
		case "D":
			f.write(text)
		case "base":
			f.Rebase(buffer.New(breaks(text)))
		case "closed":
			f.reopen(f.Base().String(), text)
		case "closed-base":
			f.reopen(text, f.Text().String())
		case "back":
			f.do(carol, f.TakeBack(ID(text[0]-'A'+1), nil).Changes...)
		default:
			f.edit(ID(verb[0]-'A'+1), text)
		}
	}
}

func TestAuthors(t *testing.T) {
	t.Parallel()
	const long = "a line of some length"
	for _, c := range []struct {
		name, base, steps string
		want              string
		withoutBob        string // This is the text once Bob is taken back, if it is to be checked.
	}{
		{"a changed line", "a|b|", "B a|b2|", "-b:B +b2:B", "a|b|"},
		{"a deleted line", "a|b|c|", "B a|c|", "-b:B", "a|b|c|"},
		{"a new file", "", "A a|;B a|b|", "+a:A +b:B", "a|"},
		{"a removed final break", "a|", "B a", "-a:B +a:B", "a|"},
		{"Enter at the end of a line", "a|", "A a1|;B a1||", "-a:A +a1:A +:B", "a1|"},
		{"Enter at the start of a line", "a|", "A a1|;B |a1|", "-a:A +:B +a1:A", "a1|"},
		{"Enter at the end of the text", "a|", "A a|x;B a|x|;B a|x|y", "+x:A +y:B", "a|x|"},
		{"Enter within a line", "", "A one two|;B one| two|", "+one:AB + two:AB", "one| two|"},
		{"a split undone", "", "A one two|;B one| two|;B one two|", "+one two:A", ""},
		{"a join", "long|", "A long|x|;B longx|", "-long:AB +longx:AB", "longx|"},
		{"a join undone", "long|", "A long|x|;B longx|;B long|x|", "+x:A", ""},
		{"writing on another's blank line", "a|", "A a||;B a|x|", "+x:B", "a|"},
		{"typing undone", "a|", "B ax|;B a|", "", ""},
		{"typing on another's line undone", "a|", "A a1|;B a1x|;B a1xy|;B a1|", "-a:A +a1:A", ""},
		{"deleting another's new line", "a|", "A a|}|;B a|", "", "a|"},
		{"that undone", "a|", "A a|}|;B a|;B a|}|", "+}:A", ""},
		{"the same short line elsewhere", "a|b|", "A a|b|}|;B a|b|;B }|a|b|", "+}:B", ""},
		{"deleting another's changed line", "a|b|", "A a1|b|;B b|", "-a:AB", "b|"},
		{"that undone", "a|b|", "A a1|b|;B b|;B a1|b|", "-a:A +a1:A", ""},
		{"deleting everything undone", "a|b|c|", "A a|n|b1|c|;B ;B a|n|b1|c|", "-b:A +n:A +b1:A", ""},
		{"moving another's line", "a|b|", "A " + long + "|a|b|;B a|b|;B a|b|" + long + "|", "+" + long + ":A", ""},
		{"neighbours", "a|b|", "B a1|b|;A a1|b1|", "-a:B -b:A +a1:B +b1:A", "a|b1|"},
		{"neighbours the other way", "a|b|", "A a1|b|;B a1|b1|", "-a:A -b:B +a1:A +b1:B", "a1|b|"},
		{"an addition above a deletion", "a|b|c|", "A a|n|b|c|;B a|n|c|;closed a|n|c|", "-b:B +n:A", "a|n|b|c|"},
		{"both on one line", "a|", "B x|;A xy|", "-a:BA +xy:BA", "xy|"},
		{"rewritten in two steps", "a|z|", "B z|;B x|z|;A xy|z|", "-a:BA +xy:BA", "xy|z|"},
		{"written before the old line went", "a|z|", "B a|x|z|;B x|z|;A xy|z|", "-a:BA +xy:BA", "xy|z|"},
		{"the likest line is the replacement", "one|two|", "B two!|;A two!?|", "-one:B -two:BA +two!?:BA", "one|two!?|"},
		{"retyping what another deleted", "a|b|c|", "B a|c|;A a|x|c|;A a|b|c|", "", ""},
		{"a last line with no break comes back", "a|b", "B a|;A a|n|", "-b:B +n:A", "a|b|n|"},
		{"a line comes back below one with no break", "a|b|", "B a|;A a1", "-a:A -b:B +a1:A", "a1|b|"},
		{"taking back", "a|b|", "B a1|b|;A a1|b1|;back B", "-b:A +b1:A", ""},
		{"taking back undone", "a|b|c|", "B a1|b|;back B;C a1|b|", "-a:B +a1:B -c:B", ""},
		{"a new change after taking back", "a|", "B a1|;back B;C a2|", "-a:C +a2:C", ""},

		{"the disk rewrites the file", "a|b|c|", "A a1|b|c|;D a1|b|c1|", "-a:A +a1:A -c:D +c1:D", ""},
		{"a formatter", "a|", "B a1|;D  a1|", "-a:BD + a1:BD", " a1|"},
		{"a write while closed", "a|b|c|", "A a1|b|c|;closed a1|b|c1|", "-a:A +a1:A -c:D +c1:D", ""},
		{"a commit", "a|", "A a1|;base a1|", "", ""},
		{"a change after a commit", "a|", "A a1|;base a1|;B a12|", "-a1:B +a12:B", "a1|"},
		{"a partial commit", "a|b|c|", "A a1|b|c|;B a1|b1|;base a1|b|c|", "-b:B -c:B +b1:B", "a1|b|c|"},
		{"a partial commit while closed", "a|m|c|", "A a1|m|c|;B a1|m|c1|;closed-base a1|m|c|", "-c:B +c1:B", ""},
		{"a commit of what was staged", "a|", "A a1|;B a12|;base a1|", "-a1:B +a12:B", "a1|"},
		{"a commit of a staged new line", "a|", "B a|n|;B a|n2|;base a|n|", "-n:B +n2:B", "a|n|"},
		{"stash and pop", "a|b|c|", "A a1|b|c|;B a1|b|}|;D a|b|c|;D a1|b|}|", "-a:A +a1:A -c:B +}:B", ""},
		{"stash and pop while closed", "a|b|c|", "A a1|b|c|;B a1|b|;closed a|b|c|;closed a1|b|", "-a:A +a1:A -c:B", ""},
		{"stash, pull and pop", "a|b|", "A a|" + long + "|}|b|;D a|b|;D x|y|;base x|y|;D x|" + long + "|}|y|", "+" + long + ":A +}:A", ""},
		{"a stash that git reads another way", "m|}|}|", "A }|}|m|}|}|;B }|}|m|;D m|}|}|;D }|}|m|", "+}:A +}:A -}:B -}:B", "}|}|m|}|}|"},
		{"the same while closed", "m|}|}|", "A }|}|m|}|}|;B }|}|m|;closed m|}|}|;closed }|}|m|", "+}:A +}:A -}:B -}:B", ""},
		{"a common line elsewhere", "a|b|", "A a|}|b|;D a|b|;D a|b|}|", "+}:D", ""},
		{"another change to a stashed line", "a|", "A a1|;D a|;D a2|", "-a:D +a2:D", ""},
		{"a committed line moves", "a|b|", "A " + long + "|a|b|;base " + long + "|a|b|;D a|b|" + long + "|", "-" + long + ":D +" + long + ":D", ""},
		{"a switch, disk first", "a|m|b|", "A a1|m|b|;D a1|m|x|;base a|m|x|", "-a:A +a1:A", ""},
		{"a switch, base first", "a|m|b|", "A a1|m|b|;base a|m|x|;D a1|m|x|", "-a:A +a1:A", ""},
		{"a switch beside a new line, base first", "a|b|", "A a|n|b|;base a|x|;D a|n|x|", "+n:A", ""},
		{"commit, switch, back and reset", "a|b|", "A a1|b|;B a1|;base a1|;D x|;base x|;base a1|;D a1|;base a|b|", "-a:A -b:B +a1:A", "a1|b|"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := open(t, c.base)
			f.run(strings.Split(c.steps, ";")...)
			if got := f.describe(); got != c.want {
				t.Errorf("the changes are %q, want %q", got, c.want)
			}
			if got := f.after(f.TakeBack(bob, nil)); c.withoutBob != "" && got != breaks(c.withoutBob) {
				t.Errorf("without Bob the text is %q, want %q", got, breaks(c.withoutBob))
			}
		})
	}
}

func TestTakeBackListsWhatStays(t *testing.T) {
	t.Parallel()
	f := open(t, "a|b|c|")
	f.run("B a1|b1|c1|", "A a1|b12|c1|")
	plan := f.TakeBack(bob, func(l Line) bool { return l.At != 2 })
	if got := f.after(plan); got != "a\nb12\nc1\n" || plan.Lines != 1 || len(plan.Kept) != 2 {
		t.Fatalf("got %q from %+v", got, plan)
	}
	if l := plan.Kept[0]; l.At != 1 || l.Latest() != alice || l.When.Unix() != 2 {
		t.Errorf("the first line that stays is %+v", l)
	}
}

func TestOperationThatDoesNotFit(t *testing.T) {
	t.Parallel()
	f := open(t, "a|")
	if err := f.Apply(ttf.Delete(1, 1, 9), alice, time.Time{}); err == nil || f.describe() != "" {
		t.Errorf("got %v and the changes %q", err, f.describe())
	}
}

func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format+"\n", i)
	}
	return text.String()
}

func TestMemoryIsBounded(t *testing.T) {
	t.Parallel()
	f := open(t, "")
	f.run("A "+numbered(MaxRemembered+50, "%d"), "D ")
	if r := f.Record(); len(r.Remembered) != MaxRemembered || len(r.Changed) != 0 {
		t.Errorf("the record remembers %d lines and has %d", len(r.Remembered), len(r.Changed))
	}
}

func TestFits(t *testing.T) {
	t.Parallel()
	most := strings.Repeat("\n", MaxLines)
	if !Fits(buffer.New(most)) || Fits(buffer.New(most+"x")) || Fits(buffer.New(strings.Repeat("x", MaxSize+1))) {
		t.Error("Fits does not keep to the limits")
	}
}

func BenchmarkTracker(b *testing.B) {
	const n = 100_000
	base := numbered(n, "\tcall(something, %d)")
	typeAt := func(f *file, by ID, line int) {
		at := f.Text().LineStart(line)
		f.do(by, buffer.Change{From: at, To: at, Text: "x"})
	}
	keys := func(f *file, changes bool) func(*testing.B) {
		return func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				at := f.Text().LineStart(i % 5 * n / 5)
				f.do(alice, buffer.Change{From: at, To: at + 1, Text: string(rune('a' + i%26))})
				if changes {
					f.Changes()
				}
			}
		}
	}
	b.Run("key", keys(open(b, base), false))
	b.Run("key and Changes", keys(open(b, base), true))
	pasted := open(b, "")
	pasted.do(bob, buffer.Change{Text: base})
	pasted.Changes()
	b.Run("key within a paste", keys(pasted, false))
	b.Run("New", func(b *testing.B) {
		f := open(b, base)
		typeAt(f, alice, 10)
		typeAt(f, bob, n-10)
		record := f.Record()
		for b.Loop() {
			New(f.Base(), f.Text(), record)
		}
	})
	for _, lines := range []int{n / 10, n} {
		text := numbered(lines, "\tcall(something, %d)")
		b.Run(fmt.Sprint("paste ", lines), func(b *testing.B) {
			for b.Loop() {
				f := open(b, "")
				f.do(alice, buffer.Change{Text: text})
				f.Changes()
			}
		})
		b.Run(fmt.Sprint("replace all ", lines), func(b *testing.B) {
			var changes []buffer.Change
			var at buffer.Offset
			for _, line := range linediff.Lines(text) {
				changes = append(changes, buffer.Change{From: at + 1, To: at + 5, Text: "run"})
				at += buffer.Offset(len(line))
			}
			for b.Loop() {
				f := open(b, text)
				f.do(alice, changes...)
				f.Changes()
			}
		})
	}
}
