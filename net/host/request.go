package host

import (
	"errors"
	"fmt"
	"path/filepath"

	"tted/internal/textfile"
	"tted/net/internal/wire"
)

const maxRequests = 4 * wire.MaxPeople // waiting; more are refused

// request is one that waits for the disk's goroutine.
type request struct {
	wire.Request
	from *peer
}

// onRequest answers at once, or has the disk's goroutine do so.
func (h *Host) onRequest(p *peer, r wire.Request) {
	var refusal string
	switch {
	case r.Clashed > 0 && p.Role >= wire.Editor:
		text := fmt.Sprintf("an edit by %s is in a clash with a change on disk at line %d; their line stays", p.Name, r.Clashed)
		h.notify(wire.Notice{Text: text}, func(other *peer) bool { return other != p })
	case !r.Save && r.Clash == 0 && r.Encoding == "":
	case p.Role < wire.Editor:
		refusal = "you can only view this file; ask the host for the edit invite"
	case p.Role < wire.Owner && (r.Force || r.Path != ""):
		refusal = "only the host can do that"
	case len(h.disk.requests) >= maxRequests:
		refusal = "too many saves are waiting; try again"
	default:
		h.disk.requests = append(h.disk.requests, request{r, p})
		h.disk.wake.raise()
		return
	}
	h.queue(p, wire.Message{Reply: &wire.Reply{ID: r.ID, Error: refusal}})
}

// runRequests answers those that are waiting. Alike saves share one write.
func (h *Host) runRequests() {
	h.mu.Lock()
	requests := h.disk.requests
	h.disk.requests = nil
	h.mu.Unlock()
	var last wire.Request
	var err error
	for i, r := range requests {
		last.ID = r.ID
		repeat := i > 0 && r.Save && last == r.Request
		last = r.Request
		if !repeat {
			err = h.carryOut(r)
		}
		h.mu.Lock()
		if err == nil && r.Save && !repeat {
			notice := wire.Notice{Text: fmt.Sprintf("%s saved %s", r.from.Name, h.name()), Topic: wire.TopicSave}
			h.notify(notice, func(p *peer) bool { return p != r.from })
		}
		h.queue(r.from, wire.Message{Reply: h.replyTo(r, err)})
		h.mu.Unlock()
	}
}

func (h *Host) carryOut(r request) error {
	switch {
	case r.Save:
		return h.save(r.Request)
	case r.Clash != 0:
		h.mu.Lock()
		who := r.from.Name
		h.mu.Unlock()
		return h.settle(who, r.Clash, r.Pick)
	}
	if err := h.reopen(r.Encoding); err != nil {
		return fmt.Errorf("cannot reopen %s: %w", h.name(), textfile.Cause(err))
	}
	return nil
}

func (h *Host) replyTo(r request, err error) *wire.Reply {
	reply := &wire.Reply{ID: r.ID, Done: err == nil}
	switch {
	case err == nil:
	case !r.Save:
		reply.Error = err.Error()
	default:
		reply.Error = h.saveError(r.Path, err).Error()
		_, reply.TryUTF8 = errors.AsType[*textfile.UnencodableError](err)
		reply.TryOver = errors.Is(err, errClash)
		reply.TryForce = r.from.Role == wire.Owner &&
			(errors.Is(err, textfile.ErrReadOnly) || errors.Is(err, errExists) || errors.Is(err, errUnread))
	}
	return reply
}

// saveError leaves out the file's folder, which is not for guests to know.
func (h *Host) saveError(path string, err error) error {
	if path == "" {
		path = h.name()
	}
	return fmt.Errorf("cannot save %s: %w", filepath.Base(path), textfile.Cause(err))
}
