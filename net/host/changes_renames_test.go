package host

import (
	"os"
	"testing"

	"tted/internal/service/changes/api"
	"tted/internal/testkit"
)

func TestARenameAfterACommitStartsFromTheCommittedName(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"open", "closed"} {
		t.Run(state, func(t *testing.T) {
			t.Parallel()
			e := newRepository(t, "a", "1\n2\n")
			bob := e.author("bob")
			if state == "open" {
				bob.open("a")
			}
			testkit.Check(bob.move("a", "b"))
			bob.lists(api.Filter{}, "b renamed a +0 -0")
			e.commit()
			testkit.Check(bob.move("b", "c"))
			bob.lists(api.Filter{}, "c renamed b +0 -0")
			// No guess from the text could find the next rename.
			bob.replace("c", "1\n2", "one\ntwo").saves()
			testkit.Check(bob.move("c", "d"))
			bob.lists(api.Filter{}, "d renamed b +2 -2")
		})
	}
}

func TestACommittedRenameHidesNoLaterDeletion(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n2\n")
	bob := e.author("bob")
	testkit.Check(bob.move("a", "b"))
	e.write("a", "another file\n")
	e.commit()
	testkit.Check(os.Remove(e.abs("a")))
	bob.replace("b", "1", "one").lists(api.Filter{}, "a deleted +0 -1; b changed +1 -1")
}
