package base

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/testkit"
)

// fixture is a folder, and the project that was last opened in it.
type fixture struct {
	testing.TB
	dir     string
	folder  *folder.Folder
	project *Project
}

// plain makes a folder from pairs of a path and a text.
func plain(tb testing.TB, files ...string) *fixture {
	f := &fixture{TB: tb, dir: testkit.Must(filepath.EvalSymlinks(tb.TempDir()))}
	f.write(files...)
	return f.open("")
}

func committed(tb testing.TB, files ...string) *fixture {
	f := plain(tb, files...)
	f.git("init", "add -A -f", "commit -m first")
	return f
}

func (f *fixture) abs(path string) string { return filepath.Join(f.dir, path) }

func (f *fixture) open(sub string) *fixture {
	f.folder = testkit.Must(folder.Open(f.abs(sub)))
	f.project = New(f.folder, "")
	return f
}

func (f *fixture) write(files ...string) {
	for i := 0; i < len(files); i += 2 {
		testkit.Check(os.MkdirAll(filepath.Dir(f.abs(files[i])), 0o755))
		testkit.Check(os.WriteFile(f.abs(files[i]), []byte(files[i+1]), 0o755))
	}
}

func (f *fixture) remove(paths ...string) {
	for _, path := range paths {
		testkit.Check(os.RemoveAll(f.abs(path)))
	}
}

func (f *fixture) touch(path string) {
	long := time.Now().Add(-time.Hour)
	testkit.Check(os.Chtimes(f.abs(path), long, long))
}

func (f *fixture) git(lines ...string) {
	f.Helper()
	for _, line := range lines {
		testkit.Git(f.TB, f.dir, strings.Fields(line)...)
	}
}

// differs checks the list twice, as the second scan uses what the first remembered.
func (f *fixture) differs(want ...string) {
	f.Helper()
	for range 2 {
		files, err := f.project.Differing(f.Context(), testkit.Must(f.folder.List(f.Context())))
		var got []string
		for _, file := range files {
			got = append(got, strings.Join(strings.Fields(fmt.Sprintf("%c %s %s %s", " AMDR"[file.Kind], file.From, file.Path, file.NoDiff)), " "))
		}
		if err != nil || strings.Join(got, "|") != strings.Join(want, "|") {
			f.Fatalf("got %q and %v, want %q", got, err, want)
		}
	}
}

// base checks a file's base text, or why it has none.
func (f *fixture) base(path, want string) {
	f.Helper()
	text, err := f.project.Text(f.Context(), path)
	got := text.NoDiff
	if text.Buffer != nil {
		got = text.Buffer.String()
	}
	if err != nil || got != want {
		f.Errorf("the base of %s is %.80q with %v, want %.80q", path, got, err, want)
	}
}

func (f *fixture) document(path string) string {
	return testkit.Must(textfile.Read(f.abs(path), "")).Text.String()
}

func lines(word string) (text string) {
	for i := range 10 {
		text += fmt.Sprintln(word, i)
	}
	return text
}

func TestFilesDifferFromTheLastCommit(t *testing.T) {
	t.Parallel()
	f := committed(t, "same", "s", "touched", "t", "edited", "one", "staged", "two", "undone", "u", "gone", "g", "empty", "",
		"moved", "\x00\x01\x02m", "reworked", lines("r"), "binary", "\x00\x01\x02\x03\x00\x00\xff", "ends", "a\nb\n")
	f.differs()
	was := testkit.Must(f.project.ID(""))
	f.write("staged", "2", "undone", "x")
	f.git("add -A", "mv moved moved2")
	f.remove("gone", "reworked", "empty")
	f.write("edited", "eno", "undone", "u", "new", "", "to/reworked", lines("r")+"more\n", "binary", "\x00\x01\x02\x03\x00\x00\xfe", "ends", "a\r\nb\r\n", "dir/file", "f")
	f.touch("touched")
	f.differs("M binary "+whyBinary, "A dir/file", "M edited", "D empty", "M ends "+whyFormat, "D gone",
		"R moved moved2 "+whyBinary, "A new", "M staged", "R reworked to/reworked")
	f.base("staged", "two")
	f.base("gone", "g")
	f.base("new", "")
	f.git("add -A", "commit -m second")
	f.differs()
	f.base("staged", "2")
	if testkit.Must(f.project.ID("")) == was {
		t.Error("a commit left the id as it was")
	}
}

