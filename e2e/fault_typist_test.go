//go:build unix

package e2e

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tted/internal/testkit/proxytest"
)

// typingPace is how much a typist does.
type typingPace int32

const (
	typingAndSaving typingPace = iota
	typingOnly
	resting // the typist only syncs
)

const (
	noFile fileID = -1
	// pasteSize is over a page, so a journal needs a new block of its disk for a paste.
	pasteSize = 4200
)

// typist is a guest who adds unique markers through a proxy, and comes back when
// it is killed. A marker is a line such as <1-23>.
type typist struct {
	*user
	id     int
	proxy  *proxytest.Proxy
	target string
	names  *fileNames
	log    *syncBuffer // its standard error, and the errors among its replies

	current atomic.Pointer[piped]
	pace    atomic.Int32 // a typingPace
	paste   atomic.Bool  // the next marker is to be a long one
	syncs   atomic.Int64 // how many syncs and saves have worked
	rests   atomic.Int64 // how many of those were made while resting

	// The rest belongs to the goroutine that types, until that ends.
	at       fileID            // the file that the pipe is in
	tried    map[string]fileID // each marker's file
	accepted []string
}

// newTypist returns a guest who has joined.
func newTypist(t *testing.T, id int, host headless, names *fileNames) *typist {
	g := &typist{user: newUser(t), id: id, names: names, log: &syncBuffer{}, tried: map[string]fileID{}}
	g.proxy = proxytest.New(t, host.lines["address"])
	g.target = g.proxy.Addr + "/" + host.token()
	eventually(t, g.join, g.stuck)
	return g
}

func (g *typist) stuck() string {
	log := g.log.String()
	return fmt.Sprintf("guest %d is stuck; its log ends:\n%s", g.id, log[max(len(log)-1000, 0):])
}

// join starts a pipe, and reports whether it got in.
func (g *typist) join() bool {
	p, in := g.pipe(g.log, g.target, "--recover", "--timeout", "5s")
	if !in {
		kill(p.Cmd)
		return false
	}
	g.current.Store(p)
	g.at = noFile
	if len(g.names.ids()) == 1 {
		g.at = 0
	}
	return true
}

// ask makes one request. If the pipe has ended, it tries once to start another.
func (g *typist) ask(format string, args ...any) reply {
	p := g.current.Load()
	answer, alive := p.ask(format, args...)
	switch {
	case !alive:
		kill(p.Cmd)
		g.at = noFile
		if !g.join() {
			time.Sleep(50 * time.Millisecond)
		}
	case !answer.OK:
		fmt.Fprintf(g.log, "%s %.60s: %s\n", timestamp(), fmt.Sprintf(format, args...), answer.Error)
	}
	return answer
}

// open moves to a file, unless a rename is under way, and reports whether it did.
func (g *typist) open(file fileID) bool {
	if !g.names.changing.TryRLock() {
		return false
	}
	defer g.names.changing.RUnlock()
	opened := g.ask(`{"op":"open","path":%q}`, g.names.of(file)).OK
	if opened {
		g.at = file
	}
	return opened
}

func (g *typist) run(ctx context.Context, r *rand.Rand) {
	for ctx.Err() == nil {
		if pace := typingPace(g.pace.Load()); pace == resting {
			g.rest()
		} else {
			g.step(r, pace)
		}
		time.Sleep(time.Duration(r.IntN(40)) * time.Millisecond)
	}
}

func (g *typist) rest() {
	if g.ask(`{"op":"sync"}`).OK {
		g.syncs.Add(1)
		g.rests.Add(1)
	}
}

// step adds one marker. It may first move to another file, and then sync or save.
func (g *typist) step(r *rand.Rand, pace typingPace) {
	if files := len(g.names.ids()); g.at == noFile || files > 1 && r.IntN(4) == 0 {
		g.open(fileID(r.IntN(files)))
	}
	if g.at == noFile || !g.insertMarker(r) || r.IntN(3) == 0 {
		return
	}
	op := "sync"
	if pace == typingAndSaving && r.IntN(4) == 0 {
		op = "save"
	}
	if g.ask(`{"op":%q}`, op).OK {
		g.syncs.Add(1)
	}
}

func (g *typist) insertMarker(r *rand.Rand) bool {
	copied := g.ask(`{"op":"text"}`)
	if !copied.OK {
		return false
	}
	marker := fmt.Sprintf("<%d-%d>", g.id, len(g.tried)+1)
	if g.paste.Swap(false) {
		marker += randomLetters(r, pasteSize)
	}
	marker += "\n"
	g.tried[marker] = g.at
	accepted := g.ask(`{"op":"insert","pos":%d,"text":%q}`, randomLineStart(r, copied.Text), marker).OK
	if accepted {
		g.accepted = append(g.accepted, marker)
	}
	return accepted
}

// savedText saves a file, and returns this guest's copy of it.
func (g *typist) savedText(t *testing.T, file fileID) string {
	t.Helper()
	var copied reply
	eventually(t, func() bool {
		if !g.open(file) || !g.ask(`{"op":"save"}`).OK {
			time.Sleep(50 * time.Millisecond)
			return false
		}
		copied = g.ask(`{"op":"text"}`)
		return copied.OK
	}, g.stuck)
	return copied.Text
}

func randomLineStart(r *rand.Rand, text string) int {
	return strings.LastIndexByte(text[:r.IntN(len(text)+1)], '\n') + 1
}

func randomLetters(r *rand.Rand, count int) string {
	letters := make([]byte, count)
	for i := range letters {
		letters[i] = byte('a' + r.IntN(26))
	}
	return string(letters)
}
