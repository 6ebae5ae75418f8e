package mirror

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/ttf"
)

func replace(line, char, endLine, endChar int, text string) Replacement {
	return Replacement{Range{Position{line, char}, Position{endLine, endChar}}, text}
}

func insert(at buffer.Offset, text string) []buffer.Change {
	return []buffer.Change{{From: at, To: at, Text: text}}
}

func (m *Mirror) mustEdit(t *testing.T, revision int, delta ...Replacement) []buffer.Change {
	t.Helper()
	changes, _, err := m.Edit(revision, delta)
	if err != nil {
		t.Fatal(err)
	}
	return changes
}

func (m *Mirror) sends(t *testing.T, revision int, want ...Replacement) {
	t.Helper()
	if got, delta := m.Next(true); got != revision || !slices.Equal(delta, want) {
		t.Errorf("sent %#v for revision %d, want %#v for %d", delta, got, want, revision)
	}
}

func (m *Mirror) holds(t *testing.T, want string) {
	t.Helper()
	if got := m.Text().String(); got != want {
		t.Errorf("the text is %q, want %q", got, want)
	}
}

func TestDroppedEditsAreSentAgain(t *testing.T) {
	m := New("😀b\n", false)
	m.Change(insert(2, "1"))
	m.sends(t, 0, replace(0, 2, 0, 2, "1"))
	m.Change(insert(3, "2"))
	m.sends(t, 0, replace(0, 3, 0, 3, "2"))

	m.mustEdit(t, 1, replace(0, 0, 0, 0, "x")) // it crosses the second
	m.sends(t, 1, replace(0, 4, 0, 4, "2"))
	m.mustEdit(t, 1, replace(0, 1, 0, 1, "\n")) // and that again
	m.sends(t, 2, replace(1, 3, 1, 3, "2"))
	m.mustEdit(t, 2, replace(1, 4, 1, 4, "!"))
	m.sends(t, 3)
	m.holds(t, "x\n😀b12!\n")
}

func TestAnEditThatWasMadeTwiceIsNotSentAgain(t *testing.T) {
	m := New("abc", false)
	m.Change([]buffer.Change{{From: 1, To: 2}})
	m.sends(t, 0, replace(0, 1, 0, 2, ""))
	if changes := m.mustEdit(t, 0, replace(0, 1, 0, 2, "")); changes != nil {
		t.Error("the second deletion did", changes)
	}
	m.sends(t, 1)
	m.mustEdit(t, 0, replace(0, 2, 0, 2, "d"))
	m.holds(t, "acd")
}

func TestBadEditsChangeNothing(t *testing.T) {
	for name, c := range map[string]struct {
		revision int
		delta    Delta
	}{
		"past the end of a line": {1, Delta{replace(0, 0, 0, 4, "")}},
		"past the last line":     {1, Delta{replace(3, 0, 3, 0, "x")}},
		"after a good range":     {1, Delta{replace(0, 0, 0, 0, "x"), replace(2, 1, 2, 1, "x")}},
		"backwards":              {1, Delta{replace(0, 2, 0, 1, "")}},
		"overlapping":            {1, Delta{replace(0, 1, 1, 1, ""), replace(0, 0, 0, 2, "")}},
		"inside another":         {1, Delta{replace(0, 0, 0, 2, ""), replace(0, 1, 0, 1, "x")}},
		"not yet sent":           {2, Delta{replace(0, 0, 0, 0, "x")}},
		"already passed":         {0, Delta{replace(0, 0, 0, 0, "x")}},
	} {
		m := New("a\ncd\n", false)
		m.Change(insert(1, "😀"))
		m.Next(true)
		m.mustEdit(t, 1, replace(0, 2, 0, 2, "b"))
		if _, _, err := m.Edit(c.revision, c.delta); err == nil {
			t.Errorf("%s: taken", name)
		}
		m.holds(t, "a😀b\ncd\n")
		m.Change(insert(0, "y"))
		m.sends(t, 1, replace(0, 0, 0, 0, "y"))
	}
}

func TestRangesAreInTheTextBefore(t *testing.T) {
	m := New("abc", false)
	m.mustEdit(t, 0, replace(0, 2, 0, 3, "C"), replace(0, 0, 0, 1, ""), replace(0, 0, 0, 0, "1"), replace(0, 0, 0, 0, "2"))
	m.holds(t, "12bC")
}

