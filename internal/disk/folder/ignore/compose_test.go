package ignore

import "testing"

// Finder writes names decomposed, and people type their patterns composed.
func TestOnMacOSBothFormsOfALetterMatch(t *testing.T) {
	const composed, decomposed = "r\u00e9sum\u00e9.txt", "re\u0301sume\u0301.txt"
	for _, c := range []struct {
		pattern, path string
		compose       bool
		want          Verdict
	}{
		{composed, decomposed, true, Excluded},
		{decomposed, composed, true, Excluded},
		{"*\n!" + composed, "a/" + decomposed, true, Included},
		{composed, "resume.txt", true, Silent},
		{composed, decomposed, false, Silent},
	} {
		if got := parse(c.pattern, false, c.compose).Match(c.path, false).Verdict; got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
