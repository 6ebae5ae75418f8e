package edit

import (
	"flag"
	"go/build"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/editor/internal/text/syntax"
)

var corpus = flag.String("corpus", "", "a file that lists source files to type, one a line")

// withoutIndents drops the blanks at the edges of lines, as indenting is the editor's job.
func withoutIndents(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		out.WriteString(strings.TrimSpace(line) + "\n")
	}
	return out.String()
}

// wantAsTyped types a source key by key, and checks that nothing is added or lost.
func wantAsTyped(t *testing.T, name, source string) {
	t.Helper()
	want := withoutIndents(source)
	typed := typeIn(t, syntax.Detect(name, ""), "|", want)
	caret := strings.LastIndex(typed, "|")
	got := withoutIndents(typed[:caret] + typed[caret+1:])
	if strings.TrimSpace(got) != strings.TrimSpace(want) {
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		t.Errorf("%s differs after %q: got %.30q, want %.30q", name, want[max(same-50, 0):same], got[same:], want[same:])
	}
}

func TestAwkwardCodeComesOutAsTyped(t *testing.T) {
	for name, sources := range map[string][]string{
		"a.js": {`s.split(/"/);`, `s.replace(/[('"]/g, "");`, "x = html`\n<p>it's ${a(\"b\")}\n`;", "f(`a\n(b\n`, 1);", "/*\n * 1) a 'b (c\n */", "f(\na, b)"},
		"a.go": {"x := `\n\"\n` + f('(')", "if a { // :(\nb()\n}", "f(func() {\ng()\n})"},
		"a.py": {"def f():\n\"\"\"It's (a\n'b\n\"\"\"\nreturn r'\\('", "x = [\n1]  # ['"},
		"a.sh": {"case $1 in\na) echo \"b\nc (\" ;;\nesac", "echo ${#a[@]} $(f \"$(g ')')\")", "awk '\n{ print \"a\" }\n'"},
		"a.rs": {`fn f<'a>(c: &'a str) { g('(', '"', b'{'); }`, "let s = r#\"a \"(\n\"#;"},
		"a.c":  {"#include \"a.h\"\nchar c = '\\'', d = '\"'; /* ( */\nf(\"a\\\nb\");"},
	} {
		for _, source := range sources {
			wantAsTyped(t, name, source)
		}
	}
}

func TestRealSourceComesOutAsTyped(t *testing.T) {
	t.Parallel()
	const largest = 8 << 10
	paths, _ := filepath.Glob(filepath.Join(build.Default.GOROOT, "src", "*", "*.go"))
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
	paths = paths[:min(len(paths), 20)]
	if *corpus != "" {
		list, err := os.ReadFile(*corpus)
		if err != nil {
			t.Fatal(err)
		}
		paths = strings.Fields(string(list))
	}
	if len(paths) == 0 {
		t.Skip("Go's source is not installed")
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if len(source) <= largest {
			wantAsTyped(t, path, string(source))
		}
	}
}
