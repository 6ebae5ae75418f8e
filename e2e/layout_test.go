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

// mayImport is what each folder's files may import, of the project's own. The
// longest folder that holds a file counts. A name that starts with a dot is a
// part of the editor.
var mayImport = map[string]string{
	"buffer":                 "ttf",
	"net/soct4":              "ttf",
	"net/internal":           "ttf buffer net/soct4 net/internal internal",
	"net/host":               "ttf buffer net/soct4 net/internal internal",
	"net/client":             "ttf buffer net/soct4 net/internal internal",
	"net/sshd":               "net internal",
	"internal":               "ttf buffer internal",
	"internal/workspace":     "ttf buffer internal net/client net/host",
	"internal/script":        "ttf buffer internal net/client",
	"internal/bridge":        "ttf buffer internal net/client",
	"internal/bridge/mirror": "ttf buffer internal/merge",
	"cmd":                    "editor keymap net internal ttf buffer",

	"editor":  "keymap editor/internal internal/session internal/term ttf buffer",
	".layout": "ttf buffer",
	".motion": "ttf buffer .layout",
	".search": "ttf buffer internal/literal",
	".syntax": "ttf buffer",
	".edit":   "ttf buffer .motion",
	".quota":  "",
	".loop":   ".quota",
	".tty":    ".quota",
	".keys":   "keymap",
	".ui":     "ttf keymap internal/term .keys .loop .layout .syntax",
	".doc":    "ttf buffer internal/marks internal/session .edit .loop .syntax .quota",
	".pane":   "ttf buffer keymap internal/session .doc .edit .loop .layout .motion .search .ui",
	".typist": "ttf buffer keymap .doc .edit .loop .motion .pane .ui .quota",
	".find":   "buffer keymap .doc .edit .motion .pane .search .typist .ui .quota",
	".carets": "ttf buffer keymap internal/session .doc .edit .motion .pane .search .ui",
	".filter": "ttf buffer keymap internal/merge internal/shell .doc .edit .pane .typist .ui",
	".macro":  "keymap .ui",
	".people": "ttf keymap internal/session internal/term .doc .edit .pane .stage .ui",
	".files":  "ttf keymap internal/session internal/textfile .doc .edit .loop .pane .stage .tabs .ui",
	".tabs":   "keymap internal/session .doc .loop .ui .quota",
	".split":  ".doc .loop .pane .ui",
	".stage":  "buffer keymap internal/session .doc .edit .pane .split .tabs .ui .quota",
	".picker": "keymap internal/session .loop .pane .stage .tabs .ui .quota",
	".grep":   "keymap internal/session .pane .stage .ui .quota",
	".panel":  "ttf keymap internal/session internal/term .keys .layout .ui",
	".runner": "keymap internal/session internal/term .pane .panel .stage .ui",
	".bars":   "keymap internal/session .files .pane .ui",
}

func inFolder(name, folder string) bool {
	folder = strings.Replace(folder, ".", "editor/internal/", 1)
	return strings.HasPrefix(name+"/", folder+"/")
}

// Reading the sources also makes the test cache notice a change to the binary.
func TestImportsRunOneWay(t *testing.T) {
	for file, imports := range sources() {
		rule := ""
		for folder := range mayImport {
			if inFolder(file, folder) && (folder[0] == '.' || !strings.HasPrefix(rule, ".") && len(folder) > len(rule)) {
				rule = folder
			}
		}
		if rule == "editor" && inFolder(file, "editor/internal") {
			t.Errorf("%s is in a part of the editor that has no rule", file)
		}
		may := strings.Fields(mayImport[rule])
		for _, name := range imports {
			if !slices.ContainsFunc(may, func(folder string) bool { return inFolder(name, folder) }) {
				t.Errorf("%s imports %s", file, name)
			}
		}
	}
}
