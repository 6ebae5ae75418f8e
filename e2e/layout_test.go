//go:build unix

package e2e

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// sources returns the project's own imports in each file of the product.
func sources() map[string][]string {
	imports := map[string][]string{}
	testkit.Check(fs.WalkDir(os.DirFS(".."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && len(path) > 1 && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, spec := range testkit.Must(parser.ParseFile(token.NewFileSet(), "../"+path, nil, parser.ImportsOnly)).Imports {
				if name, own := strings.CutPrefix(testkit.Must(strconv.Unquote(spec.Path.Value)), "tted/"); own {
					imports[path] = append(imports[path], name)
				}
			}
		}
		return err
	}))
	return imports
}

// Reading the sources also makes the test cache notice a change to the binary.
func TestImportsRunOneWay(t *testing.T) {
	const ends = "ttf buffer net/soct4 net/internal internal"
	allowed := map[string]string{
		"buffer/": "ttf", "net/soct4/": "ttf", "net/internal/": ends, "net/host/": ends, "net/client/": ends,
		"net/sshd/": "net internal", "editor/": "ttf buffer keymap editor/internal", "internal/": "ttf buffer internal",
		"cmd/": "editor keymap net internal ttf buffer",
	}
	for file, imports := range sources() {
		var may []string
		for folder, list := range allowed {
			if strings.HasPrefix(file, folder) {
				may = strings.Fields(list)
			}
		}
		for _, name := range imports {
			if !slices.ContainsFunc(may, func(prefix string) bool { return strings.HasPrefix(name+"/", prefix+"/") }) {
				t.Errorf("%s imports %s", file, name)
			}
		}
	}
}
