package server

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/service/language/api"
)

// Limits on diagnostics.
const (
	maxPerFile = 200
	maxFiles   = 2000
	maxRemark  = 1000 // This is the length of a message, in characters.
)

// report is one process's latest diagnostics for one file. It never changes.
type report struct {
	process *process
	file    *File // This is the text that they are about. It is nil for the disk's.
	items   []protocol.Diagnostic
}

// diagnostics is the latest reports of all processes.
type diagnostics struct {
	changes *broadcast

	mu sync.Mutex
	of map[string][]*report // Its keys are absolute paths. A slice is replaced, and never changed in place.
}

// publish takes a server's diagnostics, unless they are for a version that is long gone.
func (p *process) publish(params *protocol.PublishDiagnosticsParams) {
	abs, ok := PathOf(params.URI)
	if !ok {
		return
	}
	items := params.Diagnostics
	slices.SortStableFunc(items, func(a, b protocol.Diagnostic) int { return cmp.Compare(severityOf(a), severityOf(b)) })
	items = slices.Clone(items[:min(len(items), maxPerFile)])
	version, _ := params.Version.Get()
	p.documents.mu.Lock()
	defer p.documents.mu.Unlock()
	file, open := p.documents.find(abs, version)
	if open && file == nil {
		return
	}
	p.documents.noteReport(abs, file)
	d := &p.instance.servers.diagnostics
	d.mu.Lock()
	defer d.mu.Unlock()
	d.set(abs, &report{p, file, items})
}

func severityOf(item protocol.Diagnostic) api.Severity {
	return api.Severity(min(max(item.Severity, protocol.DiagnosticSeverityError), protocol.DiagnosticSeverityHint))
}

// set replaces a process's report, under mu.
func (d *diagnostics) set(abs string, now *report) {
	was := d.of[abs]
	reports := slices.DeleteFunc(slices.Clone(was), func(r *report) bool { return r.process == now.process })
	if len(now.items) > 0 && (was != nil || len(d.of) < maxFiles) {
		reports = append(reports, now)
	}
	if len(reports) > 0 {
		d.of[abs] = reports
	} else {
		delete(d.of, abs)
	}
	if len(was)+len(reports) > 0 {
		d.changes.announce()
	}
}

// opened ties a report on the disk's text to the document, so that it moves with the edits.
func (d *diagnostics) opened(p *process, f *File) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range d.of[f.Abs] {
		if r.process == p {
			d.set(f.Abs, &report{p, f, r.items})
		}
	}
}

// closed is for a file that is no longer open. A server that watches the disk
// goes on reporting on it, and may not repeat itself. Any other has no more to say.
func (d *diagnostics) closed(p *process, abs string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range d.of[abs] {
		switch {
		case r.process != p:
		case p.client.watchesFiles.Load():
			d.set(abs, &report{p, nil, r.items})
		default:
			d.set(abs, &report{process: p})
		}
	}
}

// deleted forgets a report on a file that is gone from the disk, unless the file is open.
func (d *diagnostics) deleted(p *process, abs string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if slices.ContainsFunc(d.of[abs], func(r *report) bool { return r.process == p && r.file == nil }) {
		d.set(abs, &report{process: p})
	}
}

// drop forgets all that a process has reported.
func (d *diagnostics) drop(p *process) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for abs := range d.of {
		d.set(abs, &report{process: p})
	}
}

func (d *diagnostics) snapshot() map[string][]*report {
	d.mu.Lock()
	defer d.mu.Unlock()
	return maps.Clone(d.of)
}

// present returns a file's diagnostics as they are shown, in the order of its text. It has none
// for a file that is not shared.
func (s *Servers) present(abs string, reports []*report, forOwner bool) (path string, all []api.Diagnostic) {
	path, shared := s.Shared(abs)
	if !shared {
		return "", nil
	}
	// A file that has its own server is not also judged by that of a root above it.
	own := slices.MaxFunc(reports, func(a, b *report) int { return cmp.Compare(a.rank(abs), b.rank(abs)) })
	then, now, carry := s.carryForward(abs, own)
	if then == nil {
		return path, nil
	}
	redactor := s.Redactor(filepath.Dir(abs))
	for _, item := range own.items {
		place := now.Place(carry(then.Offsets(item.Range)))
		place.Path = path
		all = append(all, api.Diagnostic{Place: place, Severity: severityOf(item), Message: s.messageOf(item, redactor, forOwner)})
	}
	slices.SortStableFunc(all, func(a, b api.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Place.Line, b.Place.Line), cmp.Compare(a.Place.Column, b.Place.Column))
	})
	return path, all
}

// rank is higher for a report by a server that is nearer to the file.
func (r *report) rank(abs string) int {
	if r.file != nil {
		return len(abs)
	}
	return min(len(r.process.instance.root), len(abs)-1)
}

type carrier func(from, to buffer.Offset) (buffer.Offset, buffer.Offset)

// carryForward returns the text that a report is about, the live one, and how a range gets from
// the first to the second. Someone who joins now could not carry it from an older version.
func (s *Servers) carryForward(abs string, r *report) (then, now *File, carry carrier) {
	stay := func(from, to buffer.Offset) (buffer.Offset, buffer.Offset) { return from, to }
	if r.file == nil {
		onDisk, _ := r.process.readFile(abs)
		return onDisk, onDisk, stay
	}
	live := *r.file
	live.Text, live.Seq = live.Document.Version()
	ops, err := s.Edits(live.Document, r.file.Seq, live.Seq)
	if err != nil { // The lines and columns are then the best guess.
		return &live, &live, stay
	}
	return r.file, &live, func(from, to buffer.Offset) (buffer.Offset, buffer.Offset) {
		span := buffer.Selection{Anchor: r.file.Text.ToModel(from), Caret: r.file.Text.ToModel(to)}
		for _, op := range ops {
			span = span.Shift(op)
		}
		return live.Text.ToView(span.Anchor), live.Text.ToView(span.Caret)
	}
}
