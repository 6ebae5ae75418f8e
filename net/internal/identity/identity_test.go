package identity

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

func TestKeyIsMadeOnceAndPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tted", "key")
	var keys [8][]byte
	var makers sync.WaitGroup
	for i := range keys {
		makers.Go(func() { keys[i], _ = LoadKey(path) })
	}
	makers.Wait()
	for _, key := range keys {
		if key == nil || !bytes.Equal(key, keys[0]) {
			t.Fatal("the keys differ")
		}
	}
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
	_ = os.WriteFile(path, []byte("damaged"), 0o600)
	if _, err := LoadKey(path); err == nil {
		t.Error("a damaged key was replaced unasked")
	}
}

func TestKnownHostsVersion1(t *testing.T) {
	known := KnownHosts("testdata/v1.known_hosts")
	if known.Check("example.org:7337", Digest{1}) != nil || known.Check("example.org:733", Digest{2}) != nil {
		t.Error("a good key is refused")
	}
	if known.Check("example.org:7337", Digest{2}) == nil {
		t.Error("a changed key is taken")
	}
}

func FuzzToken(f *testing.F) {
	f.Add(NewToken(Digest{1}, make([]byte, 16)).String())
	f.Add("ae\n")
	f.Fuzz(func(t *testing.T, text string) {
		token, err := ParseToken(text)
		if err == nil && (len(token.Secret) != 16 || token.String() != text) {
			t.Errorf("%q was read as %v", text, token)
		}
	})
}
