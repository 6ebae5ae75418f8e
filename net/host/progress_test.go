package host

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
)

// leaveWork leaves an unsaved edit on each of some new files of a folder.
func leaveWork(t *testing.T, dir string, opts Options, names ...string) {
	for _, name := range names {
		path := filepath.Join(dir, name)
		testkit.Check(os.WriteFile(path, []byte(strings.Repeat("a line\n", 1<<15)), 0o600))
		h := testkit.Must(Open(path, opts))
		link := testkit.Must(client.ConnectDoor(h.OwnerDoor(), client.Options{ConfigDir: opts.ConfigDir, StateDir: opts.StateDir}))
		s := link.Only()
		work := s.Text().Plan(s.Site(), buffer.Change{Text: "work"})
		testkit.Check(s.Do(work, buffer.Selection{}, false))
		testkit.Must(s.Sync(t.Context()))
		testkit.Check(link.Close())
		testkit.Check(h.Close())
	}
}

func TestRecoveryReportsItsProgress(t *testing.T) {
	t.Parallel()
	oneFile := []string{"reading the unsaved work on a.txt", "recovering a.txt"}
	for name, c := range map[string]struct {
		files []string
		open  func(string, Options) (*Host, error)
		path  string
		want  []string // Each of these steps is reported as partly done.
	}{
		"a file":           {[]string{"a.txt"}, Open, "a.txt", oneFile},
		"one in a folder":  {[]string{"a.txt"}, OpenFolder, ".", oneFile},
		"many in a folder": {[]string{"a.txt", "b.txt"}, OpenFolder, ".", []string{"reading the unsaved work: file 2 of 2", "recovering the unsaved work: file 2 of 2"}},
	} {
		t.Run(name, func(t *testing.T) {
			dir, opts := t.TempDir(), Options{ConfigDir: t.TempDir(), StateDir: t.TempDir()}
			leaveWork(t, dir, opts, c.files...)
			var mu sync.Mutex
			var got []string
			opts.OnProgress = func(doing string, done, total int) {
				mu.Lock()
				defer mu.Unlock()
				if 0 < done && done < total && !slices.Contains(got, doing) {
					got = append(got, doing)
				}
			}
			testkit.Check(testkit.Must(c.open(filepath.Join(dir, c.path), opts)).Close())
			if !slices.Equal(got, c.want) {
				t.Errorf("the steps were %q, want %q", got, c.want)
			}
		})
	}
}
