package main

import (
	"bytes"
	"io"
	"sync/atomic"
	"time"
)

const logPatience = 100 * time.Millisecond

// logWriter writes a line before the host goes on, so that a kill cannot lose the
// name of a rescue file. A reader who has stopped holds the host up only once. Until
// they catch up, lines are queued, and dropped when the queue is full.
type logWriter struct {
	lines   chan logLine
	done    chan struct{}
	stalled atomic.Bool
}

type logLine struct {
	text    []byte
	written chan struct{}
}

func newLog(out io.Writer) *logWriter {
	w := &logWriter{lines: make(chan logLine, 1<<10), done: make(chan struct{})}
	go func() {
		defer close(w.done)
		for line := range w.lines {
			_, _ = out.Write(line.text)
			close(line.written)
			if len(w.lines) == 0 {
				w.stalled.Store(false)
			}
		}
	}()
	return w
}

func (w *logWriter) Write(text []byte) (int, error) {
	line := logLine{bytes.Clone(text), make(chan struct{})}
	select {
	case w.lines <- line:
		w.await(line)
	default:
	}
	return len(text), nil
}

func (w *logWriter) await(line logLine) {
	if w.stalled.Load() {
		return
	}
	select {
	case <-line.written:
	case <-time.After(logPatience):
		w.stalled.Store(true)
	}
}

// close must come after the last Write.
func (w *logWriter) close() {
	close(w.lines)
	select {
	case <-w.done:
	case <-time.After(time.Second):
	}
}
