//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"unicode/utf8"

	"tted/internal/testkit"
)

// needs skips a test unless a language server is installed. It lends the user the real Go caches.
func (u *user) needs(server string) *user {
	if _, err := exec.LookPath(server); err != nil {
		u.tb.Skip(server + " is not installed")
	}
	caches := strings.Split(string(testkit.Must(exec.Command("go", "env", "GOCACHE", "GOMODCACHE").Output())), "\n")
	u.env = append(u.env, "GOCACHE="+caches[0], "GOMODCACHE="+caches[1], "GOFLAGS=-mod=mod", "GOPROXY=off", "GOTELEMETRY=off")
	u.write(".config/go/telemetry/mode", "off")
	return u
}

// line returns a request's reply as it was written.
func (p *piped) line(format string, args ...any) string {
	_, _ = fmt.Fprintf(p.in, format+"\n", args...)
	line, _ := p.out.ReadString('\n')
	return line
}

// gives fails unless a request's reply holds a text.
func (p *piped) gives(tb testing.TB, want, format string, args ...any) {
	tb.Helper()
	if got := p.line(format, args...); !strings.Contains(got, want) {
		tb.Fatalf("%s gives %s, want %s", fmt.Sprintf(format, args...), got, want)
	}
}

// comesToGive is gives for a server that may still be reading the project.
func (p *piped) comesToGive(tb testing.TB, want, format string, args ...any) {
	tb.Helper()
	var got string
	eventually(tb, func() bool { got = p.line(format, args...); return strings.Contains(got, want) },
		func() string { return fmt.Sprintf(format, args...) + " gives " + got + ", want " + want })
}

// last returns the position of the last match in the pipe's copy.
func (p *piped) last(tb testing.TB, match string) int {
	text := p.must(tb, `{"op":"text"}`).Text
	return utf8.RuneCountInString(text[:strings.LastIndex(text, match)])
}

func quoted(text string) []byte { return testkit.Must(json.Marshal(text)) }

// realServer is a project in which main, with CRLF and with emoji before the call, uses greet.
type realServer struct {
	program, main string
	files         map[string]string
	comment       string // A partner types this line at the top, and the one who asks has not seen it.
	definition    string
	use           string // This is the place of the call, below the comment.
	library       string // This is a name from the standard library, and external is how its place starts.
	external      string
	mistake       string
}

var realServers = []realServer{{
	program: "gopls", main: "main.go", comment: "// 😀\n", mistake: "var _ = missing\n",
	files: map[string]string{
		"go.mod":   "module example\n\ngo 1.22\n",
		"main.go":  "package main\r\n\r\nimport \"errors\"\r\n\r\nfunc main() { _ = errors.New(\"😀😀😀😀😀😀\" + greet()) }\r\n",
		"other.go": "package main\r\n\r\nfunc /* 😀 */ greet() string { return \"\" }\r\n",
	},
	definition: `"other.go","line":3,"column":14`, use: `"main.go","line":6,"column":41`, library: "New", external: "go/src/errors/errors.go",
}, {
	program: "clangd", main: "main.c", comment: "// 😀\n", mistake: "int b = missing;\n",
	files: map[string]string{
		"main.c": "#include <stdlib.h>\r\nint /* 😀 */ greet(void) { return 0; }\r\nint main(void) { return atoi(\"😀😀😀😀😀😀\") + greet(); }\r\n",
	},
	definition: `"main.c","line":3,"column":13`, use: `"main.c","line":4,"column":42`, library: "atoi", external: "include",
}, {
	program: "pylsp", main: "main.py", comment: "# 😀\n", mistake: "missing\n",
	files: map[string]string{
		"main.py":  "import shlex\r\nimport other\r\nshlex.quote(\"😀😀😀😀😀😀\" + other.greet())\r\n",
		"other.py": "a = \"😀\"; greet = str\r\n",
	},
	definition: `"other.py","line":1,"column":10`, use: `"main.py","line":4,"column":30`, library: "quote", external: "python",
}}

func TestRealLanguageServers(t *testing.T) {
	t.Parallel()
	for _, s := range realServers {
		t.Run(s.program, func(t *testing.T) {
			t.Parallel()
			s.try(t)
		})
	}
}

