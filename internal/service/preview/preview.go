// Package preview is the service that gives a few lines of a shared file, without opening it.
package preview

import (
	"context"
	"strings"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/ttf"
)

// Spec has one answer.
var Spec = call.Spec[Request, Excerpt]{Name: "preview"}

// Limits.
const (
	MaxLines   = 40
	maxColumns = 400     // A longer line is cut.
	maxFile    = 8 << 20 // A larger file is not read for a preview.
)

// Request asks for the lines around one, which counts from 1.
type Request struct {
	Path string `cbor:"1,keyasint"`
	Line int    `cbor:"2,keyasint,omitempty"`
}

// Excerpt is some lines of a file or, with Note, why there are none.
type Excerpt struct {
	First int      `cbor:"1,keyasint"` // This is the number of the first line, from 1.
	Lines []string `cbor:"2,keyasint,omitempty"`
	Note  string   `cbor:"3,keyasint,omitempty"`
}

// Service answers from the live text of a file that is open, and otherwise from the disk.
func Service(files service.Reader) service.Service {
	policy := service.Policy{Calls: "previews", PerLink: 8, PerHost: 32}
	return service.New(Spec, policy, func(_ context.Context, c service.Call[Request, Excerpt]) error {
		file, err := files.ReadText(c.Args.Path, c.Caller().Role, maxFile)
		if err != nil {
			c.Answer(Excerpt{Note: c.Redact(err)})
			return nil
		}
		c.Answer(Around(file.Text, c.Args.Line))
		return nil
	})
}

// Around returns up to MaxLines lines of a text, with the given one near their middle.
func Around(text *buffer.Buffer, line int) Excerpt {
	first := max(min(max(line, 1), text.Lines())-1-MaxLines/2, 0)
	excerpt := Excerpt{First: first + 1}
	for i := first; i < min(first+MaxLines, text.Lines()); i++ {
		start := text.LineStart(i)
		part := text.Slice(start, min(text.LineEnd(i), start+maxColumns))
		if strings.Contains(part, "\x00") {
			return Excerpt{Note: "it is a binary file"}
		}
		excerpt.Lines = append(excerpt.Lines, ttf.Plain(part))
	}
	return excerpt
}
