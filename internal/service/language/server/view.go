package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/ttf"
)

// File is a text as a server has it. It never changes.
type File struct {
	Mapper
	URI  uri.URI
	Abs  string
	Path string // This is the path that guests know. It is empty if the file is not shared.

	// These are zero for a text that was read from the disk.
	Document service.Document
	Seq      uint64
	Version  int32 // This is the protocol's number for the text.
}

// Place returns where some of the text is. It has no Text.
func (f *File) Place(from, to buffer.Offset) api.Place {
	line, endLine := f.Text.LineOf(from), f.Text.LineOf(to)
	place := api.Place{
		Path: f.Path, Line: line + 1, Column: int(from-f.Text.LineStart(line)) + 1,
		EndLine: endLine + 1, EndColumn: int(to-f.Text.LineStart(endLine)) + 1,
	}
	if f.Document != nil {
		place.Range = &api.Range{Seq: f.Seq, From: f.Text.ToModel(from), To: f.Text.ToModel(to)}
	}
	return place
}

// View is one server with the texts that were live at one moment. Every request through it is
// made on those texts, whatever has been typed since. So it is for one call, and not for keeping.
type View struct {
	Server       protocol.Server
	Capabilities *protocol.ServerCapabilities
	Name, Root   string
	File         *File // This is the one that For was given. It is nil in the views of All.

	process *process
	open    map[string]*File
}

func newView(p *process, open map[string]*File) *View {
	v := &View{Capabilities: &p.capabilities, Name: p.instance.name, Root: p.instance.root, process: p, open: open}
	v.Server = protocol.ServerDispatcher(viewConn{p.conn, v})
	return v
}

type viewConn struct {
	jsonrpc2.Conn
	view *View
}

func (c viewConn) Call(ctx context.Context, method string, params, result any) (jsonrpc2.ID, error) {
	return c.view.process.call(context.WithValue(ctx, viewKey{}, c.view), method, params, result)
}

// For finds or starts the server for a shared file, and returns once it has the live text of
// every open document. Its error says what the host can do.
func (s *Servers) For(ctx context.Context, path string) (*View, error) {
	abs, err := s.locate(path)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.configure()
	s.retryMissing()
	in, err := s.instanceFor(abs)
	s.mu.Unlock()
	if err != nil {
		return nil, err
	}
	p, err := in.await(ctx)
	if err != nil {
		return nil, err
	}
	open, running := s.update()[p]
	if !running {
		return nil, fmt.Errorf("%s has stopped; try again", in.name)
	}
	v := newView(p, open)
	v.File, err = v.FileAt(uri.File(abs))
	if err != nil {
		return nil, err
	}
	return v, nil
}

// locate returns the absolute path of a shared file. It spares the sharing rules if that is open.
func (s *Servers) locate(path string) (abs string, err error) {
	for key := range s.documents.Range {
		d := key.(service.Document)
		switch info := d.Info(); {
		case info.Path != path:
		case info.Hidden:
			return "", folder.ErrNotShared
		case d.Snapshot().Size() > MaxFile:
			return "", errLarge
		case info.Abs != "" && !textfile.StampOf(info.Abs).Exists():
			s.mu.Lock()
			deleted := s.isDeleted(d, info)
			s.mu.Unlock()
			if deleted {
				return "", errDeleted
			}
			return info.Abs, nil
		default:
			return info.Abs, nil
		}
	}
	file, err := s.files.Resolve(path)
	return file.Abs, err
}

// All returns a view of each server that is running, after waiting for those that are starting.
// If none is, the error says why one is not.
func (s *Servers) All(ctx context.Context) (views []*View, err error) {
	s.update()
	s.mu.Lock()
	instances, permission := slices.Clone(s.instances), s.permission
	s.mu.Unlock()
	if permission != api.Trusted {
		return nil, ErrUntrusted
	}
	for _, in := range instances {
		if _, failure := in.await(ctx); failure != nil {
			err = failure
		}
	}
	open := s.update()
	for _, in := range instances {
		if p := in.status.Load().process; open[p] != nil {
			views = append(views, newView(p, open[p]))
		}
	}
	if views != nil {
		return views, nil
	}
	return nil, err
}

// FileAt returns the text that the server has for a URI: the view's if that is open, or else the
// disk's. It reads any file, so the caller must judge one that has no Path.
func (v *View) FileAt(u uri.URI) (*File, error) {
	abs, ok := PathOf(u)
	if !ok {
		return nil, errors.New("the server named something that is not a file")
	}
	if f := v.open[abs]; f != nil {
		return f, nil
	}
	return v.process.readFile(abs)
}

func (p *process) readFile(abs string) (*File, error) {
	read, err := readSmall(abs)
	if err != nil {
		return nil, fmt.Errorf("cannot read a file that the server named: %w", textfile.Cause(err))
	}
	f := &File{Mapper: Mapper{read.Text, p.encoding}, URI: uri.File(abs), Abs: abs}
	if path, shared := p.instance.servers.Shared(abs); shared {
		f.Path = path
	}
	return f, nil
}

func readSmall(abs string) (textfile.File, error) {
	info, err := os.Stat(abs)
	switch {
	case err != nil:
		return textfile.File{}, err
	case !info.Mode().IsRegular():
		return textfile.File{}, errors.New("it is not a regular file")
	case info.Size() > MaxFile:
		return textfile.File{}, errLarge
	}
	return textfile.Read(abs, "")
}

// Offset carries an anchor in the view's File to the version that the server has.
func (v *View) Offset(a api.Anchor) (buffer.Offset, error) {
	if v.File.Document == nil {
		return 0, errors.New("the file is not open")
	}
	ops, err := v.process.instance.servers.Edits(v.File.Document, a.Seq, v.File.Seq)
	for _, op := range ops {
		a.Pos = op.Shift(a.Pos)
	}
	return v.File.Text.ToView(a.Pos), err
}

// Edits returns a document's edits after one number, up to another, or ErrStale.
func (s *Servers) Edits(d service.Document, from, to uint64) ([]ttf.Op, error) {
	return s.histories.between(d, from, to)
}

// CheckDisk tells the server now of changes on disk, which it would otherwise learn of within a
// second. It looks at every file, so it is for requests such as a rename.
func (v *View) CheckDisk() { v.process.checkDisk(true) }

// Execute runs a command, and passes apply each edit that the server asks for meanwhile. The server is not read
// while apply runs, so that must make no request of it. An edit at any other time is refused.
func (v *View) Execute(ctx context.Context, params *protocol.ExecuteCommandParams, apply func(*protocol.WorkspaceEdit) error) error {
	c := &v.process.client
	if !c.command.TryLock() {
		return fmt.Errorf("%s is busy with another command; try again", v.Name)
	}
	defer c.command.Unlock()
	c.onEdit(apply)
	defer c.onEdit(nil)
	_, err := v.Server.ExecuteCommand(ctx, params)
	return err
}

// Diagnostics returns the server's own latest for the view's File, as a request for code actions needs them.
func (v *View) Diagnostics() []protocol.Diagnostic {
	for _, r := range v.process.instance.servers.diagnostics.snapshot()[v.File.Abs] {
		if r.process == v.process {
			return slices.Clone(r.items)
		}
	}
	return nil
}