func TestTheBaseOfAnUnchangedFileIsItsDocument(t *testing.T) {
	t.Parallel()
	files := []string{
		"bom", "\xef\xbb\xbfa\n", "crlf", "a\r\nb\r\n", "cr", "a\rb\r", "mixed", "a\r\nb\nc\r\n", "lf", "a\nb\n",
		"latin", "un caf\xe9 tr\xe8s cher\n", "wide", "\xff\xfea\x00\r\x00\n\x00", "x.text", "a\r\nb\nc\r\n", "x.eol", "a\nb\n",
		"x.16", "\xff\xfea\x00\xe9\x00\n\x00", "x.1252", "un caf\xe9 \x80\n", "x.id", "$Id$\n", "x.raw", "a\r\nb\n",
	}
	for _, autocrlf := range []string{"false", "true", "input"} {
		f := plain(t, files...)
		f.write(".gitattributes", "*.text text\n*.eol eol=crlf\n*.16 working-tree-encoding=UTF-16\n*.1252 working-tree-encoding=windows-1252\n*.id ident\n*.raw -text\n")
		f.git("init", "config core.autocrlf "+autocrlf, "add -A", "commit -m first")
		for range 2 { // The second time, git has written the files.
			for i := 0; i < len(files); i += 2 {
				f.touch(files[i])
				f.base(files[i], f.document(files[i]))
			}
			f.differs()
			f.remove("x.id", "x.eol", "x.text", "x.16", "x.1252", "lf", "mixed")
			f.git("checkout .")
		}
		f.write("x.raw", "a\nb\n")
		f.differs("M x.raw")
	}
}

func TestNoProgramThatTheRepositoryNamesIsRun(t *testing.T) {
	t.Parallel()
	f := plain(t, ".gitattributes", "*.x filter=x\n* diff=x\n", "same.x", "plain", "edited.x", "plain", "gone.x", "old", "a", "a")
	f.git("init", "config filter.x.clean rev", "add -A", "commit -m first")
	trace := filepath.Join(t.TempDir(), "trace")
	script := "#!/bin/sh\necho $0 >>'" + trace + "'\n"
	for _, hook := range []string{"program", "post-index-change", "reference-transaction", "post-checkout", "pre-auto-gc"} {
		f.write(".git/hooks/"+hook, script)
	}
	for _, key := range []string{"filter.x.clean", "filter.x.smudge", "filter.x.process", "diff.x.textconv", "diff.x.command", "diff.external", "core.pager", "core.fsmonitor"} {
		f.git("config " + key + " " + f.abs(".git/hooks/program"))
	}
	index := textfile.StampOf(f.abs(".git/index"))
	f.write("edited.x", "changed", "a", "b", "new", "n")
	f.remove("gone.x")
	f.differs("M a", "M edited.x "+whyFiltered, "D gone.x", "A new")
	f.base("same.x", "plain")
	f.base("gone.x", whyFiltered)
	f.project = New(testkit.Must(folder.OpenSome([]string{f.abs("new")})), "")
	f.base("new", "")
	if got := f.project.Repository(); got.Branch != "main" {
		t.Errorf("the repository is %v", got)
	}
	if ran, err := os.ReadFile(trace); err == nil || textfile.StampOf(f.abs(".git/index")) != index {
		t.Fatalf("git wrote its index, or ran %s", ran)
	}
	f.git("ls-files")
	if !textfile.StampOf(trace).Exists() {
		t.Error("the programs leave no trace even under plain git")
	}
}

func TestAPartialCloneFetchesNothing(t *testing.T) {
	t.Parallel()
	f := committed(t, "a", "one", "b", "two")
	f.git("config uploadpack.allowFilter true", "clone --filter=blob:none --no-checkout file://"+f.dir+" clone", "-C clone hash-object -w ../b")
	f.write("clone/a", "1", "clone/b", "2")
	f.open("clone").differs("M a "+whyMissing, "M b")
	f.base("b", "two")
}

func TestAHiddenFileIsNeverNamed(t *testing.T) {
	t.Parallel()
	f := plain(t, ".env", lines("secret"), ".ttedignore", "private\n", "private", lines("private"), ".gitignore", "*.log\n", "a.log", lines("log"),
		"sub/.ttedignore", "inner\n", "sub/inner", lines("inner"), "other/notes", lines("notes"))
	testkit.Check(os.Symlink(".env", f.abs("link")))
	f.git("init", "add -A -f", "commit -m first")
	f.write("other/.ttedignore", "notes\n")
	f.project.Remember(t.Context(), nil)
	testkit.Must(f.project.Differing(t.Context(), testkit.Must(f.folder.List(t.Context()))))
	f.git("mv .env 1", "mv private 2", "mv a.log 3", "mv sub/inner 4")
	f.remove("link", "sub", "other")
	f.differs("A 1", "A 2", "A 3", "A 4")
	for _, path := range []string{".env", "private", "a.log", "sub/inner", "other/notes", "link", "../x", ".git/config"} {
		if text, err := f.project.Text(t.Context(), path); err == nil && text.Exists {
			t.Errorf("%s has a base", path)
		}
	}
}

