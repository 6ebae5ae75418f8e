package query

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/internal/service/language/api"
	"tted/internal/service/language/server"
	"tted/internal/service/list"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/ttf"
)

// fixture is a trusted project with one open file. It is an edits.Applier that only notes the results.
type fixture struct {
	*Queries
	dir      string
	document *servicetest.Document
	results  map[string]string
	role     session.Role // This is the role of whoever asks.
	spared   bool         // The latest edit was to spare the lines with carets.
}

// newFixture opens the first file. The arguments are pairs of a path and a text.
func newFixture(tb testing.TB, config string, files ...string) *fixture {
	return newSharing(tb, func(dir string) (*folder.Folder, error) { return folder.Open(dir) }, config, files...)
}

// newOneFile shares only the first file.
func newOneFile(tb testing.TB, files ...string) *fixture {
	share := func(dir string) (*folder.Folder, error) {
		return folder.OpenSome([]string{filepath.Join(dir, files[0])})
	}
	return newSharing(tb, share, "", files...)
}

func newSharing(tb testing.TB, share func(dir string) (*folder.Folder, error), config string, files ...string) *fixture {
	top := testkit.Must(filepath.EvalSymlinks(tb.TempDir()))
	write := func(path, text string) {
		testkit.Check(os.MkdirAll(filepath.Dir(filepath.Join(top, path)), 0o700))
		testkit.Check(os.WriteFile(filepath.Join(top, path), []byte(text), 0o600))
	}
	write("config/tted/config.toml", config)
	write("config/go/telemetry/mode", "off")
	for i := 0; i < len(files); i += 2 {
		write("p/"+files[i], files[i+1])
	}
	tb.Setenv("XDG_CONFIG_HOME", filepath.Join(top, "config"))
	dirs := home.Dirs{ConfigDir: filepath.Join(top, "config", "tted"), StateDir: filepath.Join(top, "state")}
	f := &fixture{dir: filepath.Join(top, "p"), results: map[string]string{}, role: session.Writer}
	f.document = &servicetest.Document{State: service.Info{Path: files[0], Abs: filepath.Join(f.dir, files[0])}, Text: files[1]}
	project, shared := &servicetest.Project{Open: []service.Document{f.document}}, testkit.Must(share(f.dir))
	servers := server.New(project, shared, server.Options{Trusted: true, Dirs: dirs, Listing: &list.Cache{}})
	tb.Cleanup(servers.Close)
	f.Queries = New(project, shared, servers, f)
	return f
}

func (f *fixture) Apply(_ context.Context, _ service.Person, files []edits.File) (*edits.Receipt, error) {
	for _, file := range files {
		f.results[file.Path] = applied(file.Base, file.Changes)
		f.spared = file.SpareCarets
	}
	return &edits.Receipt{Files: len(files)}, nil
}

func applied(text *buffer.Buffer, changes []buffer.Change) string {
	text = text.Snapshot()
	testkit.Check(text.Apply(text.Plan(1, changes...)))
	return text.String()
}

// at returns the position after the first match in the open file.
func (f *fixture) at(match string) api.Anchor {
	before, _, _ := strings.Cut(f.document.Text, match)
	return api.Anchor{Pos: ttf.Pos(ttf.Count(before + match))}
}

// ask calls a service in the fixture's role, and joins its answers.
func (f *fixture) ask(request api.Request) (whole api.Answer, err error) {
	if request.Path == "" {
		request.Path = f.document.State.Path
	}
	caller := servicetest.Caller{Service: f.Services()[0], Person: service.Person{Site: 2, Role: f.role}}
	if request.Kind >= api.Rename {
		caller.Service = f.Services()[1]
	}
	add := func(part api.Answer) {
		part.Text = whole.Text + part.Text
		part.Completions = append(whole.Completions, part.Completions...)
		part.Symbols = append(whole.Symbols, part.Symbols...)
		whole = part
	}
	caller.Call(call.Spec[api.Request, api.Answer]{}.Request(request, add, func(why error) { err = why }))
	return whole, err
}
