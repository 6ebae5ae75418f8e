package tree

import (
	"path"
	"slices"
	"sort"
	"strings"
)

// entry is a file or a folder, as one row of the tree.
type entry struct {
	path   string
	depth  int
	folder bool
	empty  bool // The folder has nothing in it.
}

func (e entry) name() string { return path.Base(e.path) }

// covers reports whether a path is the entry's own, or lies below it.
func (e entry) covers(other string) bool {
	rest, ok := strings.CutPrefix(other, e.path)
	return ok && (rest == "" || e.folder && rest[0] == '/')
}

// outline turns sorted paths into rows. It finds the end of a closed folder by binary
// search, so its work grows with the rows, and not with the project.
type outline struct {
	paths []string
	// extra is what the host's list lacks, sorted: new files, and empty folders with "/" at their ends.
	extra []string
	open  map[string]bool

	rows   []entry
	chosen int
}

// below returns those of some sorted paths that start with a prefix.
func below(paths []string, prefix string) []string {
	start, _ := slices.BinarySearch(paths, prefix)
	paths = paths[start:]
	return paths[:sort.Search(len(paths), func(i int) bool { return !strings.HasPrefix(paths[i], prefix) })]
}

// children appends the folders and the files that lie directly in the folder with a prefix.
func children(paths []string, prefix string, folders, files []string) (moreFolders, moreFiles []string) {
	for paths = below(paths, prefix); len(paths) > 0; {
		first, taken := paths[0], 1
		if slash := strings.IndexByte(first[len(prefix):], '/'); slash >= 0 {
			end := len(prefix) + slash
			folders, taken = append(folders, first[:end]), len(below(paths, first[:end+1]))
		} else if first != prefix {
			files = append(files, first)
		}
		paths = paths[taken:]
	}
	return folders, files
}

// appendRows adds the rows of a folder, with its folders before its files.
func (o *outline) appendRows(prefix string, depth int) {
	folders, files := children(o.paths, prefix, nil, nil)
	folders, files = children(o.extra, prefix, folders, files)
	slices.Sort(folders)
	slices.Sort(files)
	for _, folder := range slices.Compact(folders) {
		inside := below(o.extra, folder+"/")
		empty := len(inside) == 1 && inside[0] == folder+"/" && len(below(o.paths, folder+"/")) == 0
		o.rows = append(o.rows, entry{path: folder, depth: depth, folder: true, empty: empty})
		if o.open[folder] {
			o.appendRows(folder+"/", depth+1)
		}
	}
	for _, file := range slices.Compact(files) {
		o.rows = append(o.rows, entry{path: file, depth: depth})
	}
}

// rebuild makes the rows afresh. The choice stays on its path, or else in its place.
func (o *outline) rebuild() {
	was, _ := o.current()
	o.rows = o.rows[:0]
	o.appendRows("", 0)
	if !o.choosePath(was.path) {
		o.choose(o.chosen)
	}
}

func (o *outline) current() (e entry, ok bool) {
	if o.chosen >= len(o.rows) {
		return entry{}, false
	}
	return o.rows[o.chosen], true
}

func (o *outline) choose(row int) { o.chosen = max(min(row, len(o.rows)-1), 0) }

func (o *outline) choosePath(path string) (found bool) {
	row := slices.IndexFunc(o.rows, func(e entry) bool { return e.path == path })
	if row >= 0 {
		o.chosen = row
	}
	return row >= 0
}

// chooseName goes to the next row whose name starts with some text in either case, beginning with the given row.
func (o *outline) chooseName(start string, from int) (found bool) {
	for i := range o.rows {
		row := (from + i) % len(o.rows)
		if name := o.rows[row].name(); len(name) >= len(start) && strings.EqualFold(name[:len(start)], start) {
			o.chosen = row
			return true
		}
	}
	return false
}

func (o *outline) setOpen(folder string, open bool) {
	if open {
		o.open[folder] = true
	} else {
		delete(o.open, folder)
	}
	o.rebuild()
}

// reveal opens the folders above a path, and chooses it. It reports false if there is no such path.
func (o *outline) reveal(target string) (found bool) {
	if !o.isFolder(target) && !has(o.paths, target) && !has(o.extra, target) {
		return false
	}
	for folder := path.Dir(target); folder != "." && folder != "/"; folder = path.Dir(folder) {
		o.open[folder] = true
	}
	o.rebuild()
	return o.choosePath(target)
}

func (o *outline) isFolder(name string) bool {
	return len(below(o.paths, name+"/"))+len(below(o.extra, name+"/")) > 0
}

func has(sorted []string, path string) bool {
	_, found := slices.BinarySearch(sorted, path)
	return found
}
