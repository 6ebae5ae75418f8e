package editor

import (
	"context"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/editor/internal/tty"
	"tted/ttf"
)

// Preview draws the first screen of a file that is still being read, given its start.
// The caller has entered the alternate screen, and sets Terminal.Previewed for the
// Run that follows.
func Preview(file string, start *buffer.Buffer, opts Options, t Terminal) {
	s, terminal := previewed{file: file, text: start}, tty.Terminal{Out: t.Out, Env: t.Env, Size: t.Size}
	m := newModel(loop.New(context.Background(), nil), singleFile{s}, []Session{s}, opts, t, tty.ProfileOf(terminal))
	m.UI.Say("reading the rest…")
	m.settle()
	tty.Print(terminal, m.View())
}

// previewed implements only the methods of a Session that drawing needs.
type previewed struct {
	Session
	file string
	text *buffer.Buffer
}

func (p previewed) Site() ttf.Site         { return 1 }
func (p previewed) Text() *buffer.Buffer   { return p.text }
func (p previewed) Status() Status         { return Status{File: p.file, Role: Owner} }
func (p previewed) Point(buffer.Selection) {}
