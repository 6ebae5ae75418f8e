//go:build unix

package query

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
	"tted/internal/session"
	"tted/ttf"
)

// canned gives every request the same result.
type canned struct {
	jsonrpc2.Conn
	result string
}

func (c canned) Call(_ context.Context, _ string, _, result any) (id jsonrpc2.ID, _ error) {
	return id, protocol.Unmarshal([]byte(c.result), result)
}

func cannedFixture(tb testing.TB) *fixture {
	return newFixture(tb, "", "a.txt", "😀 ab\ncd", ".env", "x")
}

// hear handles a result as the answer to a request at the end of a.txt's first line.
func (f *fixture) hear(kind api.Kind, result string) (api.Answer, error) {
	result = strings.ReplaceAll(result, "DIR", f.dir)
	r := f.begin(service.Person{Role: session.Writer}, api.Request{Kind: kind, Path: "a.txt"})
	r.file = &server.File{Mapper: server.Mapper{Text: f.document.Snapshot()}, URI: uri.File(f.document.State.Abs), Abs: f.document.State.Abs}
	r.view = &server.View{Server: protocol.ServerDispatcher(canned{result: result}), Capabilities: &protocol.ServerCapabilities{}}
	r.from, r.to = 4, 4
	// Files that could be read are known already, as this view has no process.
	r.Queries = &Queries{files: f.files, servers: f.servers, applier: f, border: border.New(func(string) (border.File, bool) { return border.File{}, false }, func() []border.Root { return nil })}
	for name, file := range map[string]border.File{"a.txt": {Path: "a.txt"}, "rules": {Path: "rules", HostOnly: true}, "lib": {Path: "go/lib", External: true}} {
		r.sources[uri.File(f.dir+"/"+name)] = loaded{source: source{File: file, file: r.file}}
	}
	if kind == api.ProjectSymbols {
		return r.projectSymbols(context.Background())
	}
	if kind != api.Rename {
		return queryHandlers[kind].answer(r, context.Background())
	}
	var edit protocol.WorkspaceEdit
	if err := protocol.Unmarshal([]byte(result), &edit); err != nil {
		return api.Answer{}, err
	}
	return r.apply(context.Background(), &edit)
}

const (
	ab     = `"range":{"start":{"line":0,"character":3},"end":{"line":0,"character":5}}`
	editAB = `[{` + ab + `,"newText":"x"}]`
	editA  = `"file://DIR/a.txt":` + editAB
)

var answers = []struct {
	kind         api.Kind
	result, want string
}{
	{api.Definition, `[{"uri":"file://DIR/.env",` + ab + `},{"uri":"jdt://x",` + ab + `},{"uri":"file://DIR/lib",` + ab + `}]`, "Places:[{Path:go/lib External:true Line:1 Column:3 EndLine:1 EndColumn:5 Range:<nil> Text:😀 ab Private:false}]"},
	{api.Definition, `[{"uri":"file://DIR/.env",` + ab + `}]`, "Withheld:true"},
	{api.References, `null`, "Places:[]"},
	{api.Hover, `{"contents":["**see** DIR/a.txt",{"language":"c","value":"**p**"}]}`, "Text:see a.txt\n\n**p**"},
	{api.Signature, `{"signatures":[{"label":"fa(😀a, a)","parameters":[{"label":"😀a"},{"label":"a"}]}],"activeParameter":1}`, "From:7 To:8"},
	{api.Signature, `{"signatures":[{"label":"f(😀, a)","parameters":[{"label":[6,99]}]}],"activeSignature":7}`, "From:5 To:7"},
	{api.Complete, `[{"label":"z"},{"label":"abc","insertText":"abc(${1:n})","insertTextFormat":2,"kind":3}]`, "Label:abc Kind:function Detail: Documentation: Filter: Edit:{Range:{Seq:0 From:2 To:4} Text:abc(n)}"},
	{api.Complete, `[{"label":"a","insertText":"DIR/x/y"},{"label":".env"},{"label":"b","additionalTextEdits":` + editAB + `}]`, "Completions:[]"},
	{api.Complete, `[` + strings.Repeat(`{"label":"aa"},`, 2*maxCompletions) + `{"label":"cab"}]`, "Completions:[{ID:1 Label:cab"},
	{api.Complete, `[{"label":"about.pdf","kind":17},{"label":"abroad/","kind":19}]`, "Completions:[]"},
	{api.Hover, `{"contents":"its value","uri":"file://DIR/.env",` + ab + `}`, border.ErrRefused.Error()},
	{api.ProjectSymbols, `[{"name":"a","kind":12,"location":{"uri":"file://DIR/.env",` + ab + `}}]`, "Symbols:[]"},
	{api.PrepareRename, `null`, "Text:ab "},
	{api.Rename, `{"changes":{` + editA + `}}`, "map[a.txt:😀 x\ncd]"},
	{api.Rename, `{"changes":{` + editA + `,"file://DIR/.env":` + editAB + `}}`, errNotShared.Error() + " map[]"},
	{api.Rename, `{"changes":{` + editA + `,"file://DIR/lib":` + editAB + `}}`, errNotShared.Error() + " map[]"},
	{api.Rename, `{"changes":{` + editA + `,"file://DIR/rules":` + editAB + `}}`, errHostOnly.Error() + " map[]"},
	{api.Rename, `{"documentChanges":[{"textDocument":{"uri":"file://DIR/a.txt","version":1},"edits":` + editAB + `},{"kind":"delete","uri":"file://DIR/a.txt"}]}`, errFiles.Error() + " map[]"},
	{api.Rename, `{"changes":{"file://DIR/a.txt":[{` + ab + `,"newText":"x"},{` + ab + `,"newText":"y"}]}}`, errBadEdit.Error() + " map[]"},
}

