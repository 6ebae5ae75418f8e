package linediff

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var commits = flag.Int("commits", 200, "how many commits of this repository to compare with git diff")

func git(input string, args ...string) (string, error) {
	cmd := exec.Command("git", args...)
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	return string(out), err
}

// fileDiff is git's diff between two blobs.
type fileDiff struct {
	old, now string
	hunks    []Hunk
}

var (
	indexLine  = regexp.MustCompile(`^index (\w+)\.\.(\w+)`)
	hunkHeader = regexp.MustCompile(`^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@`)
)

func parseLog(log string) (diffs []fileDiff) {
	place := func(line, count string) (int, int) {
		first, _ := strconv.Atoi(line)
		n, _ := strconv.Atoi(cmp.Or(count, "1"))
		return first - min(n, 1), n
	}
	for line := range strings.Lines(log) {
		if m := indexLine.FindStringSubmatch(line); m != nil {
			diffs = append(diffs, fileDiff{old: m[1], now: m[2]})
		} else if m := hunkHeader.FindStringSubmatch(line); m != nil {
			var h Hunk
			h.Old, h.Removed = place(m[1], m[2])
			h.New, h.Added = place(m[3], m[4])
			last := &diffs[len(diffs)-1]
			last.hunks = append(last.hunks, h)
		}
	}
	return slices.DeleteFunc(diffs, func(d fileDiff) bool { return d.hunks == nil })
}

// withContext returns the hunks of a diff that shows whole files. With no context git first
// cuts off the end that both texts share, which now and then moves a hunk.
func withContext(t *testing.T, d fileDiff) (hunks []Hunk) {
	out, err := git("", "diff", "-U1000000", "--diff-algorithm=myers", "--indent-heuristic", d.old, d.now)
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(out, "\n@@")
	_, body, _ = strings.Cut(body, "\n")
	var h Hunk
	for line := range strings.Lines(body + " ") {
		switch line[0] {
		case '-':
			h.Removed++
		case '+':
			h.Added++
		case ' ':
			if h.Removed+h.Added > 0 {
				hunks = append(hunks, h)
			}
			h = Hunk{Old: h.Old + h.Removed + 1, New: h.New + h.Added + 1}
		}
	}
	return hunks
}

func TestAgreesWithGitOnHistory(t *testing.T) {
	t.Parallel()
	log, err := git("", "log", "-n", strconv.Itoa(*commits), "--format=", "-p", "-U0", "--full-index",
		"--no-renames", "--diff-filter=M", "--diff-algorithm=myers", "--indent-heuristic")
	diffs := parseLog(log)
	if err != nil || len(diffs) < 50 {
		t.Skip("this needs git and the repository's history")
	}
	var ids strings.Builder
	for _, d := range diffs {
		ids.WriteString(d.old + "\n" + d.now + "\n")
	}
	blobs, err := git(ids.String(), "cat-file", "--batch=%(objectsize)")
	if err != nil {
		t.Fatal(err)
	}
	next := func() []string {
		header, rest, _ := strings.Cut(blobs, "\n")
		size, err := strconv.Atoi(header)
		if err != nil {
			t.Fatal(err)
		}
		blobs = rest[size+1:]
		return slices.Collect(strings.Lines(rest[:size]))
	}
	const exact = 500 // Past this many changed lines the search may take other short cuts than git's.
	same := 0
	for _, d := range diffs {
		got := Diff(next(), next())
		if slices.Equal(got, d.hunks) {
			same++
			continue
		}
		want, changed := withContext(t, d), 0
		for _, h := range want {
			changed += h.Removed + h.Added
		}
		if !slices.Equal(got, want) && changed <= exact {
			t.Errorf("git diff %s %s\ngot  %v\nwant %v", d.old, d.now, got, want)
		}
	}
	t.Logf("%d of %d changed files have just the hunks of git diff -U0", same, len(diffs))
}
