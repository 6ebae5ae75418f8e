// Package bridge owns --bridge: a guest that Neovim or VS Code drives, through Teamtype's
// editor protocol. docs/editors.md describes it.
//
// One goroutine owns the link and all state. Others read requests, write replies, join
// the host and write the guest's files, so that none of those holds up a key.
package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"tted/internal/disk/home"
	"tted/internal/service/changes/api"
	"tted/net/client"
)

// Options says whom to join, and for which checkout.
type Options struct {
	Target  string
	Client  client.Options
	Root    string        // Root is the absolute path of the checkout.
	Timeout time.Duration // Timeout limits the join, and each open.
	Log     func(string)  // Log receives each notice. The text is not safe to print as it is.
	Email   string        // Email is the user's address for trailers, if they have set one.
	VSCode  bool          // The editor is VS Code. See vscode.go.
}

const (
	tick      = 50 * time.Millisecond  // The loop wakes this often while anything waits for a time.
	drainTime = 200 * time.Millisecond // After a signal, edits that are still in the input are read for this long.
	leaveTime = 2 * time.Second        // The bridge waits this long for the host's last saves.
	maxOpens  = 256                    // At most this many opens may wait for the host.
)

// opening is an open that waits for the host.
type opening struct {
	request
	filePaths
	deadline time.Time
}

type bridge struct {
	opts      Options
	out       *outbox
	notifier  *notifier
	connector *connector
	sessions  *sessionSet // It is nil until the host has let us in.
	editor    *editor

	opening   []opening
	held      *request // This request waits for its file to open, and no others are read meanwhile.
	unflushed bool     // Some edits would be lost if the process were killed now.
}

// Run serves an editor until its input or the context ends. The error says if the host
// never let it in, or has not got every edit.
func Run(ctx context.Context, in io.Reader, out io.Writer, opts Options) error {
	dirs := home.Dirs{ConfigDir: opts.Client.ConfigDir, StateDir: opts.Client.StateDir}
	root, err := newRoot(opts.Root, dirs)
	if err != nil {
		return err
	}
	b := &bridge{opts: opts, out: newOutbox(out), notifier: &notifier{log: opts.Log}, connector: newConnector(opts)}
	b.editor = &editor{dirs: dirs, root: root, vscode: opts.VSCode, notifier: b.notifier, copies: newCopies(dirs), files: map[string]*file{}, cursors: newCursors()}
	defer b.out.close(leaveTime)
	done := make(chan struct{})
	defer close(done)
	b.connector.try()
	b.serve(ctx, readRequests(in, done))
	return b.leave()
}

// serve answers every request that came, and waits to hear whether the host lets us in.
func (b *bridge) serve(ctx context.Context, requests <-chan request) {
	var stop time.Time
	signal, busy := ctx.Done(), false
	for requests != nil || len(b.opening) > 0 || b.connector.trying() && b.connector.knock == "" {
		next := requests
		if b.held != nil || len(b.opening) == maxOpens || b.out.over(fullBytes) {
			next = nil
		}
		switch r, event := b.wait(next, signal, busy || signal == nil && ctx.Err() != nil); event {
		case requested:
			b.handle(r)
		case inputEnded:
			requests = nil
		case signalled:
			signal, stop = nil, time.Now().Add(drainTime)
		}
		busy = b.step()
		if !stop.IsZero() && time.Now().After(stop) {
			return
		}
	}
}

type event uint8

const (
	woken event = iota
	requested
	inputEnded
	signalled
)

// wait returns once there may be something to do. If timed is set, it returns after a tick at the
// latest.
func (b *bridge) wait(requests <-chan request, signal <-chan struct{}, timed bool) (request, event) {
	var ready <-chan struct{}
	if b.sessions != nil {
		ready = b.sessions.link.Ready()
	}
	var timer <-chan time.Time
	if timed {
		timer = time.After(tick)
	}
	select {
	case r, open := <-requests:
		if !open {
			return r, inputEnded
		}
		return r, requested
	case <-signal:
		return request{}, signalled
	case b.connector.knock = <-b.connector.knocks:
		b.notifier.setStatus(b.connector.knock)
		b.refuseOpens(b.connector.refusal())
	case j := <-b.connector.joins:
		b.joined(j)
	case w := <-b.editor.copies.done:
		b.editor.copies.finished(w, b.notifier)
	case <-ready:
	case <-b.out.drained:
	case <-timer:
	}
	return request{}, woken
}

func (b *bridge) joined(j joinResult) {
	knocked := b.connector.knock != ""
	b.connector.ended(j)
	if j.link == nil {
		b.notifier.setStatus(j.err.Error())
		if len(b.opening) > 0 {
			b.refuseOpens(b.connector.refusal())
		}
		return
	}
	b.sessions, b.editor.link = newSessionSet(j.link), j.link
	b.sendAddress(j.link)
	b.notifier.setStatus("")
	if knocked && b.editor.uri != "" {
		b.notifier.setStatus("you are in; to share, " + reload)
	}
	for _, s := range j.recovered {
		b.sessions.adopt(s).saveIn(0)
	}
	b.showNotices(j.notices)
	if j.err != nil {
		b.notifier.alert(j.err.Error())
	}
	b.restartTimeouts() // The join had a limit of its own.
	for _, o := range b.opening {
		b.sessions.request(o.path)
	}
}

func (b *bridge) sendAddress(link *client.Link) {
	if b.opts.Email == "" {
		return
	}
	link.Call(api.AddressRequest(b.opts.Email, func(err error) {
		if err != nil {
			b.opts.Log("your address is not set: " + err.Error())
		}
	}))
}

