package link

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestValidPath(t *testing.T) {
	for want, paths := range map[bool][]string{
		true:  {"a", "a/b.go", ".gitignore", "..a/b..", "a b/é", "not\xffutf8"},
		false: {"", ".", "..", "../a", "a/../b", "a/..", "/a", "a/", "a//b", "./a", "a\x00", ".git/config", "a/.GIT/hooks/x", strings.Repeat("a", wire.MaxPath+1)},
	} {
		for _, path := range paths {
			if ValidPath(path) != want {
				t.Errorf("%q: want %v", path, want)
			}
		}
	}
}

// FuzzStatePaths gives a link any state, and checks the paths that it keeps.
func FuzzStatePaths(f *testing.F) {
	seed := wire.State{Folder: &wire.Folder{Unsaved: []string{"a", "a/../.."}}, People: []wire.Person{{File: ".."}}}
	f.Add(testkit.Must(cbor.Marshal(seed)))
	f.Fuzz(func(t *testing.T, data []byte) {
		var state wire.State
		if cbor.Unmarshal(data, &state) != nil {
			return
		}
		var l Link
		l.setState(state)
		named := l.Project.Unsaved
		for _, p := range l.People.All {
			if p.File != "" {
				named = append(named, p.File)
			}
		}
		for _, path := range named {
			if filepath.Join("root", path) != filepath.FromSlash("root/"+path) {
				t.Errorf("passed the path %q", path)
			}
		}
	})
}
