package server

import (
	"os/exec"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"tted/internal/session"
	"tted/internal/testkit"
)

// needServer skips a test if a program is missing, and otherwise gives it a home of its own.
func needServer(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	}
	for _, name := range []string{"GOCACHE", "GOMODCACHE"} {
		t.Setenv(name, strings.TrimSpace(string(testkit.Must(exec.Command("go", "env", name).Output()))))
	}
	own := t.TempDir()
	for name, value := range map[string]string{
		"HOME": own, "XDG_CONFIG_HOME": own, "XDG_CACHE_HOME": own, "GOFLAGS": "-mod=mod", "GOPROXY": "off", "GOTELEMETRY": "off",
	} {
		t.Setenv(name, value)
	}
}

func TestAFixOnDiskClearsARealServersDiagnostic(t *testing.T) {
	for _, c := range []struct {
		program, open, want, other, fix string
		files                           map[string]string
	}{
		{
			"gopls", "a.go", "a.go:3:15 undefined: b;", "b.go", "package a\n\nconst b = \"\"\n",
			map[string]string{"go.mod": "module a\n\ngo 1.22\n", "a.go": "package a\r\n\r\nvar A = \"😀\" + b\r\n", "b.go": "package a\n"},
		},
		{
			"clangd", "a.c", "a.c:2:9 Use of undeclared identifier 'B';", "b.inc", "#define B 1\n",
			map[string]string{"a.c": "#include \"b.inc\"\nint a = B;\n", "b.inc": ""},
		},
		{
			"clangd", "a.c", "a.c:2:15 Use of undeclared identifier 'B';", "b.h", "#define B 1\n",
			map[string]string{"a.c": "#include \"b.h\"\n/*😀*/ int a = B;\n", "b.h": ""},
		},
	} {
		t.Run(c.program, func(t *testing.T) {
			needServer(t, c.program)
			h := newTestHost(t, "", c.files).start(true)
			h.open(c.open)
			seen := h.watchAs(session.Writer)
			h.await(c.want, seen)
			h.write(c.other, c.fix)
			h.await("", seen)
		})
	}
}

func TestClangdDoesNotQuoteAHiddenFileInADiagnostic(t *testing.T) {
	needServer(t, "clangd")
	h := newTestHost(t, "", map[string]string{"a.c": "#include \".env\"\n", ".env": "hunter2 x;\n"}).start(true)
	h.open("a.c")
	h.await("a.c:1:10 "+withheld+";", h.watchAs(session.Writer))
}

func TestPylspCountsCodePoints(t *testing.T) {
	needServer(t, "pylsp")
	h := newTestHost(t, "", map[string]string{"a.py": "a = '😀'\n"}).start(true)
	h.open("a.py")
	if got := h.view("a.py").File.Position(7).Character; got != 7 {
		t.Errorf("got column %d", got)
	}
}

// The request comes before clangd has read the headers, when it would rather guess from the file's words.
func TestClangdCompletesAMemberAtOnce(t *testing.T) {
	needServer(t, "clangd")
	for declaration, want := range map[string]string{"p": "next", "*p": "->next"} {
		text := "#include \"b.h\"\nvoid f(struct node " + declaration + ") { p.ne }\n"
		h := newTestHost(t, "", map[string]string{"a.c": text, "b.h": "struct node { int next; };\n"}).start(true)
		h.open("a.c")
		v, params := h.view("a.c"), new(protocol.CompletionParams)
		params.TextDocument.URI, params.Position = v.File.URI, v.File.Position(v.File.Text.Len()-3)
		params.Context.TriggerKind = protocol.CompletionTriggerKindInvoked
		items := testkit.Must(v.Server.Completion(t.Context(), params)).(*protocol.CompletionList).Items
		if len(items) != 1 || items[0].TextEdit.(*protocol.TextEdit).NewText != want {
			t.Errorf("%s: got %+v, want only %s", declaration, items, want)
		}
	}
}