func TestLineBreaksAreTheEditors(t *testing.T) {
	for _, c := range []struct{ content, typed, text, sent string }{
		{"a\r\n", "\r\n", "\na\n", "\r\n"},
		{"", "\r\n", "\n", "\r\n"},
		{"a\n", "\n", "\na\n", "\n"},
		{"a\n", "\r\n", "\r\na\n", "\n"},
		{"a\r\nb\n", "\n", "\na\r\nb\n", "\n"},
	} {
		m := New(c.content, false)
		m.mustEdit(t, 0, replace(0, 0, 0, 0, c.typed))
		m.holds(t, c.text)
		m.Change(insert(0, ttf.BreakCR))
		m.sends(t, 1, replace(0, 0, 0, 0, c.sent))
	}
}

func TestWhatCannotBeSentHasAStandIn(t *testing.T) {
	odd := ttf.RawByte(0xFF) + "\r" + ttf.BreakCRLF
	m := New("z\n", false)
	m.Change(insert(0, odd))
	m.sends(t, 0, replace(0, 0, 0, 0, "\uFFFD␍\n"))
	m.mustEdit(t, 1, replace(0, 2, 0, 2, "!"))
	m.mustEdit(t, 1, replace(0, 0, 2, 0, "\uFFFD␍!\r\ny\r\n")) // a formatter, which also changes the line ends
	m.holds(t, ttf.RawByte(0xFF)+"\r!"+ttf.BreakCRLF+"y\n")
}

func TestEditsKeepClearOfTheFinalBreak(t *testing.T) {
	for _, c := range []struct {
		change buffer.Change
		want   Replacement
	}{
		{buffer.Change{From: 4, To: 4, Text: "c\n"}, replace(2, 0, 2, 0, "c\n")},
		{buffer.Change{From: 2, To: 4}, replace(0, 1, 1, 1, "")},
		{buffer.Change{From: 2, To: 4, Text: "c\n"}, replace(1, 0, 1, 1, "c")},
		{buffer.Change{From: 4, To: 4, Text: "c"}, replace(1, 1, 2, 0, "\nc")},
		{buffer.Change{From: 0, To: 4}, replace(0, 0, 2, 0, "")},
	} {
		m := New("a\nb\n", false)
		m.Change([]buffer.Change{c.change})
		m.sends(t, 0, c.want)
	}
}

func TestEditsOfThePhantomBreak(t *testing.T) {
	for want, edit := range map[string]Replacement{
		"a\nb\nc": replace(2, 0, 2, 0, "c\n"),
		"a":       replace(1, 0, 2, 0, ""),
		"a\nc":    replace(1, 0, 2, 0, "c\n"),
	} {
		m := New("a\n", false)
		m.Change(insert(2, "b"))
		m.Next(false)
		m.mustEdit(t, 1, edit)
		m.holds(t, want)
	}
}

func TestLocate(t *testing.T) {
	m := New("a😀\nb", false)
	m.Change(insert(0, "unsent"))
	for p, want := range map[Position]buffer.Offset{{0, 2}: 8, {0, 3}: 8, {1, 1}: 10, {2, 0}: 10} {
		if got, err := m.Locate(p); got != want || err != nil {
			t.Errorf("%v is at %d (%v), want %d", p, got, err, want)
		}
	}
	if _, err := m.Locate(Position{Line: 3}); err == nil {
		t.Error("a line that the editor never had was found")
	}
}

func TestAWatchingEditorCostsBoundedMemory(t *testing.T) {
	m, line := New("", false), strings.Repeat("x", 32<<10)
	const edits = 2 * maxSentBytes / (32 << 10)
	for range edits {
		m.Change([]buffer.Change{{To: m.Text().Len(), Text: line}})
		m.Next(true)
	}
	if m.sentBytes > maxSentBytes || len(m.sent) >= edits {
		t.Errorf("%d edits of %d bytes are kept", len(m.sent), m.sentBytes)
	}
	m.mustEdit(t, edits-minSent, replace(0, 0, 0, 0, "late"))
	m.holds(t, "late"+line)
}

