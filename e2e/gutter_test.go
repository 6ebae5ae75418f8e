//go:build unix

package e2e

import "testing"

// A file that the owner opens later is private, and has a host of its own, which undo must reach too.
func TestRevertAndUndoInANamedFileAndAPrivateOne(t *testing.T) {
	t.Parallel()
	const showChange, revertChange, undo, open = "\x1bD", "\x1b*", "\x1a", "\x0f"
	u := newUser(t).needs("git")
	u.write(".gitconfig", "[user]\nname = a\nemail = a@example.org\n")
	u.write("a.txt", "old a\n")
	u.write("b.txt", "old b\n")
	if _, errs, status := u.run("", "sh", "-c", "git init -q -b topic && git add ?.txt && git commit -qm first"); status != 0 {
		t.Fatal(errs)
	}
	u.write("a.txt", "new a\n")
	u.write("b.txt", "new b\n")
	term := u.terminal("tted", "a.txt").shows("on topic")
	try := func(name string) {
		term.shows("~  1 new " + name).press(showChange).shows("-  1 old " + name).shows("on disk")
		term.press(revertChange).shows("reverted").shows("   1 old " + name)
		term.press(undo).shows("~  1 new " + name)
	}
	try("a")
	term.press(open + "b.txt\r")
	try("b")
}
