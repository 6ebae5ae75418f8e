package query

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/service/language/api"
	"tted/internal/session"
)

func needServers(t *testing.T, programs ...string) {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(program + " is not installed")
		}
	}
	t.Setenv("GOPROXY", "off")
}

// expect checks that the printed answer, error and edited files have a text, and none of some others.
func (f *fixture) expect(t *testing.T, request api.Request, want string, unwanted ...string) api.Answer {
	t.Helper()
	answer, err := f.ask(request)
	got := fmt.Sprintf("%+v %+v %v %v", answer, valueOf(answer.Signature), err, f.results)
	if !strings.Contains(got, want) || slices.ContainsFunc(unwanted, func(text string) bool { return strings.Contains(got, text) }) {
		t.Fatalf("kind %d gives %.3000s; want %q and none of %q", request.Kind, got, want, unwanted)
	}
	return answer
}

func (f *fixture) applyAction(t *testing.T, list api.Answer, title, want string) {
	t.Helper()
	i := slices.IndexFunc(list.Actions, func(a api.Action) bool { return strings.HasPrefix(a.Title, title) })
	if i < 0 {
		t.Fatalf("%+v has no %q", list.Actions, title)
	}
	f.expect(t, api.Request{Kind: api.ApplyAction, ID: list.Actions[i].ID}, want)
}

func inLibrary(kind api.Kind, place api.Place) api.Request {
	return api.Request{Kind: kind, External: true, Path: place.Path, Line: place.Line, Column: place.Column}
}

func TestAGuestLearnsNoHiddenModuleFromPylsp(t *testing.T) {
	needServers(t, "pylsp")
	f := newFixture(t, "",
		"main.py", "from zq_open import unlock\nunlock(1)\nimport zq_", ".gitignore", "zq_vault.py\n",
		"zq_open.py", "from zq_vault import unlock\n", "zq_vault.py", "def unlock(code=4711):\n    'Under the mat.'\n")
	modules := api.Request{Kind: api.Complete, At: f.at("import zq_")}
	signature := api.Request{Kind: api.Signature, At: f.at("unlock(")}
	resolved := func() api.Request {
		list := f.expect(t, api.Request{Kind: api.Complete, At: f.at("\nunlo")}, "Label:unlock")
		return api.Request{Kind: api.Resolve, ID: list.Completions[0].ID}
	}
	f.expect(t, modules, "Label:zq_open", "vault")
	f.expect(t, signature, "Signature:<nil>", "4711")
	f.expect(t, resolved(), "Label:unlock", "vault", "the mat")

	f.role = session.Owner
	f.expect(t, modules, "Label:zq_vault")
	f.expect(t, signature, "4711")
	f.expect(t, resolved(), "the mat")
}

func TestOneFileWithSiblings(t *testing.T) {
	needServers(t, "gopls")
	f := newOneFile(t, "main.go", "package main\n\ntype T struct{ Size int }\n\nfunc main() { helper() }\n",
		"go.mod", "module example\n\ngo 1.22\n", "sibling.go", "package main\n\n// helper is quiet.\nfunc helper() {}\n")
	definition := api.Request{Kind: api.Definition, At: f.at("{ hel"), Private: true}
	rename := api.Request{Kind: api.Rename, At: f.at("{ hel"), Text: "aide", Private: true}
	f.expect(t, definition, "Withheld:true", "sibling")
	f.expect(t, rename, errNotShared.Error()+" map[]")
	f.expect(t, api.Request{Kind: api.Complete, At: f.at("{ hel")}, "Label:helper", "quiet")

	f.role = session.Owner
	place := f.expect(t, definition, "Private:true").Places[0]
	if place.Path != filepath.ToSlash(filepath.Join(f.dir, "sibling.go")) || place.Line != 4 {
		t.Errorf("the place is %+v", place)
	}
	f.expect(t, rename, errNotNamedFile.Error()+" map[]")

	actions := f.expect(t, api.Request{Kind: api.Actions, At: f.at("struct{ Si")}, "struct tags", "Browse", "compiler")
	f.applyAction(t, actions, "Add struct tags", "`json:\"size\"`")
}

func TestTwoServersAndTheirLibraries(t *testing.T) {
	needServers(t, "gopls", "clangd")
	f := newFixture(t, "", "a.cpp", "#include <stdio.h>\nint zebra_c(FILE *f) { return 3 * (1 + 2); }\n",
		"go.mod", "module example\n\ngo 1.22\n", "b.go", "package b\n\nfunc ZebraGo() {}\n")

	library := f.expect(t, api.Request{Kind: api.Definition, At: f.at("(FI")}, "External:true").Places[0]
	f.expect(t, inLibrary(api.Hover, library), "FILE")
	f.expect(t, inLibrary(api.Outline, library), "Name:FILE")
	f.expect(t, inLibrary(api.Complete, library), errLibrary.Error())
	f.expect(t, inLibrary(api.Format, library), errLibrary.Error())
	f.expect(t, inLibrary(api.Outline, api.Place{Path: "include/math.h"}), errNotNamed.Error())

	// The file names the Go server, and the C one is running already.
	search := api.Request{Kind: api.ProjectSymbols, Path: "b.go", Text: "zebra"}
	found := f.expect(t, search, "Name:zebra_c").Symbols
	if found[0].Name != "ZebraGo" {
		t.Errorf("the symbols are %+v", found)
	}

	actions := f.expect(t, api.Request{Kind: api.Actions, At: f.at("* ("), To: f.at("1 + 2")}, "Title:Extract")
	f.applyAction(t, actions, "Extract", "= 1 + 2;")
}
