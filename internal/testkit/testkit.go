// Package testkit owns the helpers that several packages' tests share.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Check panics on an error. Unlike Fatal, it may be called from any goroutine.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}

// Must is Check for a call that also has a result.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// GoSource returns Go's net/http/server.go, repeated or cut to a size.
func GoSource(size int) string {
	root := strings.TrimSpace(string(Must(exec.Command("go", "env", "GOROOT").Output())))
	text := string(Must(os.ReadFile(filepath.Join(root, "src/net/http/server.go"))))
	return strings.Repeat(text, size/len(text)+1)[:size]
}

// WantError ends a test unless err has some text in it.
func WantError(tb testing.TB, err error, want string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		tb.Fatalf("got %v, want an error with %q", err, want)
	}
}

// Git runs git in a folder, without the user's settings for an author. It skips
// the test if git is not installed.
func Git(tb testing.TB, dir string, args ...string) string {
	tb.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		tb.Skip("git is not installed")
	}
	options := []string{"-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgSign=false", "-c", "init.defaultBranch=main"}
	cmd := exec.Command("git", append(options, args...)...)
	var complaint strings.Builder
	cmd.Dir, cmd.Stderr = dir, &complaint
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("git %s: %v: %s", args, err, &complaint)
	}
	return string(out)
}
