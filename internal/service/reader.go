package service

import (
	"tted/buffer"
	"tted/internal/session"
)

// Reader reads a project's files without opening them. Any goroutine may call it.
type Reader interface {
	// ReadText returns the live text of a shared file, or else that on disk. It refuses a
	// file that is not open and has more than maxSize bytes.
	ReadText(path string, role session.Role, maxSize int64) (Text, error)
}

// Text is a file as a Reader found it.
type Text struct {
	Text     *buffer.Buffer
	Encoding string // This is the name of the file's encoding. It is empty for UTF-8.
	Locked   error  // This says why the role may not change the file, or is nil.
}
