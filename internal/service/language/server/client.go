package server

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"tted/internal/text/safe"
)

// maxTasks is how many of a server's reports of progress are followed at once.
const maxTasks = 64

// client answers what a server sends of its own accord.
type client struct {
	process      *process
	watchesFiles atomic.Bool // The server has asked to be told of changes on disk.
	patterns     registeredPatterns

	command   sync.Mutex // It is held while a command runs, since an edit does not say which one it is for.
	applying  sync.Mutex // It guards applyEdit, and is held while that runs.
	applyEdit func(*protocol.WorkspaceEdit) error

	mu        sync.Mutex
	tasks     map[string]string // It maps the token of each task in progress to its title.
	taskEnded time.Time
}

// handle runs on the connection's reading goroutine, so it hears messages in their order.
func (c *client) handle(ctx context.Context, r *jsonrpc2.Request) (any, error) {
	if r.IsCall() {
		return c.answer(ctx, r)
	}
	if err := c.hear(r.Method(), slices.Clone(r.Params())); err != nil {
		in := c.process.instance
		in.servers.log.printf("%s: %.100s: %.200v", in.name, r.Method(), err)
	}
	return nil, nil
}

func (c *client) hear(method string, data []byte) error {
	in := c.process.instance
	switch method {
	case protocol.MethodTextDocumentPublishDiagnostics:
		var params protocol.PublishDiagnosticsParams
		if err := protocol.Unmarshal(data, &params); err != nil {
			return err
		}
		c.process.publish(&params)
	case protocol.MethodWindowLogMessage, protocol.MethodWindowShowMessage:
		var params protocol.LogMessageParams
		if err := protocol.Unmarshal(data, &params); err != nil {
			return err
		}
		in.servers.log.printf("%s: %s", in.name, strings.TrimSpace(params.Message))
	case protocol.MethodProgress:
		return c.noteProgress(data)
	}
	return nil
}

func (c *client) noteProgress(data []byte) error {
	var params struct {
		Token protocol.LSPAny `json:"token"`
		Value struct {
			Kind  string `json:"kind"`
			Title string `json:"title"`
		} `json:"value"`
	}
	if err := protocol.Unmarshal(data, &params); err != nil {
		return err
	}
	token := safe.Line(string(params.Token), 100)
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case params.Value.Kind == "end":
		delete(c.tasks, token)
		c.taskEnded = time.Now()
	case params.Value.Kind == "begin" && len(c.tasks) < maxTasks:
		if c.tasks == nil {
			c.tasks = map[string]string{}
		}
		c.tasks[token] = cmp.Or(safe.Line(params.Value.Title, 100), "working")
	default:
		return nil
	}
	c.process.instance.servers.changes.announce()
	return nil
}

// progress returns the title of a task that the server is busy with, or nothing.
func (c *client) progress() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.tasks) == 0 {
		return ""
	}
	return slices.Min(slices.Collect(maps.Values(c.tasks)))
}

// lastProgress returns when the server last finished a task.
func (c *client) lastProgress() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.taskEnded
}

func (c *client) answer(ctx context.Context, r *jsonrpc2.Request) (any, error) {
	in := c.process.instance
	switch r.Method() {
	case protocol.MethodWorkspaceConfiguration:
		var params struct {
			Items []struct {
				Section string `json:"section"`
			} `json:"items"`
		}
		err := protocol.Unmarshal(r.Params(), &params)
		var sections []any
		for _, item := range params.Items[:min(len(params.Items), 100)] {
			sections = append(sections, sectionOf(in.language.settings, item.Section))
		}
		return sections, err
	case protocol.MethodWorkspaceWorkspaceFolders:
		return in.workspaceFolders(), nil
	case protocol.MethodClientRegisterCapability:
		if strings.Contains(string(r.Params()), "didChangeWatchedFiles") {
			c.watchesFiles.Store(true)
		}
		return nil, c.patterns.register(r.Params(), in.root)
	case protocol.MethodClientUnregisterCapability:
		return nil, c.patterns.unregister(r.Params())
	case protocol.MethodWindowWorkDoneProgressCreate:
		return nil, nil
	case protocol.MethodWindowShowMessageRequest:
		return nil, c.hear(protocol.MethodWindowShowMessage, r.Params())
	case protocol.MethodWorkspaceApplyEdit:
		return c.apply(slices.Clone(r.Params())), nil
	}
	return jsonrpc2.MethodNotFoundHandler(ctx, r)
}

// sectionOf returns the part of the settings that has a dotted name, or nil.
func sectionOf(settings object, name string) any {
	var section any = settings
	for key := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '.' }) {
		table, _ := section.(object)
		section = table[key]
	}
	return section
}

func (c *client) onEdit(apply func(*protocol.WorkspaceEdit) error) {
	c.applying.Lock()
	defer c.applying.Unlock()
	c.applyEdit = apply
}

// apply passes on an edit only while a command that someone asked for is running.
func (c *client) apply(data []byte) object {
	c.applying.Lock()
	defer c.applying.Unlock()
	if c.applyEdit == nil {
		return object{"applied": false, "failureReason": "nobody asked for an edit"}
	}
	var params protocol.ApplyWorkspaceEditParams
	err := protocol.Unmarshal(data, &params)
	if err == nil {
		err = c.applyEdit(&params.Edit)
	}
	if err != nil {
		return object{"applied": false, "failureReason": err.Error()}
	}
	return object{"applied": true}
}
