package edits

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/internal/text/merge"
	"tted/internal/text/timeline"
	"tted/ttf"
)

// project is some texts, each with the undo of someone who types in it.
type project struct {
	service.Events
	files map[string]*file
}

type file struct {
	project *project
	text    *buffer.Buffer
	history *buffer.History
	seq     uint64
	failure error
	carets  []ttf.Pos
}

type document struct {
	service.Document
	file *file
}

func (d document) Snapshot() *buffer.Buffer     { return d.file.text.Snapshot() }
func (d document) MayChange(session.Role) error { return nil }

// newProject takes paths and their texts in turn.
func newProject(files ...string) (*project, *Host) {
	p := &project{files: map[string]*file{}}
	for i := 0; i < len(files); i += 2 {
		text := buffer.New(files[i+1])
		p.files[files[i]] = &file{project: p, text: text, history: buffer.NewHistory(text)}
	}
	return p, NewHost(p)
}

func (p *project) Take(path string) (Target, error) {
	if p.files[path] == nil {
		return nil, errors.New("there is no such file")
	}
	return p.files[path], nil
}

func (f *file) Document() service.Document { return document{file: f} }
func (f *file) OpenFor(ttf.Site) bool      { return true }
func (f *file) Release()                   {}

func (f *file) Edit(edit func(Live) error) error {
	if f.failure != nil {
		return f.failure
	}
	apply := func(op ttf.Op) (*buffer.Buffer, uint64, error) {
		testkit.Check(f.history.Apply(op))
		f.publish(op)
		return f.text.Snapshot(), f.seq, nil
	}
	return edit(Live{f.text.Snapshot(), apply, func(ttf.Site) []ttf.Pos { return f.carets }})
}

func (f *file) publish(op ttf.Op) {
	f.seq++
	f.project.Publish(service.Edited{Document: f.Document(), Seq: f.seq, Op: op})
}

func (f *file) change(from, to buffer.Offset, text string) {
	op := f.text.Plan(author.Site, buffer.Change{From: from, To: to, Text: text})
	testkit.Check(f.history.Do(op, buffer.Selection{}, false))
	f.publish(op)
}

func (f *file) has(t *testing.T, want string) {
	t.Helper()
	if got := f.text.String(); got != want {
		t.Errorf("the text is %q, want %q", got, want)
	}
}

var author = service.Person{Site: 2, Role: session.Writer}

// replacing plans to replace each match in an ASCII text.
func replacing(text, old, with string) (changes []buffer.Change) {
	for at := 0; strings.Contains(text[at:], old); at += len(old) {
		at += strings.Index(text[at:], old)
		changes = append(changes, buffer.Change{From: buffer.Offset(at), To: buffer.Offset(at + len(old)), Text: with})
	}
	return changes
}

func (p *project) replacing(path, old, with string) File {
	text := p.files[path].text
	return File{Path: path, Base: text.Snapshot(), Changes: replacing(text.String(), old, with)}
}

