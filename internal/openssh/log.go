package openssh

import (
	"bytes"
	"strings"
	"sync"

	"tted/internal/text/safe"
)

const (
	maxLine       = 300 // The rest of a longer line is dropped.
	maxComplaints = 32  // Earlier ones are dropped.
)

// Log takes what ssh prints at the log level DEBUG1, and keeps the last lines that are
// not for debugging. Every line is made safe to print.
type Log struct {
	OnLine func(string) // OnLine, if set, hears every line.

	partial []byte

	mu         sync.Mutex
	complaints []string
	loggedIn   bool
}

func (l *Log) Write(data []byte) (int, error) {
	for part := range bytes.Lines(data) {
		l.partial = append(l.partial, part[:min(len(part), maxLine-len(l.partial))]...)
		if part[len(part)-1] == '\n' {
			l.add(strings.TrimSpace(safe.Line(string(l.partial), maxLine)))
			l.partial = l.partial[:0]
		}
	}
	return len(data), nil
}

func (l *Log) add(line string) {
	if l.OnLine != nil {
		l.OnLine(line)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case IsLoggedIn(line):
		l.loggedIn = true
		l.complaints = nil // A banner, or a way of logging in that failed, explains nothing later.
	case line != "" && !isRoutine(line):
		l.complaints = append(l.complaints[max(len(l.complaints)+1-maxComplaints, 0):], line)
	}
}

// Complaints returns the lines that may explain a failure, oldest first.
func (l *Log) Complaints() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return append([]string(nil), l.complaints...)
}

// LoggedIn reports whether ssh has logged in.
func (l *Log) LoggedIn() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.loggedIn
}

// IsLoggedIn reports whether a line of the log says that the login is over, or that
// ssh uses a ControlMaster's.
func IsLoggedIn(line string) bool {
	return line == "debug1: Entering interactive session." || strings.HasPrefix(line, "debug1: mux_client_request_stdio_fwd: master session id")
}

func isRoutine(line string) bool {
	for _, start := range []string{"debug", "OpenSSH_", "Authenticated ", "Transferred: ", "Bytes per second", "Warning: Permanently", "Killed by signal"} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	return false
}
