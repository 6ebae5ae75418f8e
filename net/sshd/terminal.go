package sshd

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"tted/internal/text/safe"
)

// The largest window that is drawn. A frame's memory goes with its cells.
const maxWidth, maxHeight = 500, 200

// resizeGap holds back a flood of resizes, and no dragging of a window.
const resizeGap = time.Millisecond

// capped takes 0, which a client with no terminal sends, for the usual size.
func capped(width, height uint32) Size {
	return Size{int(min(cmp.Or(width, 80), maxWidth)), int(min(cmp.Or(height, 24), maxHeight))}
}

// passed is the variables that a guest may set. They only choose colours, a charset and a keymap.
var passed = []string{"COLORTERM", "NO_COLOR", "LANG", "LC_CTYPE", "LC_ALL", "TTED_KEYMAP"}

// emailVariable may also be set, to the guest's address. maxEmail is longer than any valid one.
const (
	emailVariable = "TTED_EMAIL"
	maxEmail      = 512
)

// terminalRequests reads a session's requests, and grants only those that
// describe a terminal. The library's own reader would also grant an agent, and
// keep any number of variables.
type terminalRequests struct {
	requests <-chan *gossh.Request
	term     string
	env      map[string]string
	size     Size // zero until there is a terminal
}

var (
	errOnlyEditor = errors.New("this server offers only the editor; run ssh with no command, from a terminal")
	errDumb       = errors.New("the editor needs a terminal that can move its cursor, and TERM is dumb; run ssh in another")
)

// start reads up to the request that starts the session.
func (t *terminalRequests) start() (Terminal, error) {
	for r := range t.requests {
		if r.Type != "shell" && r.Type != "exec" && r.Type != "subsystem" {
			_ = r.Reply(t.describe(r), nil) // a failure ends the requests
			continue
		}
		// A command is never run. Granting it lets ssh show why, and a failing status.
		_ = r.Reply(r.Type != "subsystem", nil)
		if r.Type != "shell" || t.size == (Size{}) {
			break
		}
		if t.term == "dumb" {
			return Terminal{}, errDumb
		}
		env := []string{"TERM=" + t.term}
		for name, value := range t.env {
			env = append(env, name+"="+value)
		}
		return Terminal{Env: env, Size: t.size}, nil
	}
	return Terminal{}, errOnlyEditor
}

func (t *terminalRequests) describe(r *gossh.Request) bool {
	var variable struct{ Name, Value string }
	var window struct{ Width, Height, PixelsWide, PixelsHigh uint32 }
	var pty struct {
		Term                                  string
		Width, Height, PixelsWide, PixelsHigh uint32
		Modes                                 string
	}
	switch {
	case r.Type == "env" && gossh.Unmarshal(r.Payload, &variable) == nil && slices.Contains(passed, variable.Name):
		t.env[variable.Name] = safe.Line(variable.Value, 64)
	case r.Type == "env" && variable.Name == emailVariable:
		// The editor checks it. A cleaned value, or one cut to a valid length, would be another address.
		t.env[emailVariable] = strings.Clone(variable.Value[:min(len(variable.Value), maxEmail)])
	case r.Type == "pty-req" && gossh.Unmarshal(r.Payload, &pty) == nil:
		t.term, t.size = safe.Line(pty.Term, 64), capped(pty.Width, pty.Height)
	case r.Type == "window-change" && gossh.Unmarshal(r.Payload, &window) == nil && t.size != (Size{}):
		t.size = capped(window.Width, window.Height)
	default:
		return false
	}
	return true
}

// follow passes on resizes until the session is closed.
func (t *terminalRequests) follow(resizes chan Size) {
	for r := range t.requests {
		resized := r.Type == "window-change" && t.describe(r)
		_ = r.Reply(resized, nil)
		if resized {
			select {
			case <-resizes:
			default:
			}
			resizes <- t.size // there is one sender
			time.Sleep(resizeGap)
		}
	}
}
