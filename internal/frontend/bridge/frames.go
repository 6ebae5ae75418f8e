package bridge

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

const (
	maxMessage = 128 << 20 // The largest edit fits, even if each byte is escaped as two.
	maxHeader  = 4 << 10   // This limits one header line.
)

// lengthHeader may follow the remains of a message that was skipped. JSON has no
// line break inside a string, so no text that is being edited looks like one.
var lengthHeader = regexp.MustCompile(`(?i)content-length:([^\r\n:]*)\r?\n$`)

// frames cuts a stream into the bodies of its messages.
type frames struct {
	in    *bufio.Reader
	limit int
	lost  bool // An error was reported, and input is skipped until the next Content-Length.
}

func newFrames(in io.Reader, limit int) *frames {
	return &frames{in: bufio.NewReaderSize(in, maxHeader), limit: limit}
}

// next returns a body. After a *rpcError it can go on, with the next message that it finds.
func (f *frames) next() ([]byte, error) {
	length, started := -1, false
	for {
		line, err := f.line()
		if err != nil {
			return nil, err
		}
		blank := len(bytes.TrimSpace(line)) == 0
		switch match := lengthHeader.FindSubmatch(line); {
		case match != nil:
			length, err = f.length(string(bytes.TrimSpace(match[1])))
			f.lost = err != nil
			if err != nil {
				return nil, err
			}
		case blank && length >= 0:
			return f.body(length)
		case f.lost:
		case blank && started || !blank && !isHeader(line):
			f.lost = true
			return nil, &rpcError{parseError, "a message has no Content-Length header; send one, then an empty line, then the JSON"}
		}
		started = started || !blank
	}
}

func isHeader(line []byte) bool {
	name, _, found := bytes.Cut(line, []byte(":"))
	return found && !bytes.ContainsAny(name, `{[" `)
}

// line returns the next line or, if that is very long, its end.
func (f *frames) line() (line []byte, err error) {
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var part []byte
		part, err = f.in.ReadSlice('\n')
		line = append(line[max(len(line)-maxHeader, 0):], part...)
	}
	return line, err
}

func (f *frames) length(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, &rpcError{parseError, "a Content-Length is not a number; give the message's size in bytes"}
	case n > uint64(f.limit):
		return 0, &rpcError{invalidRequest, fmt.Sprintf("a message is over the limit of %d MiB; use tted itself for so much text", f.limit>>20)}
	}
	return int(n), nil
}

// body reads a message's body. It allocates as the bytes arrive, and does not trust the header's
// length.
func (f *frames) body(length int) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(f.in, int64(length)))
	if err == nil && len(body) < length {
		return nil, &rpcError{parseError, "the input ends inside a message; check its Content-Length"}
	}
	return body, err
}
