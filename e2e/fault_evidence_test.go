//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tted/internal/testkit"
)

// evidence records what a trial did. A seed does not replay its timing, so a failure
// has to be explained from this.
type evidence struct {
	timeline strings.Builder
	copies   [][]byte // what the faults read and wrote
}

func timestamp() string { return time.Now().Format("15:04:05.000") }

func (e *evidence) note(format string, args ...any) {
	fmt.Fprintln(&e.timeline, timestamp(), fmt.Sprintf(format, args...))
}

func (e *evidence) noteCopy(what string, data []byte) {
	e.note("%s: copy-%d", what, len(e.copies))
	e.copies = append(e.copies, data)
}

// logs returns what the host and the guests have said so far, by the name of each log.
func (f *trial) logs() map[string]string {
	logs := map[string]string{}
	for start, log := range f.hostLogs {
		logs[fmt.Sprintf("host-%d.log", start)] = log.String()
	}
	for _, g := range f.guests {
		logs[fmt.Sprintf("guest-%d.log", g.id)] = g.log.String()
	}
	return logs
}

// keepEvidence leaves a folder that explains a failure.
func (f *trial) keepEvidence() {
	if !f.t.Failed() {
		return
	}
	dir := testkit.Must(os.MkdirTemp("", "tted-faults"))
	f.t.Logf("the timeline, logs, homes and copies are in %s", dir)
	files := f.logs()
	files["timeline"] = f.evidence.timeline.String()
	for i, data := range f.evidence.copies {
		files[fmt.Sprint("copy-", i)] = string(data)
	}
	for name, text := range files {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	homes := map[string]*user{"host": f.owner}
	for _, g := range f.guests {
		homes[fmt.Sprint("guest-", g.id)] = g.user
	}
	for name, u := range homes {
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(u.home)); err != nil {
			f.t.Logf("not all of %s's home was kept: %v", name, err)
		}
	}
}
