package vim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

// offlineEditor keeps the operations that its partner has not seen yet.
type offlineEditor struct {
	*fakeEditor
	site ttf.Site
	ops  []ttf.Op
}

func (e *offlineEditor) Apply(changes []buffer.Change) bool {
	e.ops = append(e.ops, e.text.Plan(e.site, changes...))
	return e.fakeEditor.Apply(changes)
}

// typedApart returns the text after two people have each typed their keys without seeing the other's.
func typedApart(t *testing.T, text, firstKeys, secondKeys string) string {
	t.Helper()
	first, second := &offlineEditor{fakeEditor: open(text), site: 1}, &offlineEditor{fakeEditor: open(text), site: 2}
	for e, keys := range map[*offlineEditor]string{first: firstKeys, second: secondKeys} {
		for _, key := range Keys(keys) {
			e.Feed(e, key)
		}
	}
	for _, op := range second.ops {
		for i := range first.ops {
			op, first.ops[i] = ttf.Transform(op, first.ops[i])
		}
		if err := first.text.Apply(op); err != nil {
			t.Fatal(err)
		}
	}
	return first.text.String()
}

func TestALineOpenedUnderOneThatIsDeletedStaysALineOfItsOwn(t *testing.T) {
	for _, keys := range []string{"onew<Esc>", "A<CR>new<Esc>"} {
		for _, text := range []string{"|a\nb\n", "|\nb\n"} {
			if got := typedApart(t, text, keys, "dd"); got != "new\nb\n" {
				t.Errorf("%s and dd on %q gave %q", keys, text, got)
			}
		}
	}
}

func TestConcurrentEditsOfWholeLinesMakeNoLineThatNobodyWrote(t *testing.T) {
	t.Parallel()
	commands := []string{"oX<Esc>", "OX<Esc>", "A<CR>X<Esc>", "2oX<Esc>", "o<CR>X<Esc>", "o<BS><Esc>", "oX<Esc>k.", "dd", "ddp", "yyp", "yyP"}
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		written := []string{"", "a", "b", "c", "d", "e"}
		var keys [2]string
		for site := range keys {
			for i := range 1 + random.IntN(3) {
				word := fmt.Sprintf("s%d.%d", site, i)
				written = append(written, word)
				keys[site] += fmt.Sprint(1+random.IntN(4), "G", strings.ReplaceAll(commands[random.IntN(len(commands))], "X", word))
			}
		}
		got := typedApart(t, "|a\n  b\n\nc\nd\ne\n", keys[0], keys[1])
		for line := range strings.Lines(got) {
			if !slices.Contains(written, strings.TrimSpace(line)) {
				t.Fatalf("seed %d: %s and %s merge to %q, in which nobody wrote %q", seed, keys[0], keys[1], got, line)
			}
		}
	}
}

func TestLinesThatTwoPeopleTypeAtOneSpotDoNotMix(t *testing.T) {
	if got := typedApart(t, "|x\ny\n", "Aa1<CR>a2<Esc>", "Ab1<CR>b2<Esc>"); got != "xa1\na2b1\nb2\ny\n" {
		t.Errorf("got %q", got)
	}
}
