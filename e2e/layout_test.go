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

// These stand for lists of folders in mayImport.
const (
	pure     = "ttf buffer internal/text "
	local    = pure + "internal/disk internal/service internal/session internal/shell internal/wake "
	remote   = "internal/forward internal/openssh "
	editorUI = pure + "keymap internal/session internal/service editor/internal/text editor/internal/loop editor/internal/quota editor/internal/keys editor/internal/ui "
	editorUp = editorUI + "editor/internal/doc editor/internal/pane editor/internal/action editor/internal/window "
)

// mayImport is what each folder's files may import, of the project's own. The
// longest folder that holds a file counts.
var mayImport = map[string]string{
	"buffer":       "ttf",
	"net/soct4":    "ttf",
	"net/internal": local + remote + "net/soct4 net/internal",
	"net/host":     local + "net/soct4 net/internal",
	"net/client":   local + "net/soct4 net/internal",
	"net/sshd":     local + "net internal/frontend",
	"cmd":          local + remote + "cmd editor keymap net internal/frontend",

	"internal/text":                       pure,
	"internal/openssh":                    pure + "internal/winjob",
	"internal/shell":                      "internal/winjob",
	"internal/testkit/porttest":           "internal/testkit",
	"internal/testkit/sshtest":            "internal/openssh internal/testkit",
	"internal/forward":                    "internal/openssh internal/wake",
	"internal/disk":                       pure + "internal/disk internal/session internal/wake",
	"internal/session":                    pure + "internal/service internal/disk/config",
	"internal/service":                    local,
	"internal/frontend":                   local + "internal/frontend net/client net/host",
	"internal/frontend/bridge/editortest": local + "internal/frontend/bridge internal/testkit",

	"editor":                   editorUp + "editor/internal",
	"editor/internal":          "",
	"editor/internal/text":     pure + "editor/internal/text",
	"editor/internal/text/vim": pure + "editor/internal/text keymap", // Its commands name actions, and keymap is pure too.
	"editor/internal/loop":     "editor/internal/quota",
	"editor/internal/tty":      "editor/internal/quota",
	"editor/internal/keys":     "keymap",
	"editor/internal/ui":       editorUI,
	"editor/internal/doc":      pure + "internal/session editor/internal/text editor/internal/loop editor/internal/quota",
	"editor/internal/pane":     editorUI + "editor/internal/doc",
	"editor/internal/window":   editorUp,
	"editor/internal/action":   "keymap editor/internal/pane",
	"editor/internal/feature":  editorUp + "editor/internal/feature internal/disk/textfile internal/shell",
}

func inFolder(name, folder string) bool { return strings.HasPrefix(name+"/", folder+"/") }

// Reading the sources also makes the test cache notice a change to the binary.
func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	for file, imports := range sources() {
		rule := ""
		for folder := range mayImport {
			if inFolder(file, folder) && len(folder) > len(rule) {
				rule = folder
			}
		}
		may := strings.Fields(mayImport[rule])
		for _, name := range imports {
			if !slices.ContainsFunc(may, func(folder string) bool { return inFolder(name, folder) }) {
				t.Errorf("%s imports %s", file, name)
			}
		}
	}
}
