package bridge

import (
	"strings"
	"time"
)

const (
	// burstGap is the longest pause between a key and the echo that VS Code sends with it.
	// An edit that comes later is the user's.
	burstGap = 150 * time.Millisecond

	// editInterval lets VS Code finish one edit of ours before the next arrives. The
	// extension would apply a waiting edit ahead of a waiting key, and never say so.
	editInterval = 150 * time.Millisecond

	// typingPause is how long the user must stop typing before they are sent an edit. The
	// extension can lose a key that crosses one, and the bridge cannot make up for that.
	typingPause = 400 * time.Millisecond
)

// StartedByVSCode reports whether an environment is that of VS Code's extension host, as
// the protocol does not name the editor. VS Code's terminal does not pass these variables
// on, so a Neovim that runs there is not mistaken for it.
func StartedByVSCode(getenv func(string) string) bool {
	const host = "/extensionHostProcess"
	return strings.HasSuffix(getenv("VSCODE_ESM_ENTRYPOINT"), host) || strings.HasSuffix(getenv("VSCODE_AMD_ENTRYPOINT"), host)
}

// delayEdits gathers the edits to a file for a while, if the editor is VS Code.
func (e *editor) delayEdits(f *file, delay time.Duration) {
	if e.vscode {
		f.sendAt = time.Now().Add(delay)
	}
}
