package trailer

import (
	"os/exec"
	"strings"
	"testing"
)

func TestNoNameOrAddressAddsALine(t *testing.T) {
	for _, bad := range []string{"\n", "\r", "\v", "\f", "\u0085", "\u2028", "\u2029", "\x00", "\x1b", "\x7f", "\t", "<", ">", "\u202e", "\xff", " "} {
		if line, ok := Line("ann", "a"+bad+"b@c"); ok {
			t.Errorf("an address with %q gives %q", bad, line)
		}
		if line, _ := Line(bad+"ann"+bad+"lee", "a@b"); line != "Co-authored-by: ann lee <a@b>" {
			t.Errorf("a name with %q gives %q", bad, line)
		}
	}
	for _, bad := range []string{"ann", "@b", "a@", "a@b@c", strings.Repeat("a", 253) + "@b"} {
		if CheckAddress(bad) == nil {
			t.Errorf("%q is allowed", bad)
		}
	}
	if line, _ := Line("<>", "1+zoë@example.com"); line != "Co-authored-by: 1+zoë <1+zoë@example.com>" {
		t.Errorf("with no name, got %q", line)
	}
}

func TestInsert(t *testing.T) {
	const bob = "Co-authored-by: bob <b@x>"
	const cut = "#" + scissors + "\n"
	for _, test := range []struct{ name, message, want string }{
		{"nothing", "", "\n\n" + bob + "\n"},
		{"git's template", "\n# help\n#\n", "\n\n" + bob + "\n# help\n#\n"},
		{"only comments", "# help\n", "\n\n" + bob + "\n# help\n"},
		{"no last break", "Fix", "Fix\n\n" + bob + "\n"},
		{"a subject like a trailer", "fix: it\n", "fix: it\n\n" + bob + "\n"},
		{"a body", "Fix\n\nWhy.\n\n# help\n", "Fix\n\nWhy.\n\n" + bob + "\n\n# help\n"},
		{"trailers", "Fix\n\nAcked-by: a\n  b\n# help\n", "Fix\n\nAcked-by: a\n  b\n" + bob + "\n# help\n"},
		{"commit -s", "\n\nSigned-off-by: a\n\n# help\n", "\n\nSigned-off-by: a\n" + bob + "\n\n# help\n"},
		{"prose with a colon", "Fix\n\nIt broke.\nNote: x\n", "Fix\n\nIt broke.\nNote: x\n\n" + bob + "\n"},
		{"scissors", "Fix\n" + cut + "diff\n" + bob + "\n", "Fix\n\n" + bob + "\n" + cut + "diff\n" + bob + "\n"},
		{"another marker", "#1 fixed\n; Lines with ';' go.\n;\n", "#1 fixed\n\n" + bob + "\n; Lines with ';' go.\n;\n"},
		{"credited", "Fix\n\nco-authored-by: Robert <B@x>\n", "Fix\n\nco-authored-by: Robert <B@x>\n"},
		{"credited in a comment", "Fix\n# " + bob + "\n", "Fix\n\n" + bob + "\n# " + bob + "\n"},
	} {
		t.Run(test.name, func(t *testing.T) {
			at, text := Insert(test.message, []string{bob, bob})
			got := test.message[:at] + text + test.message[at:]
			if got != test.want {
				t.Fatalf("got %q, want %q", got, test.want)
			}
			if _, err := exec.LookPath("git"); err != nil {
				t.Skip("git is not installed")
			}
			git := exec.Command("git", "-c", "core.commentChar="+commentMarker(strings.Split(got, "\n")), "interpret-trailers", "--parse")
			git.Dir, git.Stdin = t.TempDir(), strings.NewReader("Subject"+got)
			out, err := git.Output()
			if err != nil || strings.Count(strings.ToLower(string(out)), "<b@x>") != 1 {
				t.Errorf("git finds the trailers %q, %v", out, err)
			}
		})
	}
}
