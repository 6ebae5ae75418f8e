package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"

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

// showPreview draws the start of the named file, if that is large, on the alternate screen.
func (c console) showPreview(call call, user settings) {
	if len(call.files) != 1 || call.line > 1 {
		return
	}
	start := startOf(call.files[0], call.encoding)
	if start == nil {
		return
	}
	t := c.terminal()
	c.startup.Preview(t.Size.Height, func() { editor.Preview(filepath.Base(call.files[0]), start, user.editor, t) })
}
