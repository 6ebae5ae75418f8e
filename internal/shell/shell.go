// Package shell owns running a command line that the user of this machine typed.
// No text from a file or a peer may be made part of one.
package shell

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

// maxComplaint is how much of a command's standard error is kept, in bytes.
const maxComplaint = 1 << 10

// ErrTooLong stops a command whose output is over the limit.
var ErrTooLong = errors.New("its output is too long")

// Pipe runs a command line on some input, away from the terminal, and returns at
// most limit bytes of output. When ctx ends, so do the command and its children.
func Pipe(ctx context.Context, line string, input io.Reader, limit int) ([]byte, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	out, complaint := &head{limit: limit, over: func() { stop(ErrTooLong) }}, &head{limit: maxComplaint, over: func() {}}
	cmd := command(ctx, line)
	defer cmd.group.close()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = input, out, complaint
	cmd.WaitDelay = time.Second // Do not wait longer for a child that keeps the pipes open.
	err := cmd.Run()
	switch said := strings.Join(strings.Fields(complaint.kept.String()), " "); {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, exec.ErrWaitDelay):
		return nil, errors.Join(errors.New("it left a program running that holds its output"), cmd.Cancel())
	case err != nil && said != "":
		return nil, fmt.Errorf("%s (%w)", said, err)
	}
	return out.kept.Bytes(), err
}

// head keeps the start of what is written to it.
type head struct {
	kept  bytes.Buffer
	limit int
	over  func()
}

func (h *head) Write(p []byte) (int, error) {
	room := h.limit - h.kept.Len()
	h.kept.Write(p[:min(len(p), room)])
	if len(p) > room {
		h.over()
	}
	return len(p), nil
}
