package host

import (
	"testing"

	"tted/internal/service/changes/api"
	"tted/internal/service/edits"
	"tted/internal/testkit"
)

func (a author) undoes(id uint64, redo bool) {
	testkit.Must(askAs(a.host.Host, a.person(), edits.Undo, edits.UndoRequest{ID: id, Redo: redo}))
}

func TestAnAuthorHearsOfTheUndoAndRedoOfATakeBack(t *testing.T) {
	t.Parallel()
	const lost, restored = "alice took back your changes in a, b", "alice restored your changes in a, b"
	e := newRepository(t, "a", "1\n2\n3\n", "b", "1\n2\n")
	alice, bob := e.author("alice"), e.author("bob")
	bob.replace("a", "1", "one").replace("b", "2\n", "")
	receipt := alice.reverts(api.RevertRequest{Author: "bob"}).Receipt
	bob.hears(t, lost)
	alice.replace("a", "3", "three")
	alice.undoes(receipt.ID, false)
	bob.hears(t, restored)
	alice.undoes(receipt.ID, true)
	eventually(t, "the notice of the redo", func() bool { return len(bob.heard(lost)) == 2 })
	if got := bob.heard(restored); len(got) != 1 {
		t.Errorf("bob heard %v", got)
	}
}

func TestAnAuthorWhoIsAwayHearsNothingOfATakeBackThatWasUndone(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n", "b", "1\n")
	e.author("bob").replace("a", "1", "one").replace("b", "1", "one").saves()
	e.restart()
	alice := e.author("alice")
	alice.undoes(alice.reverts(api.RevertRequest{Author: "bob", Path: "a"}).Receipt.ID, false)
	alice.reverts(api.RevertRequest{Author: "bob", Path: "b"})
	bob := e.author("bob")
	bob.hears(t, "alice took back your changes in b")
	if got := bob.heard("your changes in a"); len(got) > 0 {
		t.Errorf("bob heard %v", got)
	}
}
