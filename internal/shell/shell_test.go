//go:build unix

package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

func TestPipe(t *testing.T) {
	for _, c := range []struct{ line, in, want string }{
		{"sort", "b\na\n", "a\nb\n<nil>"},
		{"cat", "$(false); `x`", "$(false); `x`<nil>"},
		{"true", strings.Repeat("unread", 1<<16), "<nil>"},
		{"echo half; echo 'bad\n thing' >&2; exit 3", "", "bad thing (exit status 3)"},
		{"yes", "", ErrTooLong.Error()},
		{"(: </dev/tty) 2>/dev/null || echo no terminal", "", "no terminal\n<nil>"},
	} {
		out, err := Pipe(t.Context(), c.line, strings.NewReader(c.in), 100)
		if got := fmt.Sprintf("%s%v", out, err); got != c.want {
			t.Errorf("%s gives %q, want %q", c.line, got, c.want)
		}
	}
}

func TestStoppingEndsTheChildren(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "held")
	testkit.Check(syscall.Mkfifo(fifo, 0o600))
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan error)
	go func() {
		_, err := Pipe(ctx, "sleep 600 >"+fifo+" & wait", strings.NewReader(""), 100)
		done <- err
	}()
	held := testkit.Must(os.Open(fifo))
	defer held.Close()
	stop()
	testkit.Must(io.ReadAll(held)) // which ends when the child does
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
}
