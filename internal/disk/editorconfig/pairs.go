// Package editorconfig owns .editorconfig files: finding them, and what they say
// about a file. It follows the specification at spec.editorconfig.org.
package editorconfig

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"tted/internal/disk/textfile"
)

// A file past one of these bounds is left out whole.
const (
	maxSize  = 1 << 20
	maxName  = 4096    // This limits a section's name, in bytes.
	maxSteps = 1 << 24 // This limits the steps of matching, over all the files above one path.
)

var errIntricate = errors.New("its section names are too long or too many; simplify them")

// caseless are the keys whose values mean the same in any letter case.
var caseless = []string{
	"indent_style", "indent_size", "tab_width", "end_of_line", "charset", "trim_trailing_whitespace", "insert_final_newline",
}

// Pairs returns what the files of a given name say about an absolute path. The
// error is about the nearest file that was left out; the others still count.
func Pairs(path, name string) (pairs map[string]string, err error) {
	pairs = map[string]string{}
	budget := maxSteps
	for below, dir := path, filepath.Dir(path); dir != below; below, dir = dir, filepath.Dir(dir) {
		file := filepath.Join(dir, name)
		relative, _ := filepath.Rel(dir, path) // It cannot fail, as dir is above the path.
		text, readErr := read(file)
		found, root, parseErr := parse(text, filepath.ToSlash(relative), &budget)
		if cause := cmp.Or(readErr, parseErr); cause != nil && err == nil {
			err = fmt.Errorf("%s is ignored: %w", file, textfile.Cause(cause))
		}
		maps.Copy(found, pairs) // The nearer file wins.
		pairs = found
		if root {
			break
		}
	}
	addDefaults(pairs)
	return pairs, err
}

// read returns a file's text, which is empty if there is no file.
func read(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR):
		return "", nil
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", errors.New("it is not a regular file; replace it with one")
	}
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0) // A FIFO may have taken the file's place.
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, min(info.Size(), maxSize+1)))
	switch {
	case err != nil:
		return "", err
	case len(data) > maxSize:
		return "", fmt.Errorf("it is over the limit of %d MiB; shorten it", maxSize>>20)
	}
	return string(data), nil
}

// parse returns what one file says about a path below it. Invalid lines are skipped.
func parse(text, path string, budget *int) (pairs map[string]string, root bool, err error) {
	pairs = map[string]string{}
	preamble, applies := true, false
	for line := range strings.Lines(strings.TrimPrefix(text, "\uFEFF")) {
		line = strings.TrimSpace(line)
		key, value, isPair := strings.Cut(line, "=")
		key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)
		switch {
		case line == "" || line[0] == '#' || line[0] == ';':
		case line[0] == '[' && line[len(line)-1] == ']':
			name := line[1 : len(line)-1]
			if len(name) > maxName {
				return map[string]string{}, root, errIntricate
			}
			preamble, applies = false, matches(name, path, budget)
			if *budget < 0 {
				return map[string]string{}, root, errIntricate
			}
		case !isPair || key == "":
		case preamble && key == "root":
			root = strings.EqualFold(value, "true")
		case applies && slices.Contains(caseless, key):
			pairs[key] = strings.ToLower(value)
		case applies:
			pairs[key] = value
		}
	}
	return pairs, root, nil
}

// addDefaults fills in each of the two widths from the other, once every file has been read.
func addDefaults(pairs map[string]string) {
	size, width := pairs["indent_size"], pairs["tab_width"]
	if size == "" && pairs["indent_style"] == "tab" {
		size = "tab"
	}
	switch {
	case size == "tab":
		pairs["indent_size"] = cmp.Or(width, size)
	case size != "" && width == "":
		pairs["tab_width"] = size
	}
}
