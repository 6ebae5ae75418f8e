package main

import (
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"tted/buffer"
	"tted/editor"
	"tted/internal/disk/textfile"
)

const (
	// previewFrom is the size, in bytes, from which a file's start shows while the rest is read.
	previewFrom = 8 << 20
	// previewSize is how many bytes of that start are read.
	previewSize = 64 << 10
)

// preview is a large file's first screen. The terminal is raw meanwhile, so that keys
// wait for the editor as they were typed. A nil preview has ended.
type preview struct {
	screen  console
	cooked  *term.State
	signals chan os.Signal
	ended   sync.Once
}

// startOf reads the start of a large file, or returns nil. It adds empty lines, so that the line
// numbers are about as wide as they will be for the whole file.
func startOf(path, encoding string) *buffer.Buffer {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < previewFrom || info.Size() > textfile.MaxSize {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	start, err := textfile.ReadFrom(io.LimitReader(f, previewSize), encoding)
	if err != nil {
		return nil
	}
	lines := 1
	for int64(lines) <= int64(start.Text.Lines()-1)*info.Size()/previewSize/10 && lines < 1e6 {
		lines *= 10
	}
	return buffer.New(start.Text.String() + strings.Repeat("\n", lines-1))
}

func (c console) showPreview(call call, user settings) *preview {
	if len(call.files) != 1 || call.line > 1 {
		return nil
	}
	start := startOf(call.files[0], call.encoding)
	if start == nil {
		return nil
	}
	cooked, err := term.MakeRaw(c.in.Fd())
	if err != nil {
		return nil
	}
	p := &preview{screen: c, cooked: cooked, signals: make(chan os.Signal, 1)}
	signal.Notify(p.signals, syscall.SIGTERM, os.Interrupt)
	go func() {
		if _, signalled := <-p.signals; signalled {
			p.end(true)
			os.Exit(1)
		}
	}()
	_, _ = io.WriteString(c.out, ansi.SetModeAltScreenSaveCursor)
	editor.Preview(filepath.Base(call.files[0]), start, user.editor, c.terminal())
	return p
}

// end restores the terminal's mode. It leaves the alternate screen only if leave is set, as an
// editor may take that over. It reports whether the preview was showing.
func (p *preview) end(leave bool) (showing bool) {
	if p == nil {
		return false
	}
	p.ended.Do(func() {
		signal.Stop(p.signals)
		close(p.signals)
		if leave {
			// The keys were meant for the text, not for a question or the shell.
			dropKeys(p.screen.in)
			_, _ = io.WriteString(p.screen.out, ansi.ResetModeAltScreenSaveCursor+ansi.ShowCursor)
		}
		_ = term.Restore(p.screen.in.Fd(), p.cooked)
		showing = true
	})
	return showing
}
