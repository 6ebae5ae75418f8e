// Package language is the editor's client of the host's language service. It keeps the
// state of the servers, sends requests, and asks the owner for trust. The features that
// use a language server share one Client.
package language

import (
	"path"
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

// Client is one editor's view of the language service.
type Client struct {
	// OnDiagnostics is given all the diagnostics of a file, by the host's path, whenever they
	// change. It is called during the workspace's poll, before the documents are polled.
	OnDiagnostics feature.Hook[func(path string, all []api.Diagnostic)]
	// OnReset is called when the link is cut, which outdates every diagnostic.
	OnReset feature.Hook[func()]

	editor    *feature.Editor
	ui        *ui.UI
	workspace session.Workspace

	state    api.State
	known    bool // The host has told the state since the link came up.
	awaited  awaited
	finished []*Pending // These calls have ended, and their callbacks wait for the documents to be polled.
}

// NewClient returns a client that knows of no server until Watch is called.
func NewClient(e *feature.Editor) *Client {
	c := &Client{editor: e, ui: e.UI, workspace: e.Workspace}
	e.Hooks.Poll.Add(func(session.Events) { c.deliver() })
	e.Tabs.ReadExternal = c.readExternal
	c.awaited.register(e)
	return c
}

// Watch starts following the host's servers and diagnostics. It waits for nothing.
func (c *Client) Watch() {
	receiver := api.Watch.Receive(func(update api.Update) (func(), error) {
		return func() { c.update(update) }, nil
	})
	c.workspace.Call(call.Request{
		Service: api.Watch.Name, Lasting: true,
		Begin: func() (*call.Payload, call.Receiver) { return call.Pack(struct{}{}), receiver },
		End:   func(error, bool) { c.reset() },
	})
}

func (c *Client) update(update api.Update) {
	if update.State != nil {
		c.state, c.known = *update.State, true
	}
	if update.Path != "" {
		for _, hook := range c.OnDiagnostics {
			hook(update.Path, update.Diagnostics)
		}
	}
}

func (c *Client) reset() {
	c.state, c.known = api.State{}, false
	for _, hook := range c.OnReset {
		hook()
	}
}

// State returns what the host last told. Its texts are not safe to print.
func (c *Client) State() api.State { return c.state }

// IsOwner reports whether the user may trust the folder and manage its servers.
func (c *Client) IsOwner() bool { return c.workspace.Status().Role == session.Owner }

// Path returns the host's path for a document, and reports false if the host does not have it.
func (c *Client) Path(d *doc.Doc) (string, bool) {
	if d.Blank() || d.External() {
		return "", false
	}
	return session.HostPath(c.workspace, d.Session())
}

// Doc returns the open document that has a path of the host's, or nil.
func (c *Client) Doc(hostPath string) *doc.Doc {
	for _, d := range c.editor.Tabs.Docs() {
		if known, ok := c.Path(d); ok && known == hostPath {
			return d
		}
	}
	return nil
}

// Server returns the server for a document's language, in whatever phase, or nil. If several
// serve that language, it returns one that is running.
func (c *Client) Server(d *doc.Doc) *api.Server {
	if len(c.state.Servers) == 0 || d.External() {
		return nil
	}
	extension := strings.ToLower(path.Ext(d.Name()))
	var found *api.Server
	for i := range c.state.Servers {
		server := &c.state.Servers[i]
		if slices.Contains(server.Extensions, extension) && (found == nil || !running(found)) {
			found = server
		}
	}
	return found
}

// Running returns the server that can answer for a document now, or nil. It is cheap enough for every key.
func (c *Client) Running(d *doc.Doc) *api.Server {
	if server := c.Server(d); server != nil && running(server) {
		return server
	}
	return nil
}

func running(s *api.Server) bool { return s.Phase == api.Indexing || s.Phase == api.Ready }
