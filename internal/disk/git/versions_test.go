package git

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func TestVersionsAreThoseThatTheUserCanGetBack(t *testing.T) {
	for _, format := range []string{"sha1", "sha256"} {
		dir := t.TempDir()
		path := filepath.Join(dir, "sub", "a blob 1")
		testkit.Check(os.Mkdir(filepath.Dir(path), 0o755))
		stage := func(s string) {
			testkit.Check(os.WriteFile(path, []byte(s), 0o644))
			testkit.Git(t, dir, "add", "-A")
		}
		testkit.Git(t, dir, "init", "--object-format="+format)
		stage("first")
		testkit.Git(t, dir, "commit", "-m", "1")
		testkit.Git(t, dir, "checkout", "-b", "other")
		stage("other")
		testkit.Git(t, dir, "commit", "-m", "2")
		testkit.Git(t, dir, "checkout", "main")
		stage("stash")
		testkit.Git(t, dir, "stash")
		stage("loose")
		if VersionsOf(path).StagedEmpty() {
			t.Error("a file with text is staged as empty")
		}
		stage("")
		testkit.Check(os.RemoveAll(filepath.Dir(path)))

		v := VersionsOf(path)
		for s, want := range map[string]bool{"first": true, "other": true, "stash": true, "": true, "loose": false, "never": false} {
			if v.Has(text(s)) != want {
				t.Errorf("%s: has %q is %v", format, s, !want)
			}
		}
		if !v.StagedEmpty() {
			t.Errorf("%s: the empty file is not seen in the index", format)
		}
	}
}

func TestNoProgramThatTheRepositoryNamesIsRun(t *testing.T) {
	dir := t.TempDir()
	path, proof := filepath.Join(dir, "a"), filepath.Join(dir, "ran")
	testkit.Check(os.WriteFile(path, []byte("text"), 0o644))
	testkit.Git(t, dir, "init")
	testkit.Git(t, dir, "add", "a")
	testkit.Check(os.WriteFile(filepath.Join(dir, ".gitattributes"), []byte("* filter=x"), 0o644))
	for _, key := range []string{"core.fsmonitor", "core.pager", "filter.x.clean", "filter.x.smudge"} {
		testkit.Git(t, dir, "config", key, "touch '"+proof+"'; false")
	}
	t.Setenv("GIT_DIR", t.TempDir())
	if !VersionsOf(path).Has(text("text")) || len(TrackedNear(path)) != 1 {
		t.Error("git gave no answer")
	}
	if _, err := os.Stat(proof); err == nil {
		t.Error("git ran the repository's program")
	}
}
