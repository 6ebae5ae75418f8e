package query

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"tted/internal/service/language/api"
)

const program = `package main

import "errors"

// greet says hello.
func greet(a, b string) int { return 1 + 2 }

func main() {
	_ = errors.New("😀😀" + fmt.Sprint(greet("😀", "")))
	_ = strings.ToUpper
}
`

func TestWithGopls(t *testing.T) {
	if _, err := exec.LookPath("gopls"); err != nil {
		t.Skip("gopls is not installed")
	}
	t.Setenv("GOPROXY", "off")
	f := newFixture(t, "", "main.go", program, "go.mod", "module example\n\ngo 1.22\n")
	expect := func(request api.Request, want string) api.Answer {
		t.Helper()
		answer, err := f.ask(request)
		got := fmt.Sprintf("%+v %+v %v", answer, valueOf(answer.Signature), f.results)
		if err != nil || !strings.Contains(got, want) || strings.Contains(got, f.dir) {
			t.Fatalf("kind %d gives %s, %v; want %s", request.Kind, got, err, want)
		}
		return answer
	}
	expect(api.Request{Kind: api.Hover, At: f.at("Sprint(g")}, "greet says hello.")
	expect(api.Request{Kind: api.Signature, At: f.at(`"😀", `)}, "Label:greet(a string, b string) int From:16 To:24")
	expect(api.Request{Kind: api.Outline}, "Name:greet Kind:function")
	expect(api.Request{Kind: api.ProjectSymbols, Text: "greet"}, "Path:main.go External:false Line:6")
	expect(api.Request{Kind: api.PrepareRename, At: f.at("Sprint(g")}, "Text:greet ")

	library := expect(api.Request{Kind: api.Definition, At: f.at("errors.N")}, "External:true").Places[0]
	expect(api.Request{Kind: api.ReadExternal, Path: library.Path}, "func New(text string) error")
	expect(inLibrary(api.Hover, library), "New returns an error")
	symbols := expect(inLibrary(api.Outline, library), "Name:errorString").Symbols
	method := symbols[slices.IndexFunc(symbols, func(s api.Symbol) bool { return strings.HasSuffix(s.Name, ").Error") })].Place
	method.Column = len("func (e")
	expect(inLibrary(api.Definition, method), fmt.Sprintf("External:true Line:%d Column:%d", method.Line, method.Column))
	expect(inLibrary(api.TypeDefinition, method), "Text:type errorString struct")
	if _, err := f.ask(api.Request{Kind: api.ReadExternal, Path: "go/src/net/net.go"}); err == nil {
		t.Error("a file that the server has not named was read")
	}

	first := expect(api.Request{Kind: api.Complete, At: f.at("ToUpp")}, "Label:ToUpper ").Completions[0]
	if first = expect(api.Request{Kind: api.Resolve, ID: first.ID}, "Label:ToUpper").Completions[0]; !strings.Contains(fmt.Sprint(first.Extra), "strings") {
		t.Errorf("%+v adds no import", first)
	}

	expect(api.Request{Kind: api.OrganizeImports}, "\t\"fmt\"\n")
	actions := expect(api.Request{Kind: api.Actions, At: f.at("return "), To: f.at("1 + 2")}, "Title:Extract").Actions
	extract := actions[slices.IndexFunc(actions, func(a api.Action) bool { return strings.HasPrefix(a.Title, "Extract") })]
	expect(api.Request{Kind: api.ApplyAction, ID: extract.ID}, "= 1 + 2")
}
