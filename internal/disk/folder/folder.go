// Package folder decides which files of a folder are shared, and lists, searches, watches
// and renames those files. docs/sharing.md has the rules.
//
// Every name is checked by scope.admit. Paths are relative to the folder, with "/".
// A Folder's methods may be called from any goroutine.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"

	"tted/internal/disk/git"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
)

// Limits.
const (
	MaxPaths = 1_000_000 // MaxPaths limits the paths in a list.
	MaxPath  = 1 << 10   // MaxPath limits the bytes in a path.
	MaxHits  = 100_000   // MaxHits limits the hits of one search.
)

var (
	// ErrNotShared is the one refusal for every path that is hidden or outside.
	ErrNotShared = errors.New("it is not shared; pick a file from the list, or ask the host")
	// ErrUndecided means that the disk failed, or changed while it was being read. It
	// says nothing of whether the path is shared, and a later try may work.
	ErrUndecided = errors.New("the host cannot read its folder right now")
	// ErrGone means that no folder is at the shared folder's path. One may come back.
	ErrGone = errors.New("the shared folder has been moved or deleted")
)

// Folder is a folder, or some named files in one. It is whatever is at its path:
// nothing is held open between calls, so a folder that is replaced is followed.
type Folder struct {
	dir     string                   // The path is absolute, with symbolic links resolved.
	named   atomic.Pointer[[]string] // It is nil if the whole folder is shared.
	private []string                 // These absolute folders are never shared.
	rescan  chan struct{}
	cores   cores

	maxPaths, maxHits int

	repos        git.Repos
	controls     sync.Map // Its keys are the paths, in lower case, that have steered git or tted under other names.
	controlCount atomic.Int64
	noted        sync.Map // It maps a work tree's top to the *git.Repo whose controls were noted last.
	hasGuests    atomic.Bool
	latest       atomic.Pointer[listing]
}

// File is a shared file, which may not exist yet.
type File struct {
	Path string // Path has symbolic links resolved.
	Abs  string
	// Rules reports that only the host may create or change it, as it steers git or tted,
	// or would tell of a hidden file.
	Rules bool
}

// Open shares a folder, but never the private folders, nor tted's default ones.
func Open(dir string, private ...string) (*Folder, error) {
	abs, err := textfile.Resolve(filepath.FromSlash(dir + "/."))
	if err != nil {
		return nil, fmt.Errorf("cannot open the folder %s: %w", dir, err)
	}
	if inGitDir(abs) {
		return nil, fmt.Errorf("cannot open the folder %s: a git directory is never shared; name a work tree, or the files that you want", dir)
	}
	var never []string
	for _, own := range append([]string{home.Dirs{}.Config(), home.Dirs{}.State()}, private...) {
		if own, err := textfile.Resolve(own); err == nil {
			never = append(never, spelledFrom(abs, own))
		}
	}
	if slices.ContainsFunc(never, func(own string) bool { return holds(own, abs) }) {
		return nil, fmt.Errorf("cannot open the folder %s: tted keeps its keys and journals there; name the files that you want", dir)
	}
	f, err := open(abs)
	if err == nil {
		f.private = never
		f.repos.Spelled, _ = filepath.Abs(dir) // Without it, git is run where the links lead.
	}
	return f, err
}

func open(dir string) (*Folder, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot open the folder %s: %w; check the path and its permissions", dir, textfile.Cause(err))
	}
	defer root.Close()
	return &Folder{
		dir: dir, maxPaths: MaxPaths, maxHits: MaxHits,
		rescan: make(chan struct{}, 1), cores: newCores(runtime.GOMAXPROCS(0)),
	}, nil
}

// OpenSome shares only the named files, whatever the rules say of them. They need
// not exist yet. Dir is the nearest folder that exists and holds them all.
func OpenSome(paths []string) (*Folder, error) {
	if len(paths) == 0 {
		return nil, errors.New("no file is named; name one or more")
	}
	var files []string
	dir := ""
	for _, name := range paths {
		abs, err := textfile.Resolve(name)
		if stamp := textfile.StampOf(abs); err == nil && stamp.Exists() && !stamp.Regular() {
			err = errors.New("it is not a regular file; name either files, or one folder")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot open %s: %w", name, err)
		}
		if dir == "" {
			dir = filepath.Dir(abs)
		}
		for _, in := within(dir, abs); !in || dir == abs || !isDir(dir); _, in = within(dir, abs) {
			if dir == filepath.Dir(dir) {
				return nil, fmt.Errorf("cannot open %s with %s: they are on different drives; open them apart", name, paths[0])
			}
			dir = filepath.Dir(dir)
		}
		files = append(files, abs)
	}
	var named []string
	seen := map[string]bool{}
	for _, abs := range files {
		rel, _ := within(dir, abs)
		if !wellFormed(rel) {
			return nil, fmt.Errorf("cannot open %q with other files: its path is too long or not plain UTF-8; open it alone", abs)
		}
		if !seen[rel] {
			named, seen[rel] = append(named, rel), true
		}
	}
	f, err := open(dir)
	if err == nil {
		f.named.Store(&named)
	}
	return f, err
}

