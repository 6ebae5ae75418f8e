package host

import (
	"fmt"
	"slices"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestAChangeMadeThroughTtedIsAnnouncedOnce(t *testing.T) {
	t.Parallel()
	var files []string
	for i := range manyFiles {
		files = append(files, fmt.Sprint("src/", i), "")
	}
	e := newFolderHost(t, files...)
	ann, bob := e.editor(), e.editor()
	awaitListed := func(path string, want bool) {
		for {
			now := e.project.listing.Latest()
			if now.Listed && slices.Contains(now.Paths, path) == want {
				return
			}
			<-now.Outdated
		}
	}
	awaitListed("src/0", true)
	testkit.Check(bob.move("src", "lib"))
	awaitListed("lib/0", true)
	removed := testkit.Must(bob.remove("lib"))
	awaitListed("lib/0", false)
	testkit.Check(bob.restore(removed.ID))
	awaitListed("lib/0", true)
	// What another program does is still counted, also at a path that a change has used.
	for i := range 30 {
		e.write(fmt.Sprint("src/", i), "")
	}
	if got := ann.hears(t, "files in the folder").Text; got != "files in the folder: 30 new, 0 gone" {
		t.Errorf("heard %v", ann.heard(""))
	}
}

func TestThoseInOtherFilesHearThatAnOpenFileWasRenamed(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	ann, bob := e.editor(), e.editor()
	testkit.Check(bob.open("a").request(wire.Request{Rename: "b"}))
	ann.hears(t, "renamed a to b")
	if got := bob.heard("renamed"); len(got) > 0 {
		t.Errorf("the one who renamed it heard %v", got)
	}
}