func (s realServer) try(t *testing.T) {
	owner := newUser(t).needs(s.program)
	for name, text := range s.files {
		owner.write("p/"+name, text)
	}
	h := owner.host("p", "--lsp")
	t.Cleanup(h.quit)
	ann, bob := newUser(t).joined(h.lines["edit"], "--open", s.main), newUser(t).joined(h.lines["edit"], "--open", s.main)
	cross := func() {
		bob.must(t, `{"op":"insert","pos":0,"text":%s}`, quoted(s.comment))
		bob.must(t, `{"op":"sync"}`)
	}

	cross()
	ann.gives(t, `{"path":`+s.definition+`}`, `{"op":"definition","pos":%d}`, ann.last(t, "greet"))
	ann.comesToGive(t, `{"path":`+s.use+`}`, `{"op":"references","pos":%d}`, ann.last(t, "greet"))
	ann.gives(t, `{"path":"`+s.external, `{"op":"definition","pos":%d}`, ann.last(t, s.library))

	viewer := newUser(t).joined(h.lines["view"], "--open", s.main)
	viewer.gives(t, s.definition, `{"op":"definition","pos":%d}`, viewer.last(t, "greet"))
	viewer.gives(t, "only view", `{"op":"rename-symbol","pos":%d,"text":"hail"}`, viewer.last(t, "greet"))

	cross()
	ann.must(t, `{"op":"rename-symbol","pos":%d,"text":"hail"}`, ann.last(t, "greet"))
	s.awaitFiles(owner, "hail")
	ann.gives(t, "hail()", `{"op":"text"}`)
	ann.must(t, `{"op":"undo"}`)
	ann.must(t, `{"op":"sync"}`)
	s.awaitFiles(owner, "greet")

	ann.must(t, `{"op":"insert","pos":%d,"text":%s}`, ann.last(t, "\n")+1, quoted(s.mistake))
	ann.comesToGive(t, "missing", `{"op":"diagnostics"}`)
}

// awaitFiles waits until the files on disk differ from the first only in the name and the two comments.
func (s realServer) awaitFiles(owner *user, name string) {
	owner.tb.Helper()
	for path, text := range s.files {
		if path == s.main {
			text = strings.Repeat(strings.ReplaceAll(s.comment, "\n", "\r\n"), 2) + text
		}
		owner.awaitFile("p/"+path, strings.ReplaceAll(text, "greet", name))
	}
}

// quit lets the host end its servers, which would else write to a folder that is being removed.
func (h headless) quit() {
	_ = h.Process.Signal(syscall.SIGTERM)
	_ = h.Wait()
}

func TestLanguageRequestsNeedTrust(t *testing.T) {
	t.Parallel()
	owner := newUser(t)
	owner.write("a.go", "package a\n")
	p := newUser(t).joined(owner.host("a.go").lines["edit"])
	for _, op := range []string{"definition", "references", "diagnostics", "rename-symbol", "format"} {
		p.gives(t, "--lsp", `{"op":%q,"pos":0,"text":"b"}`, op)
	}
	p.gives(t, "needs pos", `{"op":"definition"}`)
	p.gives(t, "needs pos and text", `{"op":"rename-symbol","pos":0}`)
	p.gives(t, "out of range", `{"op":"references","pos":11}`)
}

func TestRenameStopsAtAHiddenFile(t *testing.T) {
	t.Parallel()
	owner := newUser(t).needs("gopls")
	const main, hidden = "package main\n\nfunc main() {  greet() }\n", "package main\n\nfunc greet() {}\n"
	for name, text := range map[string]string{"go.mod": "module example\n", "main.go": main, "hidden.go": hidden, ".ttedignore": "hidden.go\n"} {
		owner.write("p/"+name, text)
	}
	h := owner.host("p", "--lsp")
	t.Cleanup(h.quit)
	p := newUser(t).joined(h.lines["edit"], "--open", "main.go")
	p.gives(t, `"places":[]`, `{"op":"definition","pos":%d}`, p.last(t, "greet"))
	p.gives(t, "not shared, so nothing was changed", `{"op":"rename-symbol","pos":%d,"text":"hail"}`, p.last(t, "greet"))
	p.must(t, `{"op":"format"}`)
	owner.awaitFile("p/main.go", strings.ReplaceAll(main, "  ", " "))
	owner.awaitFile("p/hidden.go", hidden)
}

func TestFormatterCommands(t *testing.T) {
	t.Parallel()
	owner := newUser(t)
	cases := []struct{ name, command, reply, text string }{
		{"good", "tr a-z A-Z", `"ok":true`, `A😀\n`},
		{"failing", "echo half; echo no good >&2; exit 1", "no good", `a😀\n`},
		{"silent", "true", "gave no text", `a😀\n`},
		{"garbled", `printf "\377"`, "not UTF-8", `a😀\n`},
		{"endless", "yes", "nothing was changed", `a😀\n`},
	}
	var config strings.Builder
	for _, c := range cases {
		fmt.Fprintf(&config, "[languages.%s]\nextensions = ['.%[1]s']\nformatter = ['sh', '-c', '%s']\n", c.name, c.command)
		owner.write("p/a."+c.name, "a😀\r\n")
	}
	owner.write(".config/tted/config.toml", config.String())
	p := newUser(t).joined(owner.host("p", "--lsp").lines["edit"])
	for _, c := range cases {
		p.must(t, `{"op":"open","path":"a.%s"}`, c.name)
		p.gives(t, c.reply, `{"op":"format"}`)
		p.gives(t, `"text":"`+c.text+`"`, `{"op":"text"}`)
	}
	owner.awaitFile("p/a.good", "A😀\r\n")
}
