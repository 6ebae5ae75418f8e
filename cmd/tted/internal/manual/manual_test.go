package manual

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestEachKindQuotesAFlagItsOwnWay(t *testing.T) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.String("far-end", ":1", "the host's `ADDR`")
	for kind, wants := range map[string][]string{
		"help": {"--far-end ADDR", "the host's ADDR (default :1)"},
		"man":  {`\-\-far\-end`, "the host's ADDR (default :1)"},
		"bash": {"--far-end"},
		"zsh":  {"--far-end", `the host'\''s ADDR (default \:1)`},
		"fish": {"-l far-end", `the host\'s ADDR (default :1)`},
	} {
		got := Generate(kind, flags)
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %q:\n%s", kind, want, got)
			}
		}
	}
}
