package edits

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/testkit"
	"tted/ttf"
)

// typist is someone's copy of a file. Their keys and the host's edits cross on the way.
type typist struct {
	site     ttf.Site
	file     *file
	text     *buffer.Buffer
	sending  []ttf.Op // The host does not have these yet.
	arriving []ttf.Op // The copy does not have these yet.
}

func (p *typist) press(at buffer.Offset, key string) {
	op := p.text.Insert(p.site, at, key)
	p.sending = append(p.sending, op)
}

// cross makes the operations in one direction apply after one in the other, and returns that as it applies after them.
func cross(op ttf.Op, others []ttf.Op) ttf.Op {
	for i := range others {
		op, others[i] = ttf.Transform(op, others[i])
	}
	return op
}

func (p *typist) send() {
	for _, op := range p.sending {
		op = cross(op, p.arriving)
		testkit.Check(p.file.history.Apply(op))
		p.file.publish(op)
	}
	p.sending = nil
}

func (p *typist) receive() {
	for _, op := range p.arriving {
		testkit.Check(p.text.Apply(cross(op, p.sending)))
	}
	p.arriving = nil
}

// Two people type in each file, each key a different one, while a third renames, undoes and redoes.
func TestARenameAndItsUndoKeepEveryKey(t *testing.T) {
	t.Parallel()
	const start, firstKey = "old(a, old)\nb = old\n", '一'
	isKey := func(r rune) bool { return r >= firstKey }
	withoutKeys := func(text string) string { return string(slices.DeleteFunc([]rune(text), isKey)) }
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		p, h := newProject("a", start, "b", start)
		var typists []*typist
		for i, path := range []string{"a", "b", "a", "b"} {
			typists = append(typists, &typist{site: ttf.Site(3 + i), file: p.files[path], text: buffer.New(start)})
		}
		p.Subscribe(func(event service.Event) {
			for _, to := range typists {
				if e, ok := event.(service.Edited); ok && e.Document == to.file.Document() && e.Op.Site() != to.site {
					to.arriving = append(to.arriving, e.Op)
				}
			}
		})
		settle := func() {
			for _, step := range []func(*typist){(*typist).send, (*typist).receive} {
				for _, who := range typists {
					step(who)
				}
			}
		}
		keys, reopened, undone := 0, false, false
		press := func(who *typist) {
			who.press(buffer.Offset(random.IntN(int(who.text.Len())+1)), string(firstKey+rune(keys)))
			keys++
		}
		for _, who := range typists {
			press(who)
		}
		id := testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "old", "new"), p.replacing("b", "old", "new")})).ID
		skipped := 0
		for range 30 {
			switch who, kind := typists[random.IntN(len(typists))], random.IntN(20); {
			case kind < 6:
				press(who)
			case kind < 10:
				who.send()
			case kind < 14:
				who.receive()
			case kind < 19:
				skipped += testkit.Must(h.undo(t.Context(), author, UndoRequest{id, undone})).Skipped
				undone = !undone
				want := start
				if !undone {
					want = strings.ReplaceAll(start, "old", "new")
				}
				for path, f := range p.files {
					// Only once a file has closed may a word be left, and the author is then told.
					if got := withoutKeys(f.text.String()); got != want && (!reopened || skipped == 0) {
						t.Fatalf("with seed %d, %s has the words %q, want %q", seed, path, got, want)
					}
				}
			case seed%2 == 0:
				settle()
				reopened = true
				f := who.file
				p.Publish(service.Closed{Document: f.Document()})
				f.text = f.text.WithoutTombstones()
				f.history = buffer.NewHistory(f.text)
				for _, other := range typists {
					other.text = other.file.text.Snapshot()
				}
			}
		}
		settle()
		for _, who := range typists {
			if who.text.Checksum() != who.file.text.Checksum() {
				t.Fatalf("with seed %d, site %d has %q and the host %q", seed, who.site, who.text, who.file.text)
			}
		}
		all := p.files["a"].text.String() + p.files["b"].text.String()
		for key := range rune(keys) {
			if n := strings.Count(all, string(firstKey+key)); n != 1 {
				t.Fatalf("with seed %d, key %d is there %d times in %q", seed, key, n, all)
			}
		}
	}
}

func TestUndoAndRedoKeepAKeyOnItsSideOfTheWord(t *testing.T) {
	for _, c := range []struct {
		inFlight     bool
		at           buffer.Offset
		undone, done string
	}{
		{true, 1, "(xold)", "(xnew)"},
		{true, 2, "(oxld)", "(newx)"},
		{true, 4, "(oldx)", "(newx)"},
		{false, 1, "(xold)", "(xnew)"},
		{false, 4, "(oldx)", "(newx)"},
	} {
		p, h := newProject("a", "(old)")
		a := p.files["a"]
		who := &typist{site: 3, file: a, text: a.text.Snapshot()}
		cancel := p.Subscribe(func(e service.Event) { who.arriving = append(who.arriving, e.(service.Edited).Op) })
		id := testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "old", "new")})).ID
		cancel()
		if !c.inFlight {
			who.receive()
		}
		who.press(c.at, "x")
		who.send()
		testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id}))
		a.has(t, c.undone)
		testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id, Redo: true}))
		a.has(t, c.done)
	}
}
