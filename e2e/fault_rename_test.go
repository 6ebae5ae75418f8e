//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path"
	"strings"
	"time"

	"tted/net/client"
)

// The faults in this file give files new names. No name is used twice.

// renameAsGuest renames a file through tted. The kill comes as the new name appears.
func (f *trial) renameAsGuest(x fault) {
	v := f.visit(x.file)
	defer v.leave()
	v.save()
	time.Sleep(x.pause)
	onRename := func() {}
	if x.thenKill {
		onRename = func() {
			f.killHost()
			f.startHost()
		}
	}
	// The host refuses for a while after a full disk, and while another program writes.
	v.await(func() error { return f.tryRename(v, x, onRename) })
	v.awaitNames()
	f.checkNames()
}

// tryRename asks for one rename, and returns the host's refusal, if any. It calls
// onRename as soon as the file has moved.
func (f *trial) tryRename(v *visit, x fault, onRename func()) error {
	f.names.changing.Lock()
	defer f.names.changing.Unlock()
	from, s := f.names.of(x.file), v.files[x.file]
	to := path.Join(path.Dir(from), fmt.Sprintf("%c-%08x.txt", path.Base(from)[0], x.r.Uint32()))
	f.evidence.note("the visitor renames %s to %s", from, to)
	v.link.Rename(s, to)
	// This loop hardly sleeps, as the moment to catch is short.
	for deadline := time.Now().Add(patience); s.Status().Path != to; time.Sleep(50 * time.Microsecond) {
		if _, err := os.Stat(f.pathOf(to)); err == nil {
			break
		}
		if err := renameRefusal(v.poll().Notices); err != nil {
			return err
		}
		if time.Now().After(deadline) {
			f.t.Fatalf("the rename of %s got no answer", from)
		}
	}
	f.names.set(x.file, to)
	onRename()
	return nil
}

func renameRefusal(notices []client.Notice) error {
	for _, notice := range notices {
		if strings.Contains(notice.Text, "cannot rename") {
			return fmt.Errorf("the host says: %s", notice.Text)
		}
	}
	return nil
}

func (f *trial) gitMoveFile(x fault) {
	from := f.names.of(x.file)
	to := path.Join(path.Dir(from), fmt.Sprintf("%c-%08x.txt", path.Base(from)[0], x.r.Uint32()))
	f.gitMove(x, x.file, from, to)
}

// gitMoveFolder moves the folder that holds the last file.
func (f *trial) gitMoveFolder(x fault) {
	file := fileID(len(f.names.ids()) - 1)
	f.gitMove(x, file, path.Dir(f.names.of(file)), fmt.Sprintf("sub-%08x", x.r.Uint32()))
}

// gitMove moves an open file, or its folder, while the guests type and save. The host
// has seen the file's latest version, so it can be sure of the move, and must follow it.
func (f *trial) gitMove(x fault, file fileID, from, to string) {
	v := f.visit(file)
	defer v.leave()
	v.save()
	f.git("add", "--all", "--intent-to-add")
	f.names.changing.Lock()
	f.git("mv", from, to)
	f.names.set(file, to+strings.TrimPrefix(f.names.of(file), from))
	f.names.changing.Unlock()
	if x.thenKill {
		f.restartHost(x)
	}
	v.awaitNames()
	v.save()
	f.checkNames()
}
