package changes_test

import (
	"strings"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/changes"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/gutter"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/testkit"
)

// editor runs the feature against a host that the test plays.
type editor struct {
	*featuretest.Editor
	calls map[string]*hostCall // This is the latest call to each service.
	tb    testing.TB
}

type hostCall struct {
	call.Handle // Only Cancel is written.
	call.Request
	args     *call.Payload
	receiver call.Receiver
}

func (*hostCall) Cancel() {}

type workspace struct {
	*featuretest.Workspace
	calls map[string]*hostCall
}

func (w workspace) Call(r call.Request) call.Handle {
	c := &hostCall{Request: r}
	c.args, c.receiver = r.Begin()
	w.calls[r.Service] = c
	return c
}

func newEditor(tb testing.TB, text string, before ...func(*feature.Editor)) *editor {
	e := &editor{calls: map[string]*hostCall{}, tb: tb}
	play := func(editor *feature.Editor) {
		editor.Workspace = workspace{editor.Workspace.(*featuretest.Workspace), e.calls}
	}
	e.Editor = featuretest.New(tb, text, append(before, play, editcmd.Register, changes.Register, gutter.Register)...)
	for _, hook := range e.Hooks.Start {
		hook()
	}
	e.Settle()
	return e
}

func (e *editor) send(service string, answer any) {
	if apply := testkit.Must(e.calls[service].receiver(call.Pack(answer))); apply != nil {
		apply()
	}
}

func (e *editor) answer(service string, answer any) {
	e.send(service, answer)
	e.calls[service].End(nil, true)
	e.Poll()
}

const ada, disk = 0, 1

var authors = []api.Author{ada: {Name: "ada", Color: 2}, disk: {Name: api.DiskName, Disk: true}}

// mark covers some lines of the text as it is now. They count from 1.
func (e *editor) mark(kind api.Kind, first, last, author int) api.Mark {
	text := e.File.Text()
	m := api.Mark{Kind: kind, From: text.ToModel(text.LineStart(first - 1)), To: text.ToModel(text.LineEnd(last - 1)), Author: author}
	if kind == api.Deleted {
		m.To = m.From
	}
	return m
}

func (e *editor) sendMarks(marks ...api.Mark) {
	seq, _ := e.File.Anchor(0)
	e.send(api.Marks.Name, api.MarksPart{Seq: seq, Marks: marks, Authors: authors, Last: true})
	e.Poll()
}

// wantSigns checks the first columns of each row, joined.
func (e *editor) wantSigns(columns int, want string) {
	e.tb.Helper()
	var got string
	for _, row := range e.Rows() {
		got += string([]rune(row + "  ")[:columns])
	}
	if got = strings.TrimRight(got, " "); got != want {
		e.tb.Errorf("the signs are %q, want %q, in\n%s", got, want, strings.Join(e.Rows(), "\n"))
	}
}
