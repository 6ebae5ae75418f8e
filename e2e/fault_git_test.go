//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
)

// initRepository makes the project a git repository, on the branch main.
func (f *trial) initRepository() {
	f.owner.write(".gitconfig", "[user]\nname = a\nemail = a@example.org\n[gc]\nauto = 0\n[maintenance]\nauto = false\n")
	f.git("init", "--quiet", "--template=", "--initial-branch=main")
	f.owner.write(faultFolder+"/.git/info/exclude", saveCopyPrefix+"*\n")
}

// tryGit runs git in the project, with more variables in its environment.
func (f *trial) tryGit(env []string, input string, args ...string) (output string, err error) {
	cmd := f.owner.command(append([]string{"git"}, args...)...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env = f.pathOf(""), slices.Concat(cmd.Env, env)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	out, err := cmd.Output()
	f.evidence.note("git %s %s", strings.Join(args, " "), &stderr)
	if err != nil {
		return "", fmt.Errorf("git %v: %w: %s", args, err, &stderr)
	}
	return string(out), nil
}

// git runs a command that has to work.
func (f *trial) git(args ...string) string {
	f.t.Helper()
	return f.gitWith(nil, "", args...)
}

func (f *trial) gitWith(env []string, input string, args ...string) string {
	f.t.Helper()
	output, err := f.tryGit(env, input, args...)
	if err != nil {
		f.t.Fatal(err)
	}
	return output
}

// commitAll commits the project as it is on disk.
func (f *trial) commitAll() {
	f.git("add", "--all")
	f.git("commit", "--quiet", "--allow-empty", "--message", "work")
}

// createBranch starts a branch at HEAD with one file changed, or without it if text is
// nil. It touches neither the project's files nor its index.
func (f *trial) createBranch(branch, name string, text *string) {
	index := []string{"GIT_INDEX_FILE=" + f.owner.path("branch-index")}
	f.gitWith(index, "", "read-tree", "HEAD")
	if text == nil {
		f.gitWith(index, "", "update-index", "--force-remove", name)
	} else {
		blob := strings.TrimSpace(f.gitWith(nil, *text, "hash-object", "-w", "--stdin"))
		f.gitWith(index, "", "update-index", "--cacheinfo", "100644,"+blob+","+name)
	}
	tree := strings.TrimSpace(f.gitWith(index, "", "write-tree"))
	commit := strings.TrimSpace(f.git("commit-tree", "-p", "HEAD", "-m", "change", tree))
	f.git("branch", branch, commit)
}

// committedLines returns the lines of all files in a commit.
func (f *trial) committedLines(commit string) map[string]bool {
	lines := map[string]bool{}
	// git grep exits with 1 if it prints nothing.
	output, _ := f.tryGit(nil, "", "grep", "-h", "", commit)
	for line := range strings.Lines(output) {
		lines[line] = true
	}
	return lines
}
