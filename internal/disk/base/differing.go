package base

import (
	"cmp"
	"context"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// Kind says how a file differs from the base.
type Kind uint8

// The kinds.
const (
	Added Kind = iota + 1
	Changed
	Deleted
	Renamed
)

// File is a shared file that differs on disk from its base.
type File struct {
	Path string
	Kind Kind
	From string // This is the path that a Renamed file had. Its base is the Text of that path.
	// NoDiff is why it has no diff, if the file on disk gives a reason. Its Text may give another.
	NoDiff string
	Stamp  textfile.Stamp // This is the version on disk. It is zero for a Deleted file.
}

// scanner finds the files that differ, and remembers enough to make the next scan cheap.
type scanner struct {
	project *Project
	hidden  sync.Map // Its keys are the absolute paths of the base's files that were hidden when last seen on disk.

	mu       sync.Mutex // It is held for a whole scan.
	verdicts map[string]verdict
	renames  renameCache
}

// verdict is the outcome of reading one version of a file and comparing it with one blob.
type verdict struct {
	stamp  textfile.Stamp
	blob   string
	staged git.Staged
	kind   Kind // It is 0 if they are the same.
	noDiff string
}

// candidate is a file that may differ.
type candidate struct {
	File
	abs    string
	commit *commit // It is nil outside git.
	name   string
}

func (c *candidate) blob() string {
	if c.commit == nil {
		return ""
	}
	return c.commit.tree[c.name]
}

func (c *candidate) staged() git.Staged {
	if c.commit == nil {
		return git.Staged{}
	}
	return c.commit.index[c.name]
}

// Differing returns the files on disk that differ from the base, in the order of their paths. It is
// given the project's list of shared files. It knows nothing of unsaved edits. With ErrGit, it still
// returns what it found outside the repository that failed.
func (p *Project) Differing(ctx context.Context, shared []string) ([]File, error) {
	if !filepath.IsAbs(p.files.Dir()) { // The project is a text that has no file.
		return nil, nil
	}
	p.Remember(ctx, shared)
	s := &p.scanner
	s.mu.Lock()
	defer s.mu.Unlock()
	run := scan{scanner: s, top: p.files.Dir(), named: p.files.Some(), began: time.Now(), byDir: map[string]location{}, byTop: map[string]*commit{}}
	found := run.candidates(ctx, shared)
	found = append(found, run.missing(shared)...)
	found = run.compare(ctx, found)
	files := s.renames.pair(ctx, p, found)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	return files, run.failure
}

// scan is one call of Differing.
type scan struct {
	*scanner
	top     string
	named   bool
	began   time.Time
	byDir   map[string]location
	byTop   map[string]*commit
	tracked atomic.Int64 // This counts the shared files that their commits have.
	failure error
}

// location is where the files of one folder have their base.
type location struct {
	commit *commit
	failed bool
}

func (s *scan) locate(dir string) location {
	at, known := s.byDir[dir]
	if known {
		return at
	}
	if above := filepath.Dir(dir); len(dir) > len(s.top) && above != dir && filepath.Base(dir) != ".git" && !textfile.StampOfLink(filepath.Join(dir, ".git")).Exists() {
		at = s.locate(above)
	} else {
		c, err := s.project.commitAround(dir)
		if c != nil {
			c = cmp.Or(s.byTop[c.repo.Top], c)
			s.byTop[c.repo.Top] = c
		}
		at, s.failure = location{c, err != nil}, cmp.Or(s.failure, err)
	}
	s.byDir[dir] = at
	return at
}

// inParallel calls do for each number below count, on all cores, until the context ends.
func inParallel(ctx context.Context, count, batch int, do func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count/batch+1) {
		workers.Go(func() {
			for ctx.Err() == nil {
				from := int(next.Add(1)-1) * batch
				if from >= count {
					return
				}
				for i := from; i < min(from+batch, count); i++ {
					do(i)
				}
			}
		})
	}
	workers.Wait()
}

// candidates returns the shared files whose stamps do not show that they are unchanged.
func (s *scan) candidates(ctx context.Context, shared []string) []*candidate {
	stamps := make([]textfile.Stamp, len(shared))
	var stamping sync.WaitGroup
	stamping.Go(func() { // This goes on while git is being asked.
		inParallel(ctx, len(shared), 128, func(i int) { stamps[i] = textfile.StampOfLink(absolute(s.top, shared[i])) })
	})
	s.locate(s.top)
	locations := make([]location, len(shared))
	for i, file := range shared {
		dir, _ := path.Split(file)
		if before, _ := path.Split(shared[max(i-1, 0)]); i > 0 && dir == before && dir != "" {
			locations[i] = locations[i-1]
		} else {
			locations[i] = s.locate(filepath.Dir(absolute(s.top, file)))
		}
	}
	stamping.Wait()
	found := make([]*candidate, len(shared))
	inParallel(ctx, len(shared), 128, func(i int) {
		if !locations[i].failed {
			found[i] = s.examine(shared[i], stamps[i], locations[i].commit)
		}
	})
	return slices.DeleteFunc(found, func(c *candidate) bool { return c == nil })
}