// Dir returns the folder's absolute path, after links.
func (f *Folder) Dir() string { return f.dir }

// ExpectGuests says that others may come. Until then, File.Rules of a named file goes by
// its name alone.
func (f *Folder) ExpectGuests() { f.hasGuests.Store(true) }

// Some reports whether only some named files are shared.
func (f *Folder) Some() bool { return f.named.Load() != nil }

// Named returns the paths of OpenSome's files, in the order given, each once.
func (f *Folder) Named() []string {
	if named := f.named.Load(); named != nil {
		return slices.Clone(*named)
	}
	return nil
}

// OpenRoot gives access that cannot leave the folder, as that is now. It knows
// nothing of the rules. The caller closes it.
func (f *Folder) OpenRoot() (*os.Root, error) {
	want, err := os.Lstat(f.dir)
	if isMissing(err) || err == nil && !want.IsDir() {
		return nil, ErrGone
	}
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return nil, undecided(err)
	}
	if got, err := root.Stat("."); err != nil || !os.SameFile(want, got) {
		_ = root.Close()
		return nil, undecided(errChanging)
	}
	return root, nil
}

var errChanging = errors.New("it is changing")

// undecided wraps ErrUndecided, and names the cause but no path.
func undecided(cause error) error {
	if errors.Is(cause, ErrGone) || errors.Is(cause, ErrUndecided) {
		return cause
	}
	return fmt.Errorf("%w: %s", ErrUndecided, textfile.Cause(cause).Error())
}

func isMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.ENAMETOOLONG)
}

func (f *Folder) abs(rel string) string { return filepath.Join(f.dir, filepath.FromSlash(rel)) }

// Resolve checks a path against the rules as they are now. Its errors do not repeat the path.
func (f *Folder) Resolve(path string) (File, error) { return newResolver(f).resolve(path) }

// TooWide reports whether a folder is someone's home, holds the user's, or is a root.
func TooWide(dir string) bool {
	abs, err := textfile.Resolve(filepath.FromSlash(dir + "/."))
	if err != nil {
		return false
	}
	own, _ := os.UserHomeDir()
	if own != "" {
		own, _ = textfile.Resolve(filepath.FromSlash(own + "/."))
	}
	if abs == filepath.Dir(abs) || own != "" && holds(abs, own) {
		return true
	}
	homes := []string{"/home", "/Users"}
	if runtime.GOOS == "windows" {
		homes = []string{os.Getenv("SystemDrive") + `\Users`}
	}
	return abs == "/root" || slices.ContainsFunc(homes, func(parent string) bool { return isNamed(abs, parent) || isNamed(filepath.Dir(abs), parent) })
}

// holds reports whether a path is a folder or below it, however each is spelt.
func holds(dir, abs string) bool {
	want, err := os.Stat(dir)
	for ; err == nil; abs = filepath.Dir(abs) {
		if info, err := os.Stat(abs); err == nil && os.SameFile(info, want) {
			return true
		}
		if abs == filepath.Dir(abs) {
			break
		}
	}
	return false
}

// spelledFrom returns a path that starts as dir does, if it is below that folder under another
// spelling. That may be another case of letters, or another mount of the same folder.
func spelledFrom(dir, abs string) string {
	want, err := os.Stat(dir)
	if err != nil {
		return abs
	}
	for above, below := abs, ""; above != below; above, below = filepath.Dir(above), above {
		if info, err := os.Stat(above); err == nil && os.SameFile(info, want) {
			return filepath.Join(dir, abs[len(above):])
		}
	}
	return abs
}

// within returns the path of abs in dir, by their spelling alone.
func within(dir, abs string) (string, bool) {
	rel, err := filepath.Rel(dir, abs)
	return filepath.ToSlash(rel), err == nil && filepath.IsLocal(rel)
}

func isDir(abs string) bool {
	info, err := os.Stat(abs)
	return err == nil && info.IsDir()
}

// existingDir returns the nearest folder above a path that exists.
func existingDir(abs string) string {
	dir := filepath.Dir(abs)
	for !isDir(dir) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	return dir
}

func exists(abs string) bool {
	_, err := os.Lstat(abs)
	return err == nil
}
