package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/term"
)

// input is standard input, read as a text to edit. While a command is slow it
// shows how much has come, and Ctrl+C ends it early. Once it has ended, the
// terminal and Ctrl+C are as they were.
type input struct {
	r    *io.PipeReader
	size atomic.Int64
	stop func()
	cut  bool // Ctrl+C cut the input short. Read this field only after stop.
}

// readInput starts reading. It calls then once the input has ended.
func readInput(screen io.Writer, then func()) *input {
	r, w := io.Pipe()
	in := &input{r: r}
	interrupt, ended := make(chan os.Signal, 1), make(chan struct{})
	var watching sync.WaitGroup
	if term.IsTerminal(os.Stdin.Fd()) { // a read that was given up would take the editor's keys
		fmt.Fprintln(screen, "tted: reading standard input; type the text, and end it with", endOfInput)
	} else {
		signal.Notify(interrupt, os.Interrupt)
		watching.Go(func() {
			in.cut = in.watch(screen, interrupt, ended)
			_ = w.Close()
		})
	}
	source := os.Stdin
	go func() { // This goroutine ends with the process at the latest.
		_, err := io.Copy(w, source)
		_ = w.CloseWithError(err)
	}()
	in.stop = sync.OnceFunc(func() {
		signal.Stop(interrupt)
		close(ended)
		watching.Wait()
		_ = r.Close()
		then()
	})
	return in
}

func (in *input) Read(p []byte) (int, error) {
	n, err := in.r.Read(p)
	in.size.Add(int64(n))
	if err != nil {
		in.stop()
	}
	return n, err
}

// watch shows progress until the input ends, and reports whether Ctrl+C ended it.
func (in *input) watch(screen io.Writer, interrupt <-chan os.Signal, ended <-chan struct{}) bool {
	tick := time.NewTicker(300 * time.Millisecond)
	defer tick.Stop()
	shown := int64(-1)
	defer func() {
		if shown > 0 {
			fmt.Fprint(screen, "\r\x1b[K")
		}
	}()
	for {
		select {
		case <-interrupt:
			return true
		case <-ended: // perhaps because the same Ctrl+C reached the command
			return len(interrupt) > 0
		case <-tick.C:
		}
		if shown < 0 {
			fmt.Fprintln(screen, "tted: waiting for standard input to end; Ctrl+C edits what has come")
			shown = 0
		}
		// Until something comes, the line may hold the command's own prompt.
		if size := in.size.Load(); size > shown {
			fmt.Fprintf(screen, "\rtted: %s so far", plural(int(size), "byte"))
			shown = size
		}
	}
}

// hasInput reports whether standard input has, or may yet have, something to
// read. It reads nothing, which would be taken from a loop that runs the editor.
func hasInput() bool {
	info, err := os.Stdin.Stat()
	switch {
	case err != nil || info.Mode()&fs.ModeDevice != 0:
		return false
	case info.Mode().IsRegular():
		at, _ := os.Stdin.Seek(0, io.SeekCurrent)
		return at < info.Size()
	}
	return !drained(os.Stdin)
}
