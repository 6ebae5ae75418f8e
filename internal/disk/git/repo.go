package git

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"tted/internal/disk/textfile"
)

// Repo is what git says of one work tree. Its paths are absolute. Without a Dir, it
// stands for a folder that is in no repository, and has only the user's own settings.
type Repo struct {
	Top    string
	Dir    string // This holds what is the work tree's alone.
	Common string // This holds what all work trees share.
	// Failure is why git cannot read the repository, if it cannot. The rest is then a
	// guess, and nothing counts as tracked.
	Failure error
	Settings

	bare    bool   // Top may be a repository with no work tree, whose settings then count as controls.
	workDir string // This is Top, spelt as the user may come to it.
	asked   time.Time
	stamps  map[string]textfile.Stamp // These are of the files that the answer depends on.
	indexes *indexCache
	heads   headCache
}

// maxAge is how long an answer is used while none of its files changes. It can also
// depend on what no file shows, such as where a link leads.
const maxAge = 30 * time.Second

// tick is more than the resolution of a usual file system's clock.
const tick = 20 * time.Millisecond

// Sources returns the files whose change would outdate the answer. Some may not exist.
func (r *Repo) Sources() map[string]textfile.Stamp { return r.stamps }

func (r *Repo) current() bool {
	for path, stamp := range r.stamps {
		// A file that changed while git was reading it may not look changed now.
		if stamp.ChangedSince(r.asked.Add(-tick).UnixNano()) && !stamp.ChangedSince(time.Now().UnixNano()) || textfile.StampOf(path) != stamp {
			return false
		}
	}
	return time.Since(r.asked) < maxAge
}

// Repos remembers git's answers until they are out of date. The zero value is ready,
// and its methods may be called from any goroutine.
type Repos struct {
	// Spelled is an absolute path as the user wrote it, perhaps through links. Git matches
	// its conditions on that spelling too, so it is run there.
	Spelled string

	known sync.Map // It maps a folder to its *slot.
}

type slot struct {
	mu      sync.Mutex
	repo    *Repo
	indexes indexCache
}

// Around returns the repository whose work tree holds a folder. An error means that git
// could not be asked this time, and says nothing of the repository.
func (all *Repos) Around(dir string) (*Repo, error) {
	for top := workTreeOf(filepath.Join(dir, "x")); top != ""; top = workTreeOf(top) {
		if r, err := all.At(top); err != nil || r.Dir != "" {
			return r, err
		}
	}
	return all.At(dir)
}

// At returns the repository whose work tree starts at a folder, as Around does.
func (all *Repos) At(top string) (*Repo, error) {
	stored, _ := all.known.LoadOrStore(top, new(slot))
	s := stored.(*slot)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.repo != nil && s.repo.current() {
		return s.repo, nil
	}
	r := &Repo{Top: top, workDir: spelling(all.Spelled, top), asked: time.Now(), indexes: &s.indexes}
	if err := r.ask(); err != nil {
		return nil, err
	}
	s.repo = r
	return r, nil
}

// Failures returns the repositories that git could not read when it was last asked.
func (all *Repos) Failures() (failed []*Repo) {
	for _, stored := range all.known.Range {
		s := stored.(*slot)
		s.mu.Lock()
		if s.repo != nil && s.repo.Failure != nil {
			failed = append(failed, s.repo)
		}
		s.mu.Unlock()
	}
	slices.SortFunc(failed, func(a, b *Repo) int { return strings.Compare(a.Top, b.Top) })
	return failed
}

// lasting reports whether a failure will persist: git refused or is missing, rather than failed to
// start or to finish.
func lasting(err error) bool {
	exit, ran := errors.AsType[*exec.ExitError](err)
	starved := strings.Contains(err.Error(), syscall.EMFILE.Error()[1:]) || strings.Contains(err.Error(), "shared libraries")
	return ran && exit.Exited() && !starved || errors.Is(err, exec.ErrNotFound)
}