func TestChangesAreCarriedOverWhatOthersTyped(t *testing.T) {
	insert := func(at buffer.Offset, text string) []buffer.Change {
		return []buffer.Change{{From: at, To: at, Text: text}}
	}
	const base = "old(a, old)\nb\n"
	rename := replacing(base, "old", "new")
	for _, c := range []struct {
		name       string
		changes    []buffer.Change
		live, want string
	}{
		{"nothing typed", rename, base, "new(a, new)\nb\n"},
		{"a line above", rename, "é😀\n" + base, "é😀\nnew(a, new)\nb\n"},
		{"between them", rename, "old(abc, old)\nb\n", "new(abc, new)\nb\n"},
		{"next to a word", rename, "*old(a, old.x)\nb\n", "*new(a, new.x)\nb\n"},
		{"after a word", rename, "older(a, old)\nb\n", "older(a, new)\nb\n"},
		{"before a word", rename, "old(a, bold)\nb\n", "new(a, bold)\nb\n"},
		{"inside a word", rename, "olld(a, old)\nb\n", "olld(a, new)\nb\n"},
		{"the line deleted", rename, "b\n", "b\n"},
		{"elsewhere in a partly changed word", replacing(base, "d", "e"), "gold(a, old)\nb\n", "gold(a, ole)\nb\n"},
		{"a suffix for a changed word", insert(3, "X"), "olds(a, old)\nb\n", "olds(a, old)\nb\n"},
		{"a new line where someone starts one", insert(12, "c\n"), "old(a, old)\nxb\n", "old(a, old)\nc\nxb\n"},
		{"a new line where someone ends one", insert(11, "\nc;"), "old(a, old);\nb\n", "old(a, old);\nc;\nb\n"},
	} {
		live := buffer.New(c.live)
		carried := carry(buffer.New(base), live, c.changes, true)
		testkit.Check(live.Apply(live.Plan(1, carried...)))
		if got := live.String(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestChangesThatDoNotFitAreRefused(t *testing.T) {
	p, h := newProject("a", "text")
	for want, changes := range map[string][]buffer.Change{
		"overlap":    {{From: 0, To: 2}, {From: 1, To: 3}},
		"do not fit": {{From: 0, To: 5}},
		"not fit it": {{Text: "\x80"}},
		"the limit":  {{Text: strings.Repeat("x", maxBytes+1)}},
	} {
		_, err := h.Apply(t.Context(), author, []File{{Path: "a", Base: buffer.New("text"), Changes: changes}})
		testkit.WantError(t, err, want)
	}
	if receipt, err := h.Apply(t.Context(), author, []File{p.replacing("a", "text", "text")}); receipt != nil || err != nil {
		t.Errorf("an edit that changes nothing gave %v, %v", receipt, err)
	}
	p.files["a"].has(t, "text")
}

func TestAFileThatFailsLateTakesBackThoseBeforeIt(t *testing.T) {
	p, h := newProject("a", "old", "b", "old")
	p.files["b"].failure = errors.New("the file is closing")
	_, err := h.Apply(t.Context(), author, []File{p.replacing("a", "old", "new"), p.replacing("b", "old", "new")})
	testkit.WantError(t, err, "closing")
	p.files["a"].has(t, "old")
	if len(h.inserts.logs) != 0 {
		t.Error("a file is still followed")
	}
}

func TestUndoLeavesAWordThatHasChangedAndFollowsARename(t *testing.T) {
	p, h := newProject("a", "old old")
	a := p.files["a"]
	id := testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "old", "new")})).ID
	a.change(2, 3, "xt")
	p.files = map[string]*file{"b": a}
	p.Publish(service.Renamed{Document: a.Document(), From: "a", To: "b"})

	_, err := h.undo(t.Context(), service.Person{Site: 3, Role: session.Writer}, UndoRequest{ID: id})
	testkit.WantError(t, err, "no longer keeps")
	if r := testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id})); r.Changes != 1 || r.Skipped != 1 {
		t.Errorf("the receipt is %+v", r)
	}
	testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id})) // A repeated request does not redo it.
	a.has(t, "next old")
}

func TestUndoWorksByTextOnceTheModelIsAnother(t *testing.T) {
	p, h := newProject("a", "x old")
	id := testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "old", "new")})).ID
	a := p.files["a"]
	a.text = a.text.WithoutTombstones()
	a.history = buffer.NewHistory(a.text)
	testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id}))
	a.has(t, "x old")
	p.Publish(service.Closed{Document: a.Document()})
	testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id, Redo: true}))
	a.has(t, "x new")
}

func TestTheHostForgetsTheOldestEdits(t *testing.T) {
	p, h := newProject("a", "x")
	grow := func() uint64 {
		return testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "x", "x.")})).ID
	}
	first := grow()
	for range maxKeptEach {
		grow()
	}
	_, err := h.undo(t.Context(), author, UndoRequest{ID: first})
	testkit.WantError(t, err, "no longer keeps")
	h.maxBytes = 0
	if last := grow(); len(h.kept) != 1 || h.kept[0].id != last {
		t.Errorf("%d edits are kept past the bound on bytes", len(h.kept))
	}
}

