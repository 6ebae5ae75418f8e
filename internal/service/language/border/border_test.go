//go:build unix

package border

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/disk/folder"
	"tted/internal/testkit"
)

// fixture has a project, a root and a folder that is neither.
func fixture(t *testing.T) (b *Border, dir string) {
	dir = testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	for _, path := range []string{"my project/a.go", "my project/.env", "root/fmt/print.go", "root/fmt/scan.go", "root/x/id_rsa", "root/x/app.toml", "other/b.go"} {
		testkit.Check(os.MkdirAll(filepath.Dir(filepath.Join(dir, path)), 0o700))
		testkit.Check(os.WriteFile(filepath.Join(dir, path), nil, 0o600))
	}
	testkit.Check(os.Symlink(dir+"/other/b.go", dir+"/root/out.go"))
	project := testkit.Must(folder.Open(dir + "/my project"))
	shared := func(abs string) (File, bool) {
		path, within := folder.Base(project.Dir()).Within(abs)
		file, err := project.Resolve(path)
		return File{Path: file.Path, Abs: file.Abs}, within && err == nil
	}
	return New(shared, func() []Root { return []Root{{"go", dir + "/root"}} }), dir
}

func TestJudge(t *testing.T) {
	b, dir := fixture(t)
	for path, want := range map[string]string{
		"my project/a.go": "a.go", "root/fmt/print.go": "go/fmt/print.go",
		"my project/.env": "", "root/x/id_rsa": "", "root/x/app.toml": "", "root/out.go": "", "root/../other/b.go": "", "root/fmt": "", "other/b.go": "",
	} {
		file, err := b.Judge(dir+"/"+path, Server{})
		if file.Path != want || (err != nil) != (want == "") || file.External != strings.HasPrefix(want, "go/") {
			t.Errorf("%s is %+v, %v; want %q", path, file, err, want)
		}
	}
}

func TestOnlyNamedFilesAreRead(t *testing.T) {
	b, dir := fixture(t)
	named := testkit.Must(b.Judge(dir+"/root/fmt/print.go", Server{Name: "gopls"}))
	if file, by, err := b.Named(named.Path); err != nil || file != named || by.Name != "gopls" {
		t.Errorf("got %+v, %v", file, err)
	}
	testkit.Check(os.Remove(named.Abs))
	testkit.Check(os.Symlink(dir+"/other/b.go", named.Abs))
	for _, name := range []string{named.Path, "go/fmt/scan.go", dir + "/root/fmt/scan.go", ""} {
		if file, _, err := b.Named(name); err == nil {
			t.Errorf("%q gives %+v", name, file)
		}
	}
}

func TestNoRootHoldsTheProjectOrComesOfItsLinks(t *testing.T) {
	_, dir := fixture(t)
	project := dir + "/env/include/project"
	testkit.Check(os.MkdirAll(project+"/.venv/lib/python3.1", 0o700))
	testkit.Check(os.Symlink(dir+"/other", project+"/node_modules"))
	t.Setenv("VIRTUAL_ENV", dir+"/env")
	var got []string
	for _, root := range Roots(project) {
		if strings.HasPrefix(root.Dir, dir) {
			got = append(got, root.Dir)
		}
	}
	if len(got) != 1 || got[0] != project+"/.venv/lib/python3.1" {
		t.Errorf("got %q", got)
	}
}