func TestAnswers(t *testing.T) {
	f := cannedFixture(t)
	for _, c := range answers {
		clear(f.results)
		answer, err := f.hear(c.kind, c.result)
		if got := fmt.Sprintf("%+v %+v %v %v", answer, valueOf(answer.Signature), err, f.results); !strings.Contains(got, c.want) {
			t.Errorf("%.200s gives %.500s, want %s", c.result, got, c.want)
		}
	}
}

// FuzzAnswers checks that no result causes a panic, or an edit that does not fit its text.
func FuzzAnswers(f *testing.F) {
	for _, c := range answers {
		f.Add(cut(c.result, 1000))
	}
	project := cannedFixture(f)
	f.Fuzz(func(t *testing.T, result string) {
		for _, kind := range []api.Kind{api.Definition, api.References, api.Outline, api.ProjectSymbols, api.Hover, api.Signature, api.Complete, api.Rename} {
			answer, _ := project.hear(kind, result)
			if call := answer.Signature; call != nil && (call.From > call.To || call.To > len([]rune(call.Label))) {
				t.Errorf("the parameter is outside %+v", call)
			}
			for _, c := range answer.Completions {
				if c.Edit.Range.From > c.Edit.Range.To || !ttf.Valid(c.Edit.Text) {
					t.Errorf("the edit of %+v does not fit", c)
				}
			}
		}
	})
}

func TestAWholeFileIsReduced(t *testing.T) {
	text := buffer.New("😀 one" + ttf.BreakCRLF + ttf.RawByte(0xff) + " two\none\n")
	whole := protocol.Range{End: protocol.Position{Line: 99}}
	got, err := reduce(server.Mapper{Text: text}, []protocol.TextEdit{{Range: whole, NewText: "😀 six\r\n\uFFFD two\r\nsix\r\n"}})
	if want := "[{2 5 six} {12 15 six}]"; err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

func FuzzSmallest(f *testing.F) {
	f.Add("a b\nc", "\nc😀 b\r\n")
	f.Add("", "a")
	f.Add("a\n", "a")
	f.Fuzz(func(t *testing.T, old, now string) {
		text := buffer.New(strings.ReplaceAll(insertable(old), "\r", ""))
		if got := applied(text, smallest(text, buffer.Change{To: text.Len(), Text: now})); got != insertable(now) {
			t.Errorf("got %q, want %q", got, now)
		}
	})
}

func TestAFormatterNeverSpoilsAText(t *testing.T) {
	for _, c := range []struct {
		command, text string
		want          error
	}{
		{"echo half; sleep 60", "a\n", errSlow},
		{"LC_ALL=C sort", ttf.RawByte(0xff) + "\na\nb\n", errRawBytes},
	} {
		f := newFixture(t, fmt.Sprintf("[languages.x]\nextensions = ['.x']\nformatter = ['sh', '-c', %q]\n", c.command), "a.x", c.text)
		_, err := f.begin(service.Person{}, api.Request{Kind: api.Format, Path: "a.x", OnSave: true}).format(t.Context())
		if !errors.Is(err, c.want) || len(f.results) > 0 {
			t.Errorf("%s gives %v and %q", c.command, err, f.results)
		}
	}
}

func TestFormattingSparesOthersLines(t *testing.T) {
	f := newFixture(t, "[languages.x]\nextensions = ['.x']\nformatter = ['tr', '-d', ' ']\n", "a.x", "a \n")
	if _, err := f.ask(api.Request{Kind: api.Format}); err != nil || !f.spared {
		t.Errorf("formatting gives %v, and spares others' lines: %v", err, f.spared)
	}
}
