// Package errorlinks owns finding, in what compilers and test runners print, the
// locations that they name in a project's files. It is pure.
package errorlinks

import (
	"net/url"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// Location is text in a line of output that names a line of a file.
type Location struct {
	Index    int // Index is the number of the line of output.
	From, To int // From and To are byte offsets in that line.

	Path         string
	Line, Column int // Line and Column count from 1. Column is 0 if none was named.
}

// Files is the files that may be named.
type Files interface {
	// Dir returns the project's folder, as an absolute path with slashes.
	Dir() string
	// Exact looks up a name, absolute or from the project's folder. The path is empty if the file
	// exists but is not shared.
	Exact(name string) (path string, exists bool)
	// Ending returns the paths whose last parts are name.
	Ending(name string) []string
}

var (
	// after matches what follows a file's name: ":3:7" from most tools, "(3,7)" from tsc, `", line 3`
	// from Python, ": line 3" from bash, " line 3" from perl, and ": 3:" from dash.
	after = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`:(\d{1,9})(?::(\d{1,9}))?|\((\d{1,9})(?:,(\d{1,9}))?\)|(?:",|:)? line (\d{1,9})()|: (\d{1,9})():`)
	})
	// go test names a file without its folder, and the package once its tests are done.
	goPackage = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:FAIL|ok)\s+(\S+)`) })
)

// Find returns the first locations in some output, up to a limit.
func Find(lines []string, files Files, limit int) (found []Location) {
	f := finder{files: files, lines: lines, folders: newFolders(files)}
	for i, line := range lines {
		f.folders.read(line)
		if !mayName(line) {
			continue
		}
		start := 0
		for _, at := range after().FindAllStringSubmatchIndex(line, 8) {
			if p, ok := f.before(i, start, at[0]); ok && len(found) < limit {
				p.To, p.Line, p.Column = at[1], number(line, at, 1), number(line, at, 2)
				found, start = append(found, p), at[1]
			}
		}
		if len(found) == limit {
			break
		}
	}
	return found
}

func mayName(line string) bool {
	for i := 1; i < len(line); i++ {
		if line[i]-'0' < 10 && (line[i-1] == ':' || line[i-1] == '(' || strings.HasSuffix(line[:i], " line ") || strings.HasSuffix(line[:i], ": ")) {
			return true
		}
	}
	return false
}

// number returns the line (nth is 1) or the column (nth is 2) from whichever pattern matched.
func number(line string, at []int, nth int) (n int) {
	for group := nth; 2*group < len(at); group += 2 {
		if at[2*group] >= 0 {
			n, _ = strconv.Atoi(line[at[2*group]:at[2*group+1]])
		}
	}
	return n
}

type finder struct {
	files   Files
	lines   []string
	folders folders

	pkg    string // This is the next Go package that the output names.
	pkgEnd int    // The package applies to the lines before this one.
}

// before finds a name that ends at a byte of a line. As a name may have spaces
// and brackets, it tries several starts, the furthest first.
func (f *finder) before(index, start, end int) (Location, bool) {
	const most = 6
	line := f.lines[index]
	var starts []int
	for at := end - 1; at >= start && len(starts) < most; at-- {
		// What follows a drive letter may be a file on another drive, and is no name by itself.
		if f.folders.windows && at >= 2 && hasDrive(line[at-2:]) && (at == 2 || !unicode.IsLetter(rune(line[at-3]))) {
			continue
		}
		if line[at] != ' ' && (at == start || strings.IndexByte(" \t(\"'`[<=:,", line[at-1]) >= 0) {
			starts = append(starts, at)
		}
	}
	for _, resolve := range []func(int, string) (string, bool){f.resolveExact, f.resolveBySuffix} {
		for i := len(starts) - 1; i >= 0; i-- {
			if found, ok := resolve(index, f.folders.spell(fromURL(line[starts[i]:end]))); ok {
				return Location{Index: index, From: starts[i], Path: found}, found != ""
			}
		}
	}
	return Location{}, false
}

// fromURL returns the path of a file URL, as node prints them, and any other name as it is.
func fromURL(name string) string {
	escaped, isURL := strings.CutPrefix(name, "file://")
	if plain, err := url.PathUnescape(escaped); isURL && err == nil {
		return plain
	}
	return escaped
}

func (f *finder) resolveExact(index int, name string) (string, bool) {
	if strings.HasSuffix(name, ".go") && !strings.Contains(name, "/") && strings.HasPrefix(f.lines[index], "  ") {
		return f.inGoPackage(index, name)
	}
	return f.folders.resolve(name)
}

// resolveBySuffix resolves a name that is relative to an unknown folder, if exactly one file's path
// ends with it.
func (f *finder) resolveBySuffix(_ int, name string) (string, bool) {
	name = path.Clean(name)
	for strings.HasPrefix(name, "../") {
		name = name[len("../"):]
	}
	if f.folders.isAbs(name) || path.Ext(name) == "" {
		return "", false
	}
	all := f.files.Ending(name)
	if len(all) != 1 {
		return "", false
	}
	return all[0], true
}

// inGoPackage picks the file whose folder ends most like the package's import path. Where that
// does not tell two files apart, it picks neither.
func (f *finder) inGoPackage(index int, name string) (best string, ok bool) {
	for f.pkgEnd <= index || f.pkg == "" && f.pkgEnd < len(f.lines) {
		f.pkg = ""
		if parts := goPackage().FindStringSubmatch(f.lines[f.pkgEnd]); parts != nil {
			f.pkg = parts[1]
		}
		f.pkgEnd++
	}
	most, tied := -1, false
	for _, each := range f.files.Ending(name) {
		n := commonSuffix(path.Dir(each), f.pkg)
		tied = n == most || tied && n < most
		if n > most || n == most && len(each) < len(best) {
			best, most = each, n
		}
	}
	if tied && (f.pkg == "" || most < strings.Count(best, "/")) {
		return "", true
	}
	return best, most >= 0
}

// commonSuffix counts the last parts that a folder and an import path have in common.
func commonSuffix(dir, pkg string) (n int) {
	for ; dir != "." && path.Base(dir) == path.Base(pkg); n++ {
		dir, pkg = path.Dir(dir), path.Dir(pkg)
	}
	return n
}