func (r *Repo) ask() error {
	r.bare = textfile.StampOf(filepath.Join(r.Top, "HEAD")).Regular()
	marker := filepath.Join(r.Top, ".git")
	sources := []string{filepath.Join(marker, "HEAD")}
	info, err := os.Stat(marker)
	if err != nil || !info.IsDir() {
		sources = append(sources, marker)
	}
	if err == nil {
		if err := r.locate(marker, info); err != nil {
			return err
		}
	}
	r.Settings, err = readSettings(r)
	for _, prefix := range r.gitDirPrefixes {
		if linked := spelling(prefix, r.Top); r.workDir == r.Top && linked != r.Top {
			r.workDir = linked
			r.Settings, err = readSettings(r)
		}
	}
	if err != nil && lasting(err) && r.Dir != "" && r.Failure == nil {
		r.Failure = err
		r.Settings, err = readSettings(r)
	}
	if err != nil && !lasting(err) {
		return err
	}
	if r.Dir != "" {
		sources = append(sources, filepath.Join(r.Dir, "HEAD"), filepath.Join(r.Dir, "commondir"), filepath.Join(r.Dir, "reftable", "tables.list"))
	}
	r.stamps = map[string]textfile.Stamp{}
	for _, path := range slices.Concat(sources, r.configFiles, r.hookDirs) {
		r.stamps[path] = textfile.StampOf(path)
	}
	return nil
}

// locate asks where the repository is that a .git file or folder stands for.
func (r *Repo) locate(marker string, info fs.FileInfo) error {
	out, err := run(r.Top, "", "rev-parse", "--absolute-git-dir", "--git-common-dir", "--show-prefix")
	if err != nil && !lasting(err) {
		return err
	}
	lines := strings.Split(out, "\n")
	switch {
	case err == nil && len(lines) == 4 && lines[2] == "":
		r.Dir, r.Common = filepath.Clean(lines[0]), relativeTo(r.Top, lines[1])
	case err == nil: // Git has passed over the marker, and found a repository further up.
	default:
		if dir := gitDirOf(marker, info); textfile.StampOf(filepath.Join(dir, "HEAD")).Exists() {
			r.Dir, r.Common, r.Failure = dir, relativeTo(dir, firstLine(filepath.Join(dir, "commondir"))), err
		}
	}
	return nil
}

// gitDirOf follows a .git file, for when git will not.
func gitDirOf(marker string, info fs.FileInfo) string {
	if dir, isFile := strings.CutPrefix(firstLine(marker), "gitdir: "); isFile && !info.IsDir() {
		return relativeTo(filepath.Dir(marker), dir)
	}
	return marker
}

// spelling returns a folder's path through the links of another path, which is above or
// below it. If that has no such links, it returns the folder's path as it is.
func spelling(through, dir string) string {
	resolved, err := filepath.EvalSymlinks(through)
	if err != nil || !filepath.IsAbs(through) {
		return dir
	}
	rel, _ := filepath.Rel(resolved, dir) // If it fails, so does the check below.
	spelled := filepath.Join(through, rel)
	if same, _ := filepath.EvalSymlinks(spelled); same != dir {
		return dir
	}
	return spelled
}

// firstLine returns the first line of a small regular file, and nothing for any other.
func firstLine(path string) string {
	if stamp := textfile.StampOf(path); !stamp.Regular() || stamp.Size() > 1<<12 {
		return ""
	}
	data, _ := os.ReadFile(path)
	line, _, _ := strings.Cut(string(data), "\n")
	return strings.TrimSpace(line)
}

// relativeTo makes a path absolute. As on disk, ".." goes up from where a link leads.
func relativeTo(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = dir + string(filepath.Separator) + path
	}
	if at := strings.LastIndex(filepath.ToSlash(path)+"/", "/../"); at >= 0 {
		if above, err := filepath.EvalSymlinks(path[:at+3]); err == nil {
			return filepath.Join(above, path[at+3:])
		}
	}
	return filepath.Clean(path)
}

// Problem describes a Failure for the repository's owner.
func (r *Repo) Problem() string {
	why := r.Failure.Error()
	if errors.Is(r.Failure, exec.ErrNotFound) {
		why = "it is not installed"
	}
	return fmt.Sprintf("git cannot read the repository in %s (%s); files that it tracks may be hidden, and settings that it includes may not count", r.Top, why)
}
