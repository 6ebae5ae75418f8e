package crosscheck

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"testing"
)

var (
	fresh    = flag.Int("fresh", 0, "compare this many new cases with Neovim")
	seed     = flag.Uint64("seed", 0, "the seed of those cases (default: a random one)")
	only     = flag.String("only", "", "keep the cases in which the kind of every command matches this regular expression")
	shrunk   = flag.Int("shrink", 150, "shrink and show at most this many disagreements")
	save     = flag.String("save", "", "also write those cases and Neovim's answers to this file")
	examples = flag.Int("examples", 3, "show this many disagreements of each kind")
)

// requiredAgreement is the share of cases that must agree, in percent.
const requiredAgreement = 99.5

func agreement(cases, differing int) float64 { return 100 * float64(cases-differing) / float64(cases) }

func TestFreshCasesAgreeWithNeovim(t *testing.T) {
	if *fresh == 0 {
		t.Skip("give -fresh 20000 to run new cases through Neovim")
	}
	if _, err := exec.LookPath("nvim"); err != nil {
		t.Fatal("-fresh needs nvim on the PATH")
	}
	if *seed == 0 {
		*seed = rand.Uint64N(1e9) + 1
	}
	replay := fmt.Sprintf("replay with: go test ./editor/internal/text/vim/crosscheck -run Fresh -v -fresh %d -seed %d", *fresh, *seed)
	t.Log(replay)
	wanted := regexp.MustCompile(*only)
	cases := slices.DeleteFunc(generate(*seed, *fresh), func(c testCase) bool {
		return slices.ContainsFunc(c.Commands, func(c command) bool { return !wanted.MatchString(c.Kind) })
	})
	answers := askNeovim(t, cases)
	if *save != "" {
		writeRecording(*save, cases, answers)
	}
	found := disagreements(cases, answers)
	shown := found[:min(len(found), *shrunk)]
	shrink(t, shown)
	fmt.Print(report(shown, *examples))
	rate := agreement(len(cases), len(found))
	t.Logf("%d of %d cases agree: %.2f%%", len(cases)-len(found), len(cases), rate)
	if rate < requiredAgreement {
		t.Errorf("%v%% must agree; %s", requiredAgreement, replay)
	}
}