func TestChangesOfAnUndoUnderAnotherDeletion(t *testing.T) {
	text := buffer.New("abcd")
	testkit.Check(text.Apply(ttf.Delete(1, 0, 3)))
	testkit.Check(text.Apply(ttf.Delete(2, 1, 1)))
	if got, want := ChangesOf(text, ttf.Restore(1, 0, "abc")), insert(0, "ac"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// plainEditor follows the protocol's rules on a list of code points.
type plainEditor struct {
	text         []rune
	own, applied int
}

type message struct {
	revision int
	delta    Delta
}

func (e *plainEditor) position(at int) Position {
	before := string(e.text[:at])
	return Position{strings.Count(before, "\n"), len([]rune(before[strings.LastIndex(before, "\n")+1:]))}
}

func (e *plainEditor) apply(delta Delta) {
	offsets := map[Position]int{}
	for at := range len(e.text) + 1 {
		offsets[e.position(at)] = at
	}
	for _, r := range slices.Backward(delta) {
		from, hasStart := offsets[r.Range.Start]
		to, hasEnd := offsets[r.Range.End]
		if !hasStart || !hasEnd {
			panic(fmt.Sprintf("%v is not in %q", r, string(e.text)))
		}
		e.text = slices.Replace(e.text, from, to, []rune(r.Text)...)
	}
}

func randomChanges(r *rand.Rand, length int) (changes []buffer.Change) {
	for at := r.IntN(length + 1); at <= length && len(changes) < 3; at += 1 + r.IntN(20) {
		to := min(at+r.IntN(4)*r.IntN(2), length)
		changes = append(changes, buffer.Change{From: buffer.Offset(at), To: buffer.Offset(to), Text: []string{"", "a", "😀", "\n", "é\nb"}[r.IntN(5)]})
		at = to
	}
	return changes
}

func TestCopiesConvergeUnderAnySchedule(t *testing.T) {
	dropped := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		start := []string{"", "a\n", "one\ntwo"}[seed%3]
		m, e, shared := New(start, false), &plainEditor{text: []rune(start)}, buffer.New(start)
		var up, down []message
		for step := 0; step < 200 || len(up)+len(down) > 0 || m.Behind(); step++ {
			switch turn := r.IntN(7); {
			case turn == 0 && step < 200:
				changes := randomChanges(r, int(shared.Len()))
				testkit.Check(shared.Apply(shared.Plan(2, changes...)))
				m.Change(changes)
			case turn == 1 && step < 200:
				var delta Delta
				for _, c := range randomChanges(r, len(e.text)) {
					delta = append(delta, Replacement{Range{e.position(int(c.From)), e.position(int(c.To))}, c.Text})
				}
				e.apply(delta)
				up, e.own = append(up, message{e.applied, delta}), e.own+1
			case turn == 2 && len(up) > 0:
				changes, back, err := m.Edit(up[0].revision, up[0].delta)
				if err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				if r.IntN(5) == 0 { // refused
					m.Change(back)
				} else {
					testkit.Check(shared.Apply(shared.Plan(3, changes...)))
				}
				up = up[1:]
			case turn == 3:
				if revision, delta := m.Next(r.IntN(2) == 0); delta != nil {
					down = append(down, message{revision, delta})
				}
			case turn > 3 && len(down) > 0 && down[0].revision != e.own:
				down, dropped = down[1:], dropped+1
			case turn > 3 && len(down) > 0:
				e.apply(down[0].delta)
				down, e.applied = down[1:], e.applied+1
			}
			if !m.Text().SameText(shared) {
				t.Fatalf("seed %d: the mirror has %q, and the session %q", seed, m.Text(), shared)
			}
		}
		if string(e.text) != shared.String() {
			t.Fatalf("seed %d: the editor has %q, and the session %q", seed, string(e.text), shared)
		}
	}
	if dropped < 1000 {
		t.Errorf("only %d edits crossed", dropped)
	}
}

// BenchmarkKey is a key of the editor's that crosses one of somebody else's.
func BenchmarkKey(b *testing.B) {
	for _, size := range []int{10 << 10, 1 << 20, 100 << 20} {
		b.Run(fmt.Sprint(size>>10, "KiB"), func(b *testing.B) {
			m := New(strings.Repeat("a line of the file that is edited\n", size/34), false)
			line := m.Text().Lines() / 2
			b.ReportAllocs()
			for applied := 0; b.Loop(); applied++ {
				m.Change(insert(0, "x"))
				m.Next(true)
				_, _, err := m.Edit(applied, Delta{replace(line, 0, line, 0, "y")})
				testkit.Check(err)
				m.Next(true)
			}
		})
	}
}
