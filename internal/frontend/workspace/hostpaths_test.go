package workspace

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/testkit"
)

func TestPathsGoToAndFromTheHostThatIsCalled(t *testing.T) {
	for _, served := range []bool{false, true} {
		for named, want := range map[string]string{".": "sub/c.txt", "sub/c.txt": "c.txt", "sub/c.txt sub/d.txt": "c.txt"} {
			t.Run(fmt.Sprint(served, named), func(t *testing.T) {
				plantOddFiles(t)
				testkit.Check(os.WriteFile("sub/c.txt", nil, 0o600))
				o := ownAll(t, served, strings.Fields(named)...)
				file := o.visit("sub/c.txt")[0]
				path, ok := session.HostPath(o, file)
				if !ok || path != want {
					t.Errorf("the host's path is %q, %v", path, ok)
				}
				if back, ok := session.OpenPath(o, path); !ok || back != "sub/c.txt" {
					t.Errorf("the path to open is %q, %v", back, ok)
				}
				if path, ok := session.HostPath(o, o.visit(".env")[0]); ok {
					t.Errorf("a private file is %q at the host", path)
				}

				insert(file, "typed")
				var answered, ended bool
				request := edits.Undo.Request(edits.UndoRequest{}, func(edits.UndoAnswer) { answered = true }, func(error) { ended = true })
				request.AfterEdits = true
				o.Call(request)
				o.await(func(session.Events) bool { return ended })
				if !answered || file.Status().Unsent > 0 {
					t.Errorf("the call was answered: %v; %d edits are unsent", answered, file.Status().Unsent)
				}
			})
		}
	}
}
