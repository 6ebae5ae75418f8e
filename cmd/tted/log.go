package main

import (
	"bytes"
	"io"
	"time"
)

// logWriter never waits, so that a reader who has stopped cannot stall the
// host. When its queue is full, lines are dropped.
type logWriter struct {
	lines chan []byte
	done  chan struct{}
}

func newLog(out io.Writer) logWriter {
	w := logWriter{make(chan []byte, 1<<10), make(chan struct{})}
	go func() {
		defer close(w.done)
		for line := range w.lines {
			_, _ = out.Write(line)
		}
	}()
	return w
}

func (w logWriter) Write(line []byte) (int, error) {
	select {
	case w.lines <- bytes.Clone(line):
	default:
	}
	return len(line), nil
}

// close must come after the last Write.
func (w logWriter) close() {
	close(w.lines)
	select {
	case <-w.done:
	case <-time.After(time.Second):
	}
}