// examine returns nil for a file whose stamp shows that it is unchanged, and for a link.
func (s *scan) examine(file string, stamp textfile.Stamp, c *commit) *candidate {
	abs := absolute(s.top, file)
	var name string
	var existed bool
	if s.project.inGit(c, abs) {
		name = c.name(abs)
		blob, staged := c.tree[name], c.index[name]
		existed = blob != ""
		if existed {
			s.tracked.Add(1)
		}
		if existed && staged.Blob == blob && staged.Matches(stamp) && !staged.Racy(c.indexStamp) || staged.Sparse && !stamp.Exists() {
			return nil
		}
	} else {
		initial := s.project.initial.of(abs, s.named)
		c, existed = nil, initial.stamp.Exists()
		if initial.stamp == stamp && !initial.late && (!initial.racy || !initial.kept) {
			return nil
		}
	}
	found := &candidate{File{Path: file, Stamp: stamp}, abs, c, name}
	switch {
	case stamp.Regular() && existed:
		found.Kind = Changed
	case stamp.Regular():
		found.Kind = Added
	case existed && !stamp.Exists() && s.shares(file):
		found.Kind = Deleted
	default:
		return nil
	}
	return found
}

// shares reports whether a path is shared as it is spelt, and through no link.
func (s *scan) shares(path string) bool {
	file, err := s.project.files.Resolve(path)
	return err == nil && file.Path == path
}

// missing returns the files of the base that are neither in the list nor on disk, and that would be shared.
func (s *scan) missing(shared []string) (found []*candidate) {
	if s.named {
		return nil
	}
	initial, committed := s.project.initial.paths(), 0
	for _, c := range s.byTop {
		committed += len(c.tree)
	}
	if len(initial) == 0 && committed == int(s.tracked.Load()) {
		s.hidden.Clear()
		return nil
	}
	listed := make(map[string]bool, len(shared))
	for _, file := range shared {
		listed[file] = true
	}
	prefix := strings.TrimSuffix(s.top, string(filepath.Separator)) + string(filepath.Separator)
	for abs := range s.hidden.Range {
		if listed[filepath.ToSlash(strings.TrimPrefix(abs.(string), prefix))] {
			s.hidden.Delete(abs)
		}
	}
	consider := func(abs string, c *commit, name string) {
		file, inside := strings.CutPrefix(abs, prefix)
		if file = filepath.ToSlash(file); !inside || listed[file] {
			return
		}
		if at := s.locate(filepath.Dir(abs)); at.failed || at.commit != c {
			return
		}
		if textfile.StampOfLink(abs).Regular() {
			if _, known := s.hidden.Load(abs); !known && !s.shares(file) {
				s.hidden.Store(abs, true)
			}
		} else if !s.wasHidden(c, abs) && s.shares(file) {
			found = append(found, &candidate{File{Path: file, Kind: Deleted}, abs, c, name})
		}
	}
	for _, abs := range initial {
		consider(abs, nil, "")
	}
	for _, c := range s.byTop {
		for name := range c.tree {
			if abs := absolute(c.repo.Top, name); strings.HasPrefix(abs, prefix) && !listed[abs[len(prefix):]] && !c.index[name].Sparse {
				consider(abs, c, name)
			}
		}
	}
	return found
}

// wasHidden reports whether a file that is gone may have been hidden by rules that went
// with it, as when a folder is deleted along with its .ttedignore.
// The commit is nil outside git.
func (s *scanner) wasHidden(c *commit, abs string) bool {
	if s.project.files.Some() || textfile.StampOfLink(abs).Regular() {
		return false
	}
	if _, hidden := s.hidden.Load(abs); hidden || c == nil {
		return hidden
	}
	for dir := c.name(abs); dir != "."; {
		dir = path.Dir(dir)
		if rules := path.Join(dir, ".ttedignore"); c.tree[rules] != "" && !textfile.StampOf(filepath.Join(c.repo.Top, rules)).Exists() {
			return true
		}
	}
	return false
}
