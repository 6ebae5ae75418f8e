package host

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
)

func TestOutsideChangeIsMerged(t *testing.T) {
	t.Parallel()
	for name, write := range map[string]func(path string, data []byte){
		"in place": func(path string, data []byte) { testkit.Check(os.WriteFile(path, data, 0o644)) },
		"by rename": func(path string, data []byte) {
			testkit.Check(os.WriteFile(path+"~", data, 0o644))
			testkit.Check(os.Rename(path+"~", path))
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := newFileHost(t, "x:=1\nmiddle\n")
			g := h.join().add("unsaved").sync()
			caret := g.Text().ToModel(8)
			write(h.path, []byte("x := 1\nmiddle\n"))
			eventually(t, "the merge", func() bool {
				for _, op := range g.Poll().Ops {
					caret = op.Shift(caret)
				}
				return g.Text().String() == "x := 1\nmiddle\nunsaved"
			})
			if at := g.Text().ToView(caret); at != 10 || buffer.Offset(g.Text().ModelLen()) != g.Text().Len() {
				t.Errorf("the edit was not small: the caret is at %d", at)
			}
		})
	}
}

func TestSaveNeverOverwritesUnseen(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a\n\nb\n")
	g := h.join().add("mine\n")
	testkit.Check(os.WriteFile(h.path, []byte("theirs\n\nb\n"), 0o644))
	testkit.Check(g.save())
	testkit.Check(g.add("more").save())
	if g.has("theirs\n\nb\nmine\nmore"); h.file() != g.Text().String() || strings.Count(g.notices, "merged") != 1 {
		t.Errorf("file %q; heard:\n%s", h.file(), g.notices)
	}
}

func TestDamagedFileDoesNotWipeTheText(t *testing.T) {
	t.Parallel()
	const text = "first line\nsecond line\n"
	for name, damage := range map[string]func(string) error{
		"deleted": os.Remove,
		"emptied": func(path string) error { return os.Truncate(path, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := newFileHost(t, text)
			g := h.join()
			testkit.Check(damage(h.path))
			g.hears("the text here is kept")
			if testkit.Check(g.save()); h.file() != text {
				t.Errorf("saved %q", h.file())
			}
		})
	}
}

func (g *guest) saveWith(o client.SaveOptions) (result client.SaveResult) {
	g.StartSave(o)
	eventually(g.tb, "the save", func() bool {
		saves := g.Poll().Saves
		for _, result = range saves {
			continue
		}
		return saves != nil
	})
	return result
}

func TestUnencodableCharacterStopsTheSave(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "caf\xe9\r\n")
	g := h.join().add("日")
	result := g.saveWith(client.SaveOptions{})
	if testkit.WantError(t, result.Err, "line 2"); !result.TryUTF8 || h.file() != "caf\xe9\r\n" || g.Status().Format == "" {
		t.Errorf("got %+v", result)
	}
	if testkit.Check(g.saveWith(client.SaveOptions{UTF8: true}).Err); h.file() != "café\r\n日" {
		t.Errorf("saved %q", h.file())
	}
}

func TestReadOnlyFileIsAskedAbout(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	testkit.Check(os.Chmod(h.path, 0o444))
	owner := h.owner().add("b")
	owner.until("the mark", func(s client.Status) bool { return s.ReadOnly })
	if result := owner.saveWith(client.SaveOptions{}); !result.TryForce || h.file() != "a" {
		t.Errorf("got %+v", result)
	}
	if testkit.Check(owner.saveWith(client.SaveOptions{Force: true}).Err); h.file() != "ab" {
		t.Errorf("saved %q", h.file())
	}
}

func TestSaveAsMovesTheSession(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	owner, g, first := h.owner(), h.join(), h.path
	testkit.WantError(t, owner.saveWith(client.SaveOptions{Path: t.TempDir()}).Err, "directory")
	testkit.WantError(t, owner.saveWith(client.SaveOptions{Path: filepath.Join(t.TempDir(), "no") + "/"}).Err, "names a folder")
	h.path = filepath.Join(t.TempDir(), "b.txt")
	testkit.Check(owner.add("b").saveWith(client.SaveOptions{Path: h.path}).Err)
	g.sync().add("c").sync()
	h.restartWith(h.journalNow())
	if testkit.Check(g.save()); h.file() != "abc" || string(testkit.Must(os.ReadFile(first))) != "a" || g.Status().File != "b.txt" {
		t.Errorf("saved %q as %s", h.file(), g.Status().File)
	}
}

func TestFailedSaveTellsWhoAsked(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	g := h.join().add("b")
	testkit.Check(os.RemoveAll(filepath.Dir(h.path)))
	testkit.Check(os.WriteFile(filepath.Dir(h.path), nil, 0o600)) // so the folder cannot be made again
	err := g.save()
	if testkit.WantError(t, err, "cannot save a.txt"); strings.Contains(err.Error(), filepath.Dir(h.path)) {
		t.Errorf("a guest is told the folder: %v", err)
	}
}