func TestLayoutsOfRepositories(t *testing.T) {
	t.Parallel()
	f := committed(t, "top", "t", "sub/a", "a", "sub/b", "b", "far/c", "c")
	f.git("worktree add --detach linked", "-C linked sparse-checkout set --sparse-index sub")
	f.write("linked/sub/a", "linked")
	f.open("linked").differs("M sub/a")
	if branch := f.project.Repository().Branch; len(branch) != 7 {
		t.Errorf("a detached head is called %q", branch)
	}
	f.remove("top", "sub/b")
	f.write("sub/nested/n", "n", "sub/nested/m", "m")
	f.git("init --object-format=sha256 sub/nested")
	f.open("sub").differs("D b", "A nested/m", "A nested/n")
	f.git("-C sub/nested add -A", "-C sub/nested commit -m first")
	f.differs("D b")
	f.remove("sub/nested")
	f.write("sub/nested/n", "n", "sub/nested/m", "m")
	f.git("init sub/nested", "-C sub/nested add -A", "-C sub/nested commit -m first", "add sub/nested", "commit -m submodule")
	f.remove("sub/nested/m")
	f.write("sub/nested/n", "changed")
	f.differs("D b", "D nested/m", "M nested/n")
	f.base("nested/n", "n")

	shared := testkit.Must(f.folder.List(t.Context()))
	testkit.Check(os.Rename(f.abs("sub"), f.abs("away")))
	if files, _ := f.project.Differing(t.Context(), shared); len(files) > 0 {
		t.Errorf("a folder that was moved away has %v", files)
	}
}

func TestARacilyCleanFileIsRead(t *testing.T) {
	t.Parallel()
	f := committed(t, "a", "one")
	f.differs()
	c := testkit.Must(f.project.commitAround(f.dir))
	modified, _ := textfile.StampOf(f.abs("a")).Times()
	testkit.Check(os.Chtimes(f.abs(".git/index"), time.Time{}, time.Unix(0, modified)))
	c.indexStamp = textfile.StampOf(f.abs(".git/index"))
	run := scan{scanner: &f.project.scanner, top: f.dir}
	if run.examine("a", textfile.StampOf(f.abs("a")), c) == nil {
		t.Error("a file that is as new as the index is trusted")
	}
	testkit.Check(os.Chtimes(f.abs(".git/index"), time.Time{}, time.Now().Add(time.Hour)))
	c.indexStamp = textfile.StampOf(f.abs(".git/index"))
	if run.examine("a", textfile.StampOf(f.abs("a")), c) != nil {
		t.Error("a file that matches a later index is read")
	}
}

func TestALargeFileHasNoDiff(t *testing.T) {
	t.Parallel()
	f := committed(t, "a", strings.Repeat("x", MaxSize+1), "b", "b")
	f.write("a", "small", "b", "c")
	f.differs("M a "+whyLarge, "M b")
	f.base("b", "b")
}

func TestOutsideGitTheBaseIsTheFirstText(t *testing.T) {
	t.Parallel()
	big := strings.Repeat("line\n", maxCopySize)
	f := plain(t, "a", "one", "gone", "g", "moved", lines("m"), "big", big, "opened", big, "big-moved", big, "touched", "t")
	f.differs()
	f.base("opened", big)
	f.write("a", "two", "new", "n", "big", "", "opened", "", "moved2", lines("m"))
	f.remove("gone", "moved")
	f.touch("touched")
	testkit.Check(os.Rename(f.abs("big-moved"), f.abs("big2")))
	f.differs("M a", "M big "+whyNotKept, "R big-moved big2", "D gone", "R moved moved2", "A new", "M opened")
	f.base("a", "one")
	f.base("opened", big)
	f.base("new", "")

	f.git("init", "add -A", "commit -m first")
	f.differs()
	f.base("a", "two")

	f = committed(t, "a", "one")
	f.differs()
	f.write("a", "two")
	f.remove(".git")
	f.differs()
	f.base("a", "two")
}

func TestANamedFileThatGitIgnoresIsItsOwnBase(t *testing.T) {
	t.Parallel()
	f := committed(t, ".gitignore", "*.log\n", "tracked", "t", "unnamed", "u")
	f.write("a.log", "log", ".git/COMMIT_EDITMSG", "message", "tracked", "changed")
	f.remove("unnamed")
	f.folder = testkit.Must(folder.OpenSome([]string{f.abs("a.log"), f.abs(".git/COMMIT_EDITMSG"), f.abs("tracked")}))
	f.project = New(f.folder, "")
	f.differs("M tracked")
	f.write("a.log", "more")
	f.base("a.log", "log")
	f.base(".git/COMMIT_EDITMSG", "message")
}

func TestAGitThatFailsIsReported(t *testing.T) {
	t.Parallel()
	f := committed(t, "a", "one")
	f.write(".git/config", "[broken")
	_, listErr := f.project.Differing(t.Context(), []string{"a"})
	testkit.WantError(t, listErr, ErrGit.Error())
	_, textErr := f.project.Text(t.Context(), "a")
	testkit.WantError(t, textErr, ErrGit.Error())
}

func TestWithoutGitARepositoryIsAPlainFolder(t *testing.T) {
	f := committed(t, "a", "one")
	f.write("a", "two")
	t.Setenv("PATH", t.TempDir())
	f.open("").differs()
	f.write("a", "three")
	f.differs("M a")
	f.base("a", "two")
}
