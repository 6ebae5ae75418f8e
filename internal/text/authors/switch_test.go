package authors

import (
	"strings"
	"testing"
)

// A host may miss any state that git passes through, and may learn of a new base before or after
// the text that goes with it. The authors must come back in every such order.
func TestStashSwitchAndBackInAnyOrder(t *testing.T) {
	t.Parallel()
	const (
		main  = "top|done, err := read()|if err != nil {|return err|}|end|"
		alone = "top|done, err := read() // alice|if err != nil {|return err|}|end|"
		both  = "top|done, err := read() // alice|end|"
		other = "top|done, err := read() // other|if err != nil {|return err|}|end|"
	)
	var try func(done, texts, bases []string)
	try = func(done, texts, bases []string) {
		if len(texts) > 0 {
			try(append(done, "D "+texts[0]), texts[1:], bases)
		}
		if len(texts) > 1 {
			try(done, texts[1:], bases)
		}
		if len(bases) > 0 {
			try(append(done, "base "+bases[0]), texts, bases[1:])
		}
		if len(texts)+len(bases) > 0 {
			return
		}
		f := open(t, main)
		f.run("A "+alone, "B "+both)
		want := f.describe()
		f.run(done...)
		if got := f.describe(); got != want {
			names := strings.NewReplacer(main, "main", both, "both", other, "other")
			t.Errorf("after %s:\n got %s\nwant %s", names.Replace(strings.Join(done, ", ")), got, want)
		} else if got := f.after(f.TakeBack(bob, nil)); got != breaks(alone) {
			t.Errorf("after %q, taking Bob back gives %q", done, got)
		}
	}
	try(nil, []string{main, other, main, both}, []string{other, main})
}
