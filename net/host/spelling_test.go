package host

import (
	"os"
	"testing"

	"tted/internal/testkit"
)

func TestChangesToFilesMakeNoNamesThatLookAlike(t *testing.T) {
	t.Parallel()
	const composed, decomposed = "m\u00e4rz", "ma\u0308rz"
	e := newFolderHost(t, decomposed+"/a", "a", "b", "b", "c", "c")
	ann := e.editor()
	if ann.makeFolder(composed) == nil || ann.move("c", composed) == nil {
		t.Error("a name was made in its other form")
	}
	testkit.Check(ann.move("b", composed+"/b"))
	e.holds(decomposed+"/b", "b")
	testkit.Must(ann.remove(composed + "/a"))

	ann.open("new-" + decomposed).add("1")
	testkit.Check(e.editor().open("new-" + composed).save())
	e.holds("new-"+decomposed, "1")
	if entries := testkit.Must(os.ReadDir(e.project.files.Dir())); len(entries) != 3 {
		t.Errorf("the folder has %v", entries)
	}
}
