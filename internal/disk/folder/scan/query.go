package scan

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Query is what to search for, and where. Its first two fields are those of session.Query.
type Query struct {
	Text  string `cbor:"1,keyasint"`
	Regex bool   `cbor:"2,keyasint,omitempty"`
	// Words allows no letter, digit or underscore on either side of a match.
	Words bool `cbor:"3,keyasint,omitempty"`
	// MatchCase makes case matter even if the text has no capital.
	MatchCase bool `cbor:"4,keyasint,omitempty"`
	// Paths is read by ParseFilter.
	Paths string `cbor:"5,keyasint,omitempty"`
	// OnePerFile asks for only the first hit in each file.
	OnePerFile bool `cbor:"6,keyasint,omitempty"`
}

// Filter chooses files by their paths. The zero value takes all.
type Filter struct{ include, exclude []string }

// ParseFilter reads globs that spaces or commas separate. One that starts with "!" leaves files out.
// A glob with no slash, or only one at its end, matches at any depth. A folder stands for all that it holds.
func ParseFilter(text string) (f Filter, err error) {
	for _, word := range splitGlobs(text) {
		glob, excludes := strings.CutPrefix(word, "!")
		if glob == "" || !doublestar.ValidatePattern(glob) {
			return Filter{}, fmt.Errorf("bad filter on paths: %.40q; write it as in *.go src/ !vendor", word)
		}
		if !strings.Contains(strings.TrimSuffix(glob, "/"), "/") && path.Clean(glob) != "." {
			glob = "**/" + glob
		}
		glob = strings.TrimPrefix(path.Clean("/"+glob), "/")
		globs := []string{glob, path.Join(glob, "**")}
		if excludes {
			f.exclude = append(f.exclude, globs...)
		} else {
			f.include = append(f.include, globs...)
		}
	}
	return f, nil
}

// splitGlobs does not split inside braces, or after a backslash.
func splitGlobs(text string) (globs []string) {
	start, depth := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '{':
			depth++
		case c == '}':
			depth--
		case depth <= 0 && (c == ' ' || c == ','):
			globs, start = append(globs, text[start:i]), i+1
		}
	}
	return slices.DeleteFunc(append(globs, text[start:]), func(glob string) bool { return glob == "" })
}

// Takes reports whether the file at a path is to be searched.
func (f Filter) Takes(file string) bool {
	matches := func(glob string) bool { return doublestar.MatchUnvalidated(glob, strings.TrimPrefix(file, "/")) }
	return (f.include == nil || slices.ContainsFunc(f.include, matches)) && !slices.ContainsFunc(f.exclude, matches)
}
