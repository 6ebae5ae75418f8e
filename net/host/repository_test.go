package host

import (
	"testing"

	"tted/internal/testkit"
)

func (e *folderHost) git(args ...string) string { return testkit.Git(e.tb, e.dir, args...) }

func (e *folderHost) commit() {
	e.git("add", "-A")
	e.git("commit", "-m", "more")
}

func newRepository(tb testing.TB, files ...string) *folderHost {
	e := unopened(tb, files...)
	e.git("init")
	e.commit()
	e.open()
	return e
}
