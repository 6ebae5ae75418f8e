// Package pipe owns the protocol of --pipe: one JSON request a line, and one
// reply to each. docs/scripting.md describes it.
package pipe

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"tted/buffer"
	"tted/ttf"
)

// Project is what a host shares with a script.
type Project interface {
	Site() ttf.Site
	// Current returns the file that requests mean, or nil if there is none yet.
	Current() Site
	// Open syncs, and then makes a file the current one. If it is refused, nothing changes.
	Open(path string) error
	Files() ([]string, error)
}

// Site is the copy that a script edits. Others' edits reach it only in Settle.
type Site interface {
	Text() *buffer.Buffer
	Do(op ttf.Op, was buffer.Selection, join bool) error
	// TakeBack undoes or redoes a step, if there is one. It calls waiting first if that takes the host.
	TakeBack(redo bool, waiting func()) (found bool, err error)
	// Settle syncs, and then saves if asked to.
	Settle(save bool) error
	// Flush makes the edits so far survive a kill.
	Flush()
}

type reply struct {
	OK     bool           `json:"ok"`
	Error  string         `json:"error,omitempty"`
	Site   *ttf.Site      `json:"site,omitempty"`
	Length *buffer.Offset `json:"length,omitempty"`
	Text   *string        `json:"text,omitempty"`
	Files  []string       `json:"files,omitzero"`

	Places      []place      `json:"places,omitzero"`
	Diagnostics []diagnostic `json:"diagnostics,omitzero"`
	Cut         bool         `json:"cut,omitempty"`

	Changes []Change `json:"changes,omitzero"`
	Kept    []Kept   `json:"kept,omitempty"`

	Count   *int `json:"count,omitempty"`
	Skipped int  `json:"skipped,omitempty"`
}

// maxLine holds the largest edit with each byte escaped in two.
const maxLine = 2*64<<20 + 1<<10

var errTooLong = fmt.Errorf("the request is over the limit of %d MiB; make the edit in parts", maxLine>>20)

// keeping lets no reply out before the edit that it answers is safe.
type keeping struct {
	project Project
	out     io.Writer
}

func (k keeping) Write(p []byte) (int, error) {
	if site := k.project.Current(); site != nil {
		site.Flush()
	}
	return k.out.Write(p)
}

// Serve answers requests until the input ends.
func Serve(project Project, input io.Reader, output io.Writer) error {
	in, out := bufio.NewReaderSize(input, 1<<16), bufio.NewWriter(keeping{project, output})
	replies := json.NewEncoder(out)
	replies.SetEscapeHTML(false)
	answer := reply{OK: true, Site: new(project.Site()), Length: length(project)}
	for {
		if err := replies.Encode(answer); err != nil {
			return err
		}
		// Replies wait only while a whole request is at hand.
		if next, _ := in.Peek(in.Buffered()); bytes.IndexByte(next, '\n') < 0 {
			if err := out.Flush(); err != nil {
				return err
			}
		}
		line, err := readLine(in, maxLine)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err == nil:
			answer, err = handle(project, line, func() { _ = out.Flush() }) // out keeps its error
		case !errors.Is(err, errTooLong):
			return err
		}
		answer.OK = err == nil
		if err != nil {
			answer = reply{Error: err.Error()}
		}
	}
}

func length(project Project) *buffer.Offset {
	if site := project.Current(); site != nil {
		return new(site.Text().Len())
	}
	return new(buffer.Offset)
}

// readLine takes a last line that has no end. It skips one that is too long.
func readLine(in *bufio.Reader, limit int) (line []byte, err error) {
	size := 0
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var part []byte
		part, err = in.ReadSlice('\n')
		size += len(part)
		if size <= limit {
			line = append(line, part...)
		}
	}
	switch {
	case err != nil && (size == 0 || !errors.Is(err, io.EOF)):
		return nil, err
	case size > limit:
		return nil, errTooLong
	}
	return line, nil
}
