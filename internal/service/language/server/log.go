package server

import (
	"fmt"
	"sync"
)

const maxLog = 128 << 10

// logBuffer keeps the end of what the servers have said, and of what became of them.
type logBuffer struct {
	mu   sync.Mutex
	text []byte
}

func (l *logBuffer) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = append(l.text, data[max(len(data)-maxLog, 0):]...)
	l.text = l.text[max(len(l.text)-maxLog, 0):]
	return len(data), nil
}

func (l *logBuffer) printf(format string, args ...any) { _, _ = fmt.Fprintf(l, format+"\n", args...) }

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return string(l.text)
}
