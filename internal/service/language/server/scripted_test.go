package server

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"go.lsp.dev/jsonrpc2"

	"tted/internal/testkit"
)

// TestMain runs the test binary as a scripted language server, if it is asked to.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "scripted" {
		runScripted(os.Args[2])
		return
	}
	// These tests mostly wait for a server, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "8"))
	os.Exit(m.Run())
}

// scripted logs each message that it gets. It reports each line that has "BAD" from there on,
// and answers a hover with its text of the file. The query of a workspace/symbol names a fault.
type scripted struct {
	conn   jsonrpc2.Conn
	texts  map[string]string
	ranges bool // It takes changes to a part of a text.
}

func runScripted(mode string) {
	switch mode {
	case "exit":
		os.Exit(3)
	case "mute":
		time.Sleep(time.Minute)
		return
	}
	s := scripted{texts: map[string]string{}, ranges: mode == "ranges"}
	s.conn = jsonrpc2.NewConn(jsonrpc2.NewStream(struct {
		io.Reader
		io.WriteCloser
	}{os.Stdin, os.Stdout}))
	s.conn.Go(context.Background(), s.handle)
	<-s.conn.Done()
}

func (s *scripted) handle(ctx context.Context, r *jsonrpc2.Request) (any, error) {
	fmt.Fprintf(os.Stderr, "got %s %.2000s\n", r.Method(), r.Params())
	var params struct {
		Query        string
		TextDocument struct {
			URI, Text string
			Version   int
		}
		ContentChanges []contentChange
	}
	if len(r.Params()) > 0 {
		testkit.Check(json.Unmarshal(r.Params(), &params))
	}
	document := params.TextDocument
	switch r.Method() {
	case "initialize":
		capabilities := object{"completionProvider": object{"triggerCharacters": []string{".", ":"}}}
		if s.ranges {
			capabilities["textDocumentSync"] = object{"change": 2}
		}
		return object{"capabilities": capabilities}, nil
	case "exit":
		os.Exit(0)
	case "textDocument/didOpen":
		s.check(ctx, document.URI, document.Text, document.Version)
	case "textDocument/didChange":
		s.check(ctx, document.URI, params.ContentChanges[0].apply(s.texts[document.URI]), document.Version)
	case "textDocument/hover":
		return object{"contents": object{"kind": "plaintext", "value": s.texts[document.URI]}}, nil
	case "workspace/executeCommand":
		s.askForEdit(ctx)
	case "workspace/symbol":
		s.misbehave(ctx, params.Query)
	}
	return nil, nil
}

type contentChange struct {
	Range *struct{ Start, End struct{ Line, Character int } }
	Text  string
}

// apply counts UTF-16 columns and, as some real servers do, takes a form feed for a line break.
func (c contentChange) apply(text string) string {
	if c.Range == nil {
		return c.Text
	}
	units := utf16.Encode([]rune(text))
	starts := []int{0}
	for i, unit := range units {
		if unit == '\n' || unit == '\f' {
			starts = append(starts, i+1)
		}
	}
	from, to := starts[c.Range.Start.Line]+c.Range.Start.Character, starts[c.Range.End.Line]+c.Range.End.Character
	return string(utf16.Decode(units[:from])) + c.Text + string(utf16.Decode(units[to:]))
}

func (s *scripted) check(ctx context.Context, uri, text string, version int) {
	s.texts[uri] = text
	if strings.Contains(text, "QUIET") {
		return
	}
	found := []object{}
	for i, line := range strings.Split(text, "\n") {
		if at := strings.Index(line, "BAD"); at >= 0 {
			span := object{"start": object{"line": i, "character": at}, "end": object{"line": i, "character": at + 3}}
			found = append(found, object{"range": span, "message": line[at:]})
		}
	}
	publish := func() {
		_ = s.conn.Notify(context.WithoutCancel(ctx), "textDocument/publishDiagnostics", object{"uri": uri, "version": version, "diagnostics": found})
	}
	if strings.Contains(text, "SLOW") {
		time.AfterFunc(300*time.Millisecond, publish)
	} else {
		publish()
	}
}

func (s *scripted) askForEdit(ctx context.Context) {
	jsonrpc2.Async(ctx)
	var result struct {
		Applied bool `json:"applied"`
	}
	_, _ = s.conn.Call(ctx, "workspace/applyEdit", object{"edit": object{}}, &result)
	fmt.Fprintln(os.Stderr, "applied", result.Applied)
}

func (s *scripted) misbehave(ctx context.Context, fault string) {
	switch fault {
	case "crash":
		os.Exit(2)
	case "hang":
		time.Sleep(time.Minute)
	case "slow":
		jsonrpc2.Async(ctx)
		time.Sleep(time.Minute)
	case "huge":
		fmt.Print("Content-Length: 900000000\r\n\r\n")
	case "garbage":
		fmt.Print("Content-Length: 3\r\n\r\n}{!")
	case "flood":
		for range 1000 {
			_ = s.conn.Notify(ctx, "noise", []string{strings.Repeat("x", 1<<20)})
		}
	case "malformed":
		_ = s.conn.Notify(ctx, "textDocument/publishDiagnostics", object{"uri": 7, "diagnostics": "no"})
	case "edit":
		s.askForEdit(ctx)
	case "begin", "end":
		_ = s.conn.Notify(ctx, "$/progress", object{"token": 1, "value": object{"kind": fault, "title": "Loading"}})
	case "register":
		jsonrpc2.Async(ctx)
		watchers := []object{{"globPattern": "**/*.{cfg,env}"}}
		registration := object{"id": "1", "method": "workspace/didChangeWatchedFiles", "registerOptions": object{"watchers": watchers}}
		_, _ = s.conn.Call(ctx, "client/registerCapability", object{"registrations": []object{registration}}, nil)
	case "unregister":
		jsonrpc2.Async(ctx)
		_, _ = s.conn.Call(ctx, "client/unregisterCapability", object{"unregisterations": []object{{"id": "1"}}}, nil)
	case "child":
		child := exec.Command(os.Args[0], "scripted", "mute")
		testkit.Check(child.Start())
		fmt.Fprintln(os.Stderr, "processes", os.Getpid(), child.Process.Pid)
	}
}
