package git

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"tted/internal/disk/textfile"
)

const (
	branchPrefix = "refs/heads/"
	shortID      = 7 // This many digits name a commit to a person.
)

// headCache is what git last said of HEAD, and the versions of the files that it read.
type headCache struct {
	mu          sync.Mutex
	ref, commit string
	stamps      []textfile.Stamp // It is nil if the answer may not be used again.
}

// Commit returns the id of the commit that is checked out. It is empty on a branch that has
// no commit yet. It is cheap enough to poll.
func (r *Repo) Commit() (string, error) {
	_, commit, err := r.head()
	return commit, err
}

// head returns the reference that HEAD names, if it names one, and its commit.
func (r *Repo) head() (ref, commit string, err error) {
	c := &r.heads
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stamps != nil && slices.Equal(c.stamps, r.referenceStamps(c.ref)) {
		return c.ref, c.commit, nil
	}
	asked := time.Now()
	ref, readable := readHead(r.Dir)
	if !readable {
		if ref, err = r.answer("symbolic-ref", "--quiet", "HEAD"); err != nil {
			return "", "", err
		}
	} else if !strings.HasPrefix(ref, "refs/") {
		ref = ""
	}
	stamps := r.referenceStamps(ref)
	if commit, err = r.answer("rev-parse", "--quiet", "--verify", "HEAD"); err != nil {
		return "", "", err
	}
	if slices.ContainsFunc(stamps, func(s textfile.Stamp) bool { return Racy(s, asked) }) {
		stamps = nil
	}
	c.ref, c.commit, c.stamps = ref, commit, stamps
	return ref, commit, nil
}

// Racy reports whether a file was changed so near to a moment that a further change might
// have left its stamp as it is.
func Racy(stamp textfile.Stamp, at time.Time) bool {
	modified, changed := stamp.Times()
	last, resolution := time.Unix(0, cmp.Or(changed, modified)), tick
	if last.Nanosecond() == 0 {
		resolution = 2 * time.Second
	}
	return stamp.Exists() && last.After(at.Add(-resolution)) && last.Before(time.Now().Add(resolution))
}

// answer runs a command that prints one line, or exits with 1 if there is nothing to print.
func (r *Repo) answer(args ...string) (string, error) {
	out, err := run(r.Top, "", args...)
	if exit, failed := errors.AsType[*exec.ExitError](err); failed && exit.ExitCode() == 1 {
		return "", nil
	}
	return strings.TrimSpace(out), err
}

func (r *Repo) referenceStamps(ref string) []textfile.Stamp {
	stamps := []textfile.Stamp{
		textfile.StampOf(filepath.Join(r.Dir, "HEAD")),
		textfile.StampOf(filepath.Join(r.Dir, "reftable", "tables.list")),
		textfile.StampOf(filepath.Join(r.Common, "reftable", "tables.list")),
		textfile.StampOf(filepath.Join(r.Common, "packed-refs")),
	}
	if ref != "" {
		stamps = append(stamps, textfile.StampOf(filepath.Join(r.Common, ref)))
	}
	return stamps
}

// Branch returns the name of the branch that is checked out or being rebased. With neither,
// it returns a short id of the commit.
func (r *Repo) Branch() (string, error) {
	ref, commit, err := r.head()
	if ref == "" {
		ref = rebasedBranch(r.Dir)
	}
	return cmp.Or(strings.TrimPrefix(ref, branchPrefix), commit[:min(len(commit), shortID)]), err
}

// operations has the file that git keeps while it is in the middle of something. The first that exists counts.
var operations = []struct{ file, doing string }{
	{"rebase-apply/applying", "applying patches"},
	{"rebase-apply", "rebasing"},
	{"rebase-merge", "rebasing"},
	{"MERGE_HEAD", "merging"},
	{"CHERRY_PICK_HEAD", "cherry-picking"},
	{"REVERT_HEAD", "reverting"},
	{"BISECT_LOG", "bisecting"},
}

// Doing returns a word such as "merging" while git is in the middle of that, and otherwise nothing.
func (r *Repo) Doing() string {
	for _, operation := range operations {
		if textfile.StampOf(filepath.Join(r.Dir, operation.file)).Exists() {
			return operation.doing
		}
	}
	return ""
}

// rebasedBranch returns the reference that a rebase will return to, if one is under way.
func rebasedBranch(gitDir string) string {
	for _, dir := range []string{"rebase-merge", "rebase-apply"} {
		if ref := firstLine(filepath.Join(gitDir, dir, "head-name")); strings.HasPrefix(ref, branchPrefix) {
			return ref
		}
	}
	return ""
}

// Head says what the user last switched to in the work tree around a folder, as "the branch main"
// or "the commit 1a2b3c4". A commit, merge, rebase or reset does not change it. It is empty outside
// a repository. It is cheap enough to poll, since it runs git only when the repository's files have changed.
func (all *Repos) Head(dir string) string {
	top := workTreeOf(filepath.Join(dir, "x"))
	if top == "" {
		return ""
	}
	marker := filepath.Join(top, ".git")
	info, err := os.Stat(marker)
	if err != nil {
		return ""
	}
	gitDir := gitDirOf(marker, info)
	rebased := rebasedBranch(gitDir) // A rebase may end, or begin, while HEAD is being read.
	head, readable := readHead(gitDir)
	if !readable {
		r, err := all.Around(dir)
		if err != nil || r.Dir == "" {
			return ""
		}
		ref, commit, _ := r.head() // If this fails, nothing is known.
		gitDir, head = r.Dir, cmp.Or(ref, commit)
	}
	if head == "" {
		return ""
	}
	if !strings.HasPrefix(head, "refs/") {
		head = cmp.Or(rebased, rebasedBranch(gitDir), lastCheckout(gitDir), head)
	}
	if strings.HasPrefix(head, "refs/") {
		return "the branch " + strings.TrimPrefix(head, branchPrefix)
	}
	return "the commit " + head[:min(len(head), shortID)]
}

// readHead reads HEAD without running git, and returns a reference or a commit. It fails for a
// repository that keeps its references in a reftable.
func readHead(gitDir string) (string, bool) {
	head := strings.TrimPrefix(firstLine(filepath.Join(gitDir, "HEAD")), "ref: ")
	return head, head != "" && head != branchPrefix+".invalid"
}

// lastCheckout returns the commit of the latest checkout near the end of HEAD's reflog, or nothing.
func lastCheckout(gitDir string) string {
	const tailSize = 64 << 10
	path := filepath.Join(gitDir, "logs", "HEAD")
	stamp := textfile.StampOf(path)
	if !stamp.Regular() {
		return ""
	}
	log, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer log.Close()
	tail := make([]byte, min(stamp.Size(), tailSize))
	n, _ := log.ReadAt(tail, stamp.Size()-int64(len(tail))) // Even a part of it is of use.
	for _, line := range slices.Backward(strings.Split(string(tail[:n]), "\n")) {
		entry, message, _ := strings.Cut(line, "\t")
		if fields := strings.Fields(entry); len(fields) > 1 && strings.HasPrefix(message, "checkout: ") {
			return fields[1]
		}
	}
	return ""
}
