package edit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/motion"
	"tted/ttf"
)

// offline is a site whose edits nobody else has seen yet.
type offline struct {
	text   *buffer.Buffer
	site   ttf.Site
	carets []buffer.Selection
	ops    []ttf.Op
}

func (o *offline) do(edits ...func(Input) Result) {
	for _, edit := range edits {
		r := edit(Input{Text: o.text, Site: o.site, Selections: o.carets, Style: code{o.text}})
		if r.Op.Empty() {
			continue
		}
		if err := o.text.Apply(r.Op); err != nil {
			panic(err)
		}
		o.ops = append(o.ops, r.Op)
		o.carets, _ = Tidy(o.text, r.Selections, 0)
	}
}

func (o *offline) goToEnds(lines ...int) {
	o.carets = nil
	for _, line := range lines {
		o.carets = append(o.carets, CaretAt(o.text.ToModel(o.text.LineEnd(line))))
	}
	o.carets, _ = Tidy(o.text, o.carets, 0)
}

// merged returns the text once a has taken in the edits of b.
func merged(t *testing.T, a, b *offline) string {
	t.Helper()
	text, ours := a.text.Snapshot(), slices.Clone(a.ops)
	for _, op := range b.ops {
		for i := range ours {
			op, ours[i] = ttf.Transform(op, ours[i])
		}
		if err := text.Apply(op); err != nil {
			t.Fatal(err)
		}
	}
	return text.String()
}

func TestAnOpenedLineStaysALineOfItsOwn(t *testing.T) {
	type edits = []func(Input) Result
	deleteKey := func(in Input) Result { return Erase(in, motion.Right) }
	for _, c := range []struct {
		name, text string
		partner    edits
		want       string
	}{
		{"deletes its line", "a|\nb\nc\n", edits{DeleteLines}, "new\nb\nc\n"},
		{"deletes its line, which is empty", "|\nb\n", edits{DeleteLines}, "new\nb\n"},
		{"deletes its line, which ends unlike the rest", "a|" + ttf.BreakCRLF + "b\n", edits{DeleteLines}, "new\nb\n"},
		{"deletes the next line", "a\nb|\nc\n", edits{DeleteLines}, "a\nnew\nc\n"},
		{"types at its line's end", "a|\nb\n", edits{with(Type, ";")}, "a;\nnew\nb\n"},
		{"moves the next line up", "a\nb|\nc\n", edits{LinesUp}, "new\nb\na\nc\n"},
		{"erases an empty next line", "a\n|\nb\n", edits{Pairs{}.Backspace}, "a\nnew\nb\n"},
		{"deletes an empty next line", "a|\n\nb\n", edits{deleteKey}, "a\nnew\nb\n"},
		{"cuts to the next line's end", "a‹b\nc|\nd\n", edits{with(Insert, "")}, "a\nnew\nd\n"},
	} {
		for site := range ttf.Site(2) {
			in := parse(strings.ReplaceAll(c.text, ttf.BreakCRLF, "\n"))
			base := strings.NewReplacer("|", "", "‹", "").Replace(c.text)
			opener := &offline{text: buffer.New(base), site: 1 + site}
			partner := &offline{text: buffer.New(base), site: 2 - site, carets: in.Selections}
			opener.goToEnds(0)
			opener.do(Newline, with(Type, "new"))
			partner.do(c.partner...)
			if got := merged(t, opener, partner); got != c.want {
				t.Errorf("a partner at site %d %s: got %q, want %q", partner.site, c.name, got, c.want)
			}
		}
	}
}

func TestEachLineKeepsItsOwnLineEnd(t *testing.T) {
	const crlf = ttf.BreakCRLF
	type edits = []func(Input) Result
	for want, edits := range map[string]edits{
		"a" + crlf + "\nb\n":            {Newline},
		"a" + crlf + "b\n":              {Newline, Pairs{}.Backspace},
		"a" + crlf + "a" + crlf + "b\n": {Duplicate},
		"b\na" + crlf:                   {LinesDown},
		"a\nx" + crlf + "b\n":           {with(Insert, "\nx")}, // A paste goes in byte for byte.
	} {
		o := &offline{text: buffer.New("a" + crlf + "b\n"), site: 1}
		o.goToEnds(0)
		o.do(edits...)
		if got := o.text.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// editLines makes one edit of whole lines, at one caret or two. It returns the word that it may have written.
func (o *offline) editLines(random *rand.Rand) (word string) {
	word = fmt.Sprintf("s%d.%d", o.site, len(o.ops))
	lines := o.text.Lines() - 1 // Nothing follows the final break.
	if lines == 0 {
		return word
	}
	first, second := random.IntN(lines), random.IntN(lines)
	if random.IntN(3) > 0 {
		second = first
	}
	o.goToEnds(first, second)
	switch random.IntN(8) {
	case 0:
		o.do(Newline, with(Type, word))
	case 1:
		o.do(Newline, Newline, with(Type, word))
	case 2:
		o.do(with(Insert, "\n"+word))
	case 3:
		o.do(with(InsertAbove, word+"\n"))
	case 4:
		o.do(Duplicate)
	case 5:
		o.do(DeleteLines)
	case 6:
		o.do(LinesUp)
	case 7:
		if max(first, second) < lines-1 {
			o.do(LinesDown)
		}
	}
	return word
}

func TestConcurrentEditsOfWholeLinesMakeNoLineThatNobodyWrote(t *testing.T) {
	t.Parallel()
	const base = "a\n  b\n\nc\n  d\n"
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		sites := []*offline{{text: buffer.New(base), site: 1}, {text: buffer.New(base), site: 2}}
		written := append(strings.Fields(base), "")
		for _, o := range sites {
			for range 1 + random.IntN(4) {
				written = append(written, o.editLines(random))
			}
		}
		got := merged(t, sites[0], sites[1])
		for line := range strings.Lines(got) {
			if !slices.Contains(written, strings.TrimSpace(line)) {
				t.Fatalf("seed %d: %q and %q merge to %q, in which nobody wrote %q", seed, sites[0].text, sites[1].text, got, line)
			}
		}
	}
}
