package server

import (
	"context"
	"slices"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/internal/service"
)

// keptVersions is how many versions of a document are kept, for diagnostics that come late.
const keptVersions = 32

// documents is the texts that one process has been sent.
type documents struct {
	process *process

	mu      sync.Mutex
	open    map[string][]*File // It maps an absolute path to its latest versions, the newest last.
	version int32              // This is the last that was given to any document.

	lastSent   time.Time            // This is when the server was last told of a change, to a text or on disk.
	lastReport time.Time            // This is when it last sent diagnostics that were not outdated.
	unreported map[string]time.Time // It says when each latest text was sent, until there is a report on that.
}

// liveFile is an open, shared document at one moment.
type liveFile struct {
	File
	instance *instance
}

// update makes the server's open documents these, and returns them by their absolute paths.
func (d *documents) update(live []liveFile) map[string]*File {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := map[string]*File{}
	for _, f := range live {
		if f.instance == d.process.instance {
			f.Encoding = d.process.encoding
			now[f.Abs] = &f.File
		}
	}
	for abs := range d.open {
		if was := d.latest(abs); now[abs] == nil || now[abs].Document != was.Document {
			delete(d.open, abs)
			delete(d.unreported, abs)
			d.process.notify(protocol.MethodTextDocumentDidClose, object{"textDocument": object{"uri": was.URI}})
			d.process.instance.servers.diagnostics.closed(d.process, abs)
		}
	}
	for abs, f := range now {
		if was := d.latest(abs); was == nil || was.Seq != f.Seq {
			d.send(*f)
		}
		now[abs] = d.latest(abs)
	}
	return now
}

func (d *documents) latest(abs string) *File {
	if versions := d.open[abs]; versions != nil {
		return versions[len(versions)-1]
	}
	return nil
}

// noteReport records, under mu, that the server has sent diagnostics for a text. That is nil for the disk's.
func (d *documents) noteReport(abs string, f *File) {
	if f == d.latest(abs) {
		d.lastReport = time.Now()
		delete(d.unreported, abs)
	}
}

// send gives the server a new version of a text.
func (d *documents) send(f File) {
	if d.open == nil {
		d.open, d.unreported = map[string][]*File{}, map[string]time.Time{}
	}
	d.version++
	f.Version, d.lastSent = d.version, time.Now()
	was, versions := d.latest(f.Abs), d.open[f.Abs]
	if was == nil || was.Seq != f.Seq { // A server need not report again on a text that is only sent again.
		d.unreported[f.Abs] = d.lastSent
	}
	d.open[f.Abs] = append(versions[max(len(versions)+1-keptVersions, 0):], &f)
	document := object{"uri": f.URI, "version": f.Version}
	if was != nil {
		d.process.notify(protocol.MethodTextDocumentDidChange, object{"textDocument": document, "contentChanges": []object{d.change(was, &f)}})
		return
	}
	document["languageId"], document["text"] = d.process.instance.language.idOf(f.Abs), f.Plain()
	d.process.notify(protocol.MethodTextDocumentDidOpen, object{"textDocument": document})
	d.process.instance.servers.diagnostics.opened(d.process, &f)
}

func (d *documents) change(was, now *File) object {
	if takesRanges(d.process.capabilities.TextDocumentSync) {
		return changeBetween(was.Mapper, now.Mapper)
	}
	return object{"text": now.Plain()}
}

// resend has the server look at every open document again.
func (d *documents) resend() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for abs := range d.open {
		d.send(*d.latest(abs))
	}
}

func (d *documents) saved(document service.Document) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for abs := range d.open {
		if d.latest(abs).Document == document {
			d.process.notify(protocol.MethodTextDocumentDidSave, object{"textDocument": object{"uri": uri.File(abs)}})
		}
	}
}

// find returns a version of a document, or for 0 the latest. It may be too old to be had.
func (d *documents) find(abs string, version int32) (f *File, open bool) {
	versions := d.open[abs]
	if i := slices.IndexFunc(versions, func(f *File) bool { return f.Version == version }); i >= 0 {
		return versions[i], true
	}
	if version == 0 {
		return d.latest(abs), versions != nil
	}
	return nil, versions != nil
}

type viewKey struct{}

// versionedStream sends each request of a View right after that view's texts. If later ones
// have been sent meanwhile, the server is taken back, and the next update brings it forward.
type versionedStream struct {
	jsonrpc2.Stream
	process *process
}

func (s versionedStream) Write(ctx context.Context, m jsonrpc2.Message) (int64, error) {
	if view, ok := ctx.Value(viewKey{}).(*View); ok {
		d := &s.process.documents
		d.mu.Lock()
		defer d.mu.Unlock()
		for abs, f := range view.open {
			if now := d.latest(abs); now != nil && now.Document == f.Document && now.Seq != f.Seq {
				d.send(*f)
				s.process.instance.servers.wake()
			}
		}
	}
	return s.Stream.Write(ctx, m)
}
