package host

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestADeletedFileIsUnsavedOnlyIfItWasEdited(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "before", "b", "after", "a", "left", "l", "saved", "s")
	ownerLink, guest := e.ownerLink(), e.editor()
	guest.open("left")
	open := []*rawChannel{ownerLink.open("before").add("1"), ownerLink.open("after"), ownerLink.open("saved"), ownerLink.open("left")}
	for _, s := range open {
		testkit.Check(os.Remove(e.abs(s.welcome.State.Path)))
	}
	for _, s := range open {
		s.until(t, "a warning", func(s wire.State) bool { return s.Warning != "" })
	}
	open[1].add("2")
	ownerLink.until(t, "the unsaved files", func(s wire.State) bool { return slices.Equal(s.Folder.Unsaved, []string{"after", "before"}) })
	ownerLink.saveAll()
	e.holds("saved", "")
	testkit.Check(open[2].save())
	open[3].has("l")
	testkit.Check(e.Close())
	e.opts.OfferAll = func(work []Unsaved) bool {
		t.Errorf("offered %+v", work)
		return false
	}
	e.open()
	for path, want := range map[string]string{"before": "b1", "after": "a2", "saved": "s", "left": ""} {
		e.holds(path, want)
	}
	e.ownerLink().open("left").has("")
	if got := rescued(e.opts.StateDir); got != "" {
		t.Errorf("rescued %q", got)
	}
}

func TestACheckoutIsToldWhenNoOpenFileChanges(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".git/HEAD", "ref: refs/heads/a\n", ".git/objects/x", "", "gone", "g", "stays", "s")
	e.Shared()
	ownerLink, guest := e.ownerLink(), e.viewer()
	guest.open("stays")
	for i := range 30 {
		e.write(fmt.Sprint("new/", i), "")
	}
	testkit.Check(os.Remove(e.abs("gone")))
	for _, c := range []*rawLink{ownerLink, guest} {
		c.hears(t, "30 new, 1 gone")
	}
	e.write(".git/HEAD", "ref: refs/heads/b\n")
	for _, c := range []*rawLink{ownerLink, guest} {
		if got := c.hears(t, "git switched").Text; got != "git switched to the branch b" || len(c.heard("files in the folder")) != 1 {
			t.Errorf("heard %v", c.heard(""))
		}
	}
}
