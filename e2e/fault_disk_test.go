//go:build unix

package e2e

import (
	"errors"
	"os"
	"syscall"
	"time"

	"tted/internal/testkit"
)

// The faults in this file fill the host's disks.

func (f *trial) fillProjectDisk(x fault) { f.fillDisks(x, projectDisk) }

func (f *trial) fillStateDisk(x fault) { f.fillDisks(x, stateDisk) }

func (f *trial) fillBothDisks(x fault) { f.fillDisks(x, projectDisk, stateDisk) }

// fillDisks has a guest paste, and the visitor save and rename, while there is no room.
// The save and the rename may fail. The kill comes before there is room again.
func (f *trial) fillDisks(x fault, disks ...string) {
	f.awaitSync(f.guests...)
	v := f.visit(x.file)
	defer v.leave()
	makeRoom := f.useUpRoom(disks)
	f.paste(x.guest)
	time.Sleep(x.pause)
	f.evidence.note("a save with no room: %v", v.trySave(x.file))
	if f.servesFolder() && x.r.IntN(2) == 0 {
		f.evidence.note("a rename with no room: %v", f.tryRename(v, x, func() {}))
	}
	time.Sleep(x.pause)
	if x.thenKill {
		f.killHost()
	}
	makeRoom()
	f.evidence.note("there is room again")
	if x.thenKill {
		f.startHost()
	}
	f.awaitSync(f.guests...)
}

// useUpRoom makes the host's writes fail until makeRoom is called. Without small disks it
// limits the size of the host's files, which cannot tell one disk from the other.
func (f *trial) useUpRoom(disks []string) (makeRoom func()) {
	if !f.smallDisks {
		host := f.host.Cmd
		limitFileSize(host.Process.Pid, 0)
		return func() {
			if host.ProcessState == nil {
				liftFileSizeLimit(host.Process.Pid)
			}
		}
	}
	for _, disk := range disks {
		f.fill(f.owner.path(disk + "/filler"))
	}
	return func() {
		for _, disk := range disks {
			testkit.Check(os.Remove(f.owner.path(disk + "/filler")))
		}
	}
}

// fill writes a file until its disk is full.
func (f *trial) fill(path string) {
	filler := testkit.Must(os.Create(path))
	defer filler.Close()
	block := make([]byte, 1<<20)
	var err error
	for size := 0; err == nil && size <= smallDiskSize; size += len(block) {
		_, err = filler.Write(block)
	}
	if !errors.Is(err, syscall.ENOSPC) {
		f.t.Fatalf("%s did not fill its disk: %v", path, err)
	}
}

// smallDiskSize leaves room for the rescue files of a trial of some hundred faults.
const smallDiskSize = 32 << 20
