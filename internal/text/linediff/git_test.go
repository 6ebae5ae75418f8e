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

var commits = flag.Int("commits", 100, "how many commits of this repository to compare with git diff")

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

// With no context git first cuts off the end that both texts share, which now and then moves a
// hunk from where plain git diff has it. So a few files may differ.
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
	same := 0
	for _, d := range diffs {
		if got := Diff(next(), next()); slices.Equal(got, d.hunks) {
			same++
		} else {
			t.Logf("git diff -U0 %s %s\ngot  %v\nwant %v", d.old, d.now, got, d.hunks)
		}
	}
	t.Logf("%d of %d changed files have just the hunks that git gives", same, len(diffs))
	if same*100 < len(diffs)*97 {
		t.Error("that is less than 97%")
	}
}
