package git

import (
	"slices"
	"strings"
)

// Attributes is how git converts a file between a commit and the work tree.
type Attributes struct {
	Filter   string // This names a filter, such as "lfs". It is never run.
	Encoding string // This is the file's working-tree-encoding.
	Ident    bool   // Git writes the blob's id into each "$Id$".
	LineEnds bool   // Git takes CRLF and LF to be the same.
}

// Attributes returns those of some paths from the top, with core.autocrlf taken into account.
func (r *Repo) Attributes(paths []string) (map[string]Attributes, error) {
	all := make(map[string]Attributes, len(paths))
	if len(paths) == 0 {
		return all, nil
	}
	// Git answers in the order of the names, and of the last three a later one overrules an earlier one.
	out, err := run(r.Top, strings.Join(paths, "\x00")+"\x00", "check-attr", "-z", "--stdin", "filter", "working-tree-encoding", "ident", "eol", "crlf", "text")
	if err != nil {
		return nil, err
	}
	for answer := range slices.Chunk(strings.Split(out, "\x00"), 3) {
		if len(answer) < 3 {
			break
		}
		path, name, value := answer[0], answer[1], answer[2]
		a, known := all[path]
		if !known {
			a.LineEnds = r.autoCRLF
		}
		switch {
		case value == "unspecified":
		case name == "text" || name == "crlf":
			a.LineEnds = value != "unset"
		case value == "unset":
		case name == "eol":
			a.LineEnds = true
		case name == "ident":
			a.Ident = true
		case value == "set":
		case name == "filter":
			a.Filter = value
		default:
			a.Encoding = value
		}
		all[path] = a
	}
	return all, nil
}

// Ignores reports whether git ignores a path from the top. It is false if git fails.
func (r *Repo) Ignores(path string) bool {
	out, _ := run(r.Top, "./"+path+"\x00", "check-ignore", "-z", "--stdin")
	return out != ""
}
