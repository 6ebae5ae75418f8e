package editorconfig

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/disk/config"
	"tted/internal/testkit"
)

func TestGlobs(t *testing.T) {
	for _, c := range []struct{ name, yes, no string }{
		{"*.go", "a.go x/y/b.go .go", "a.goo a.go/b"},
		{"/*.go", "a.go", "x/a.go"},
		{"x/*.go", "x/a.go", "y/x/a.go x/y/a.go"},
		{"x/**/a", "x/a x/y/a x/y/z/a", "xa x/ya"},
		{"**/a", "a x/y/a", "xa"},
		{"x**z", "xz x/y/z q/xyz", "x/z/y"},
		{"x/", "", "x x/a"},
		{"é?", "éü", "é é/a"},
		{"[a-c*]", "b *", "d -"},
		{"x[!a]y", "xby", "xay x/y"},
		{"[z-a]", "", "m z"},
		{"[a", "[a", "a"},
		{`\*\{a,b}`, "*{a,b}", "*a x{a,b}"},
		{"{a,{b,c*},}.h", "a.h cc.h .h", "d.h"},
		{"{a}", "{a}", "a"},
		{"{a,b", "{a,b", "a"},
		{"{[,}],x}", ", } x", "[ ]"},
		{"v{-2..999999999999}", "v-2 v0 v123456789", "v-3 v01 v+1 v"},
	} {
		for want, paths := range map[bool]string{true: c.yes, false: c.no} {
			for path := range strings.FieldsSeq(paths) {
				if matches(c.name, path, new(maxSteps)) != want {
					t.Errorf("[%s] on %s: want %v", c.name, path, want)
				}
			}
		}
	}
}

// project returns the path of sub/a.py, under two files.
func project(t *testing.T, top, near string) string {
	dir := t.TempDir()
	testkit.Check(os.Mkdir(filepath.Join(dir, "sub"), 0o700))
	testkit.Check(os.WriteFile(filepath.Join(dir, ".editorconfig"), []byte("root=true\n"+top), 0o600))
	testkit.Check(os.WriteFile(filepath.Join(dir, "sub", ".editorconfig"), []byte(near), 0o600))
	return filepath.Join(dir, "sub", "a.py")
}

func indent(style string, size, width int) Rules {
	return Rules{Indent: config.Indent{Style: style, Size: size, TabWidth: width}}
}

func TestRules(t *testing.T) {
	for _, c := range []struct {
		top, near string
		want      Rules
	}{
		{"[*]\nindent_size=2", "", indent("", 2, 2)},
		{"[*]\nindent_style=space\nindent_size=tab\ntab_width=8", "", indent("space", 8, 8)},
		{"[*]\nindent_size=tab", "", Rules{}},
		{"[*]\nindent_style=tab\ntab_width=3", "", indent("tab", 3, 3)},
		{"[*]\nIndent_Style=SPACE\nINDENT_SIZE=Tab\nTab_Width=5", "", indent("space", 5, 5)},
		{"[*]\nindent_size=2\n[*.py]\nindent_size=4\n[*.{py,md}]\nindent_style=space", "", indent("space", 4, 4)},
		{"[*.py]\nindent_size=2\n[*]\nindent_size=3\n[*.py]\ntab_width=8", "", indent("", 3, 8)},
		{"[*]\nindent_size=2\nindent_size=6", "", indent("", 6, 6)},
		{"[*]\nindent_size=2", "[*]\nindent_size=4", indent("", 4, 4)},
		{"[*]\nindent_size=2\ntab_width=8", "[*]\ntab_width=UNSET", indent("", 2, 2)},
		{"[*]\nindent_size=2\nindent_style=tab", "[*]\nindent_size=unset\nindent_style=unset", Rules{}},
		{"[*]\nindent_size=2", "\uFEFFRoot = TRUE\r\n", Rules{}},
		{"[*]\nindent_size=2", "[*]\nroot=true", indent("", 2, 2)},
		{"indent_size=2\n[*]\nnonsense\nindent_style=tab # no\ntab_width=-1", "", Rules{}},
		{"[*]\ntrim_trailing_whitespace=True\ninsert_final_newline=FALSE", "", Rules{Trim: true, Ending: WithoutNewline}},
	} {
		if got, err := For(project(t, c.top, c.near)); got != c.want || err != nil {
			t.Errorf("%q, then %q: got %+v, %v", c.top, c.near, got, err)
		}
	}
}

func TestFileOutOfBoundsIsLeftOut(t *testing.T) {
	const says = "[*]\nindent_size=7\n"
	for want, text := range map[string]string{
		"over the limit": says + strings.Repeat("\n", maxSize),
		"too long":       says + "[" + strings.Repeat("a", maxName+1) + "]",
		"too many":       says + strings.Repeat("["+strings.Repeat("[", 4000)+"/]\n", 200),
	} {
		got, err := For(project(t, "", text))
		if got != (Rules{}) || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %+v, %v", want, got, err)
		}
	}
}

func TestGlobIsNeverExpanded(t *testing.T) {
	for _, name := range []string{strings.Repeat("{a,*}", 200), strings.Repeat("*a", 200) + "*", strings.Repeat("{a,", 300) + "*" + strings.Repeat("}", 300)} {
		if !matches(name, strings.Repeat("a", 250), new(maxSteps)) {
			t.Errorf("[%.20s…] ran out of steps", name)
		}
	}
}

func FuzzMatches(f *testing.F) {
	f.Add(`{a,[\]}]}/**/{1..3}\`, "a/2")
	f.Fuzz(func(t *testing.T, name, path string) {
		if matches(name, path, new(maxSteps)) && !strings.Contains(name, "/") && !matches(name, "x/"+path, new(2*maxSteps)) {
			t.Errorf("[%s] covers %q, but not one folder down", name, path)
		}
	})
}
