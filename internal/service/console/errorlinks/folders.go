package errorlinks

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// maxFolders bounds the folders that are tried for each name.
const maxFolders = 64

var (
	// makeLine matches make's own messages, which carry its level of recursion.
	makeLine = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("^(?:\\S*make|ninja)(?:\\[(\\d{1,3})\\])?: (?:(Entering|Leaving) directory [`'‘](.+)['’])?")
	})
	cargoLine = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^ +(?:Compiling|Checking|Documenting) \S+ v\S+ \((.+)\)`)
	})
)

// makeFolder is a folder that make has entered and not left.
type makeFolder struct {
	dir   string
	level int
}

// folders follows where the tools say that they are working.
type folders struct {
	files Files
	open  []makeFolder // The deepest level comes first.
	level int          // The last line is from make at this level, or else this is -1.
	// workspace is the folder of a Cargo package above the project's. Cargo's names start there.
	workspace string
	// windows reports that the project's folder has a Windows path, as the names then will.
	windows bool
}

func newFolders(files Files) folders {
	return folders{files: files, windows: hasDrive(files.Dir()) || strings.HasPrefix(files.Dir(), "//")}
}

// hasDrive reports whether a name starts like "C:\" or "C:/".
func hasDrive(name string) bool {
	return len(name) > 2 && (name[0]|0x20)-'a' < 26 && name[1] == ':' && (name[2] == '/' || name[2] == '\\')
}

// spell returns a printed name with slashes. On Windows it drops the one that a URL has before a drive.
func (f *folders) spell(name string) string {
	if !f.windows {
		return name
	}
	if rest, ok := strings.CutPrefix(name, "/"); ok && hasDrive(rest) {
		name = rest
	}
	return strings.ReplaceAll(name, `\`, "/")
}

func (f *folders) isAbs(name string) bool { return path.IsAbs(name) || f.windows && hasDrive(name) }

// read takes the next line of output.
func (f *folders) read(line string) {
	f.level = -1
	if strings.HasSuffix(line, ")") {
		if parts := cargoLine().FindStringSubmatch(line); parts != nil && isAbove(f.spell(parts[1]), f.files.Dir()) {
			f.workspace = f.spell(parts[1])
		}
	}
	if !strings.Contains(line, "make") && !strings.HasPrefix(line, "ninja") {
		return
	}
	parts := makeLine().FindStringSubmatch(line)
	if parts == nil {
		return
	}
	f.level, _ = strconv.Atoi(parts[1]) // The top level has no number.
	folder := makeFolder{f.spell(parts[3]), f.level}
	switch i := slices.Index(f.open, folder); {
	case parts[2] == "Entering" && len(f.open) < maxFolders:
		f.open = slices.Insert(f.open, 0, folder)
		slices.SortStableFunc(f.open, func(a, b makeFolder) int { return cmp.Compare(b.level, a.level) })
	case parts[2] == "Leaving" && i >= 0:
		f.open = slices.Delete(f.open, i, i+1)
	}
}

func isAbove(dir, other string) bool { return strings.HasPrefix(other, dir+"/") }

// resolve returns the shared file that a name means. It reports that the name is known, with no path,
// if it means a file that is not shared, or may mean either of two.
func (f *folders) resolve(name string) (shared string, known bool) {
	if f.isAbs(name) {
		return f.files.Exact(name)
	}
	if f.workspace != "" && path.Ext(name) == ".rs" {
		return f.files.Exact(path.Join(f.workspace, name))
	}
	if shared, known = f.underMake(name); known {
		return shared, true
	}
	if shared, known = f.files.Exact(name); known {
		return shared, true
	}
	// A tool may name files from a workspace of which only a part is shared.
	dir := f.files.Dir()
	for above := path.Dir(dir); above != path.Dir(above); above = path.Dir(above) {
		if whole := path.Join(above, name); isAbove(dir, whole) {
			if shared, known = f.files.Exact(whole); known {
				return shared, true
			}
		}
	}
	return "", false
}

// underMake looks in the deepest open folder that has the name. With -j, make works in several at once.
func (f *folders) underMake(name string) (shared string, known bool) {
	var first makeFolder
	for _, folder := range f.open {
		if f.level >= 0 && folder.level != f.level {
			continue
		}
		switch found, exists := f.files.Exact(path.Join(folder.dir, name)); {
		case !exists:
		case !known:
			first, shared, known = folder, found, true
		case found != shared && !f.started(folder, first):
			return "", true
		}
	}
	return shared, known
}

// started reports whether the make in one folder started the make in another, and so is waiting for it.
func (f *folders) started(parent, child makeFolder) bool {
	hasSibling := slices.ContainsFunc(f.open, func(other makeFolder) bool { return other.level == parent.level && other != parent })
	return parent.level < child.level && (!hasSibling || isAbove(parent.dir, child.dir))
}
