package host

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/net/client"
)

// The files in testdata are what a host and a guest stored in version 1 of each
// format, up to a kill of both. They never change. The keys guard nothing.
func TestVersion1Opens(t *testing.T) {
	t.Parallel()
	h, user := newFileHost(t, "ONE\r\ntwo\r\né\r\nsaved\r\n"), newUser(t)
	testkit.Check(h.Close())
	spool := filepath.Base(testkit.Must(filepath.Glob("testdata/*v1.spool"))[0])
	for from, to := range map[string]string{
		"v1.journal": h.place().Journal(), "v1.access.json": h.project.sharing.accessPath(), "v1.host.key": h.dirs.Config("key"),
		"v1.guest.key": filepath.Join(user.ConfigDir, "key"), spool: filepath.Join(user.StateDir, "spool", spool),
	} {
		testkit.Check(home.WriteFile(to, testkit.Must(os.ReadFile(filepath.Join("testdata", from)))))
	}
	h.start()
	g := testkit.Must(tryJoin(t, h.addr, user)) // by a key that was let in
	testkit.Check(g.SendLeftovers(context.Background()))
	if testkit.Check(g.save()); h.file() != "ONE\r\ntwo\r\né\r\nsaved\r\nunsaved unsent" {
		t.Errorf("saved %q; heard %s", h.file(), g.notices)
	}
	viewer := testkit.Must(tryJoin(t, h.addr+"/"+string(testkit.Must(os.ReadFile("testdata/v1.invite"))), newUser(t)))
	if role := viewer.Status().Role; role != client.Viewer {
		t.Errorf("the invite gave role %d", role)
	}
}

// FuzzRecover damages the records themselves, behind sound checksums.
func FuzzRecover(f *testing.F) {
	f.Add(uint(0), []byte{})
	f.Add(uint(300), []byte{0xFF, 0})
	stored := testkit.Must(os.ReadFile("testdata/v1.journal"))
	f.Fuzz(func(t *testing.T, at uint, patch []byte) {
		dir := t.TempDir()
		path, opts := filepath.Join(dir, "a.txt"), Options{StateDir: dir}
		testkit.Check(os.WriteFile(path, []byte("ONE\r\n"), 0o644))
		h := testkit.Must(Open(path, opts))
		testkit.Check(h.Close())
		testkit.Check(os.WriteFile(h.project.onLink.doc.Status().Place.Journal(), patched(stored, int(at%uint(len(stored))), patch), 0o600))
		h = testkit.Must(Open(path, opts))
		defer h.Close()
		s := testkit.Must(client.Attach(h.OwnerDoor(), client.Options{StateDir: dir}))
		defer s.Discard()
		(&guest{Session: s, tb: t}).add("x").sync()
	})
}

// patched overwrites payload bytes of a journal, and mends its checksums.
func patched(journal []byte, at int, patch []byte) []byte {
	const header = 13
	out, order, table := slices.Clone(journal), binary.LittleEndian, crc32.MakeTable(crc32.Castagnoli)
	for start := len("tted journal 1\n"); start < len(out); {
		payload := out[start+header:][:order.Uint32(out[start+1:])]
		if at -= len(payload); at < 0 && at >= -len(payload) {
			copy(payload[len(payload)+at:], patch)
		}
		order.PutUint32(out[start+5:], crc32.Checksum(payload, table))
		order.PutUint32(out[start+9:], crc32.Checksum(out[start:start+9], table))
		start += header + len(payload)
	}
	return out
}