// restartTimeouts gives each waiting open its whole timeout again. They share one
// link, so a file that is arriving may hold up all of them.
func (b *bridge) restartTimeouts() {
	for i := range b.opening {
		b.opening[i].deadline = time.Now().Add(b.opts.Timeout)
	}
}

func (b *bridge) showNotices(notices []client.Notice) {
	for _, n := range notices {
		if n.Alert {
			b.notifier.alert(n.Text)
		} else if n.Caller != 0 {
			b.notifier.info(n.Text)
		}
	}
}

func (b *bridge) handle(r request) {
	var err error
	switch {
	case r.malformed != nil:
		err = r.malformed
	case b.isOpening(r.uri):
		b.held = &r
		return
	case r.method == "open":
		b.startOpen(r)
		return
	case r.method == "close":
		b.editor.close(r.uri)
	case r.method == "edit":
		err, b.unflushed = b.editor.edit(r), true
	default:
		err = b.editor.cursor(r)
	}
	b.answer(r, err)
}

func (b *bridge) answer(r request, err error) {
	if err != nil && r.id == nil {
		b.opts.Log(err.Error())
	}
	b.out.reply(r.id, err)
}

func (b *bridge) isOpening(uri string) bool {
	return slices.ContainsFunc(b.opening, func(o opening) bool { return o.uri == uri })
}

// startOpen does not wait for a knock or for a link that is down. VS Code loses what is
// typed before the reply, and Neovim takes :w from whichever buffer is in front by then.
func (b *bridge) startOpen(r request) {
	if b.editor.files[r.uri] != nil { // Neovim reloads a file without closing it.
		b.editor.close(r.uri)
	}
	at, err := b.editor.root.locate(r.uri)
	if err == nil && b.sessions == nil {
		b.editor.uri, b.editor.line = r.uri, 0
		err = b.connector.refusal()
	}
	if err != nil {
		b.refuse(r, err)
		return
	}
	b.opening = append(b.opening, opening{r, at, time.Now().Add(b.opts.Timeout)})
	if b.sessions != nil {
		b.sessions.request(at.path)
	}
}

func (b *bridge) refuse(r request, why error) {
	b.answer(r, fmt.Errorf("this file stays local: %w", why))
}

func (b *bridge) refuseOpens(why error) {
	for _, o := range b.opening {
		b.refuse(o.request, why)
	}
	b.opening = nil
}

// finishOpens answers the opens that wait for a path. The reply goes before any edit, because the
// plug-ins know a file only once they have it.
func (b *bridge) finishOpens(result client.Opened) {
	s := b.sessions.arrived(result)
	b.opening = slices.DeleteFunc(b.opening, func(o opening) bool {
		if o.path != result.Path {
			return false
		}
		err := result.Err
		if err == nil && s.status.Ended {
			err = errors.New(s.status.Offline)
		}
		if err == nil {
			err, b.unflushed = b.editor.open(o.request, o.filePaths, s), true
		}
		if err != nil {
			b.refuse(o.request, err)
		} else {
			b.answer(o.request, nil)
		}
		return true
	})
}

// step does all that is due, and reports whether anything waits for a time.
func (b *bridge) step() (busy bool) {
	if b.sessions != nil {
		busy = b.poll()
		if b.connector.progressed.Swap(false) {
			b.restartTimeouts()
		}
		b.opening = slices.DeleteFunc(b.opening, b.expired)
	}
	if r := b.held; r != nil && !b.isOpening(r.uri) {
		b.held = nil
		b.handle(*r)
		return b.step()
	}
	busy = b.notifier.expire() || busy
	if !b.out.over(busyBytes) {
		busy = b.editor.update(b.out, b.sessions) || busy
	}
	if b.unflushed && b.sessions != nil {
		b.sessions.link.Flush()
	}
	b.unflushed = false
	b.out.flush()
	return b.editor.copies.startNextWrite() || busy || len(b.opening) > 0
}

func (b *bridge) expired(o opening) bool {
	late := time.Now().After(o.deadline)
	if late {
		b.refuse(o.request, fmt.Errorf("the host has not answered: %w", gaveUp(b.opts.Timeout)))
	}
	return late
}

func (b *bridge) poll() (busy bool) {
	link := b.sessions.link
	events := link.Poll()
	b.showNotices(events.Notices)
	for _, s := range b.sessions.all {
		s.poll(b.notifier)
	}
	for _, result := range events.Opened {
		b.finishOpens(result)
	}
	for _, s := range b.sessions.all {
		s.save(len(s.files) == 0)
		busy = busy || s.owesSave() && !s.saving
	}
	status := link.Status()
	b.sessions.reconcile(status, b.editor.copies.needs)
	switch {
	case status.Ended:
		b.notifier.setStatus(status.Offline)
	case status.Offline != "":
		b.notifier.setStatus("offline, and your edits are kept: " + status.Offline)
	case b.editor.uri == "" || b.editor.files[b.editor.uri] != nil:
		b.notifier.setStatus("")
	}
	return busy
}

// leave has the host save, and brings the guest's files up to date.
func (b *bridge) leave() error {
	b.refuseOpens(errors.New("the bridge is ending"))
	b.held = nil
	if b.sessions == nil {
		if link := b.connector.close(); link != nil {
			return link.Close()
		}
		return b.connector.failure
	}
	for uri := range b.editor.files {
		b.editor.close(uri)
	}
	owed := func(s *shared) bool { return s.owesSave() && s.status.Offline == "" }
	copies := b.editor.copies
	for deadline := time.Now().Add(leaveTime); ; b.wait(nil, nil, true) {
		b.step()
		saved := !slices.ContainsFunc(b.sessions.all, owed) || time.Now().After(deadline)
		if saved && copies.writing == nil {
			return b.sessions.link.Close()
		}
	}
}