// Whatever the mix of typing and edits by the host, each undo and redo must give the text of that step.
func TestUndoAndRedoRetraceEveryStep(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		p, h := newProject("a", "one two\nthree")
		a, order, steps := p.files["a"], new(timeline.Timeline), new(timeline.Steps)
		open := func(yield func(string, *timeline.Timeline) bool) { yield("a", order) }
		texts, at := []string{a.text.String()}, 0
		for range 40 {
			kind := random.IntN(5)
			from := buffer.Offset(random.IntN(int(a.text.Len()) + 1))
			to, text := min(from+buffer.Offset(random.IntN(3)), a.text.Len()), []string{"é", "ab ", "\n", ""}[random.IntN(4)]
			switch redo := kind == 4; {
			case kind >= 2:
				step, own := order.Next(redo)
				if step != nil {
					testkit.Must(h.undo(t.Context(), author, UndoRequest{step.ID, redo}))
					steps.Answered(step, redo, false, open)
				} else if own {
					op, _ := map[bool]func() (ttf.Op, buffer.Selection){false: a.history.Undo, true: a.history.Redo}[redo]()
					a.publish(op)
					order.Moved(redo, !op.Empty())
				}
				at = min(max(at+map[bool]int{false: -1, true: 1}[redo], 0), len(texts)-1)
			case a.text.Slice(from, to) == text:
			case kind == 0:
				a.change(from, to, text)
				order.Edited(false)
				texts, at = append(texts[:at+1], a.text.String()), at+1
			default:
				files := []File{{Path: "a", Base: a.text.Snapshot(), Changes: []buffer.Change{{From: from, To: to, Text: text}}}}
				steps.Add(testkit.Must(h.Apply(t.Context(), author, files)).ID, nil, order, open)
				texts, at = append(texts[:at+1], a.text.String()), at+1
			}
			if got := a.text.String(); got != texts[at] {
				t.Fatalf("with seed %d, step %d is %q, want %q", seed, at, got, texts[at])
			}
		}
	}
}

func TestUndoRestoresNothingInsideDeletedText(t *testing.T) {
	p, h := newProject("a", "a\nb  c\nd  e")
	id := testkit.Must(h.Apply(t.Context(), author, []File{p.replacing("a", "  ", "")})).ID
	p.files["a"].change(2, 5, "")
	testkit.Must(h.undo(t.Context(), author, UndoRequest{ID: id}))
	p.files["a"].has(t, "a\nd  e")
}

func TestAFormatterSparesTheSpacingOfOthersLines(t *testing.T) {
	for _, c := range []struct{ text, formatted, want string }{
		{"a \nb |\nc \n", "a\nb\nc\n", "a\nb \nc\n"},
		{"a=1\nb=|2\n", "a = 1\nb = 2\n", "a = 1\nb=2\n"},
		{"a\n\t|\nb\n", "a\n\nb\n", "a\n\t\nb\n"},
		{"if a:\n  b\n  c |\n", "if a:\n    b\n    c\n", "if a:\n    b\n    c \n"},
		{"import c|\nimport a\nimport b\n", "import a\nimport b\nimport c\n", "import a\nimport b\nimport c\n"},
		{"a\nb |\n", "a;\nb;\n", "a\nb \n"},
	} {
		p, h := newProject("a", strings.Replace(c.text, "|", "", 1))
		a := p.files["a"]
		a.carets = []ttf.Pos{ttf.Pos(strings.Index(c.text, "|"))}
		_, err := h.Apply(t.Context(), author, []File{{"a", a.text.Snapshot(), merge.Changes(a.text, buffer.New(c.formatted)), true}})
		if rewrites := strings.Contains(c.formatted, ";"); errors.Is(err, errTyping) != rewrites || err != nil && !rewrites {
			t.Errorf("%q gives %v", c.text, err)
		}
		a.has(t, c.want)
	}
}

func TestAnEditReportsItsProgress(t *testing.T) {
	p, h := newProject("a", "old", "b", "old")
	var heard []Progress
	ctx := WithProgress(t.Context(), func(p Progress) { heard = append(heard, p) })
	testkit.Must(h.Apply(ctx, author, []File{p.replacing("a", "old", "new"), p.replacing("b", "old", "new")}))
	if want := []Progress{{1, 0, 2}, {2, 0, 2}, {2, 1, 2}, {2, 2, 2}}; !slices.Equal(heard, want) {
		t.Errorf("it reported %v, want %v", heard, want)
	}
}

func TestTooManyFilesAreRefusedBeforeAnyOpens(t *testing.T) {
	p, h := newProject("a", "old")
	_, err := h.Apply(t.Context(), author, slices.Repeat([]File{p.replacing("a", "old", "new")}, MaxFiles+1))
	testkit.WantError(t, err, "4000 files")
}
