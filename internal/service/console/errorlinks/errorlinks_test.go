package errorlinks

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"
)

type tree []string

func (t tree) Exact(name string) (string, bool) {
	name = strings.TrimPrefix(path.Clean(name), t.Dir()+"/")
	if slices.Contains(t, name) {
		return name, true
	}
	return "", slices.Contains([]string{"hidden/u.h", "only.h", "/ws/src/main.rs"}, name)
}

func (tree) Dir() string { return "/ws/shop" }

func (t tree) Ending(name string) []string {
	return slices.DeleteFunc(slices.Clone(t), func(p string) bool { return !strings.HasSuffix("/"+p, "/"+name) })
}

// The outputs have the shapes that these tools print.
func TestFind(t *testing.T) {
	files := tree{
		"main.go", "sum_test.go", "cart/sum_test.go", "tax/sum_test.go", "old/tax/sum_test.go", "testing.go", "u.h", "c src/my main.c", "c src/u.h",
		"lib/only.c", "src/main.rs", "web/(shop)/[id].ts", "tests/test_a.py", "lib/u.h", "lib/only.h", "Makefile", "lib/Makefile", "a b/é.mjs", "a.pl", "a.sh",
	}
	enter := func(dir string) string { return "make[1]: Entering directory '/ws/shop/" + dir + "'\n" }
	leave := func(dir string) string { return "make[1]: Leaving directory '/ws/shop/" + dir + "'\n" }
	for _, c := range []struct{ tool, output, want string }{
		{"go build", "# example.com/shop\n./main.go:3:16: undefined: nope", "./main.go:3:16=main.go:3:16"},
		{
			"go test", "--- FAIL: TestSum (0.00s)\n        sum_test.go:4: got 1\nFAIL\nFAIL    example.com/shop/cart   0.012s\n" +
				"    sum_test.go:5: x\nFAIL    example.com/shop/tax    0.006s\n    sum_test.go:6: x\nFAIL    example.com/shop 0.1s",
			"sum_test.go:4=cart/sum_test.go:4:0 sum_test.go:5=tax/sum_test.go:5:0 sum_test.go:6=sum_test.go:6:0",
		},
		{
			"a panic", "        /usr/local/go/src/testing/testing.go:1974 +0x232\n        /ws/shop/cart/sum_test.go:8 +0x25",
			"/ws/shop/cart/sum_test.go:8=cart/sum_test.go:8:0",
		},
		{
			"gcc under make", "make: Entering directory '/ws/shop/c src'\nIn file included from my main.c:1:\nu.h:1:22: error: expected expression",
			"my main.c:1=c src/my main.c:1:0 u.h:1:22=c src/u.h:1:22",
		},
		{"gcc in a build folder", "../../only.c:2:1: error: x", "../../only.c:2:1=lib/only.c:2:1"},
		{
			"rustc", " --> src/main.rs:2:18\nthread 't' (4450) panicked at src/main.rs:3:5:",
			"src/main.rs:2:18=src/main.rs:2:18 src/main.rs:3:5=src/main.rs:3:5",
		},
		{
			"tsc", "web/(shop)/[id].ts(2,5): error TS2322: no\nweb/(shop)/[id].ts:2:5 - error TS2322: no",
			"web/(shop)/[id].ts(2,5)=web/(shop)/[id].ts:2:5 web/(shop)/[id].ts:2:5=web/(shop)/[id].ts:2:5",
		},
		{
			"pytest", "tests/test_a.py:5: \n  File \"/ws/shop/tests/test_a.py\", line 2, in helper\nFAILED tests/test_a.py::test_a - ValueError",
			"tests/test_a.py:5=tests/test_a.py:5:0 /ws/shop/tests/test_a.py\", line 2=tests/test_a.py:2:0",
		},
		{"make leaves", enter("lib") + "u.h:1: x\n" + leave("lib") + "u.h:2: x", "u.h:1=lib/u.h:1:0 u.h:2=u.h:2:0"},
		{
			"make -j", enter("lib") + enter("c src") + "u.h:1: either\nonly.c:2: x\n" + leave("c src") + "u.h:3: x",
			"only.c:2=lib/only.c:2:0 u.h:3=lib/u.h:3:0",
		},
		{
			"make's own errors", enter("lib") + "make: *** [Makefile:2: all] Error 2\nmake[1]: *** [Makefile:3: all] Error 1",
			"Makefile:2=Makefile:2:0 Makefile:3=lib/Makefile:3:0",
		},
		{"hidden files with shared namesakes", "only.h:1: x\n" + enter("hidden") + "u.h:1: x", ""},
		{"a member of a Cargo workspace", " --> shop/src/main.rs:1:11\n --> other/src/main.rs:2:1", "shop/src/main.rs:1:11=src/main.rs:1:11"},
		{"the root of a Cargo workspace", "    Checking ws v0.1.0 (/ws)\n --> src/main.rs:1:11", ""},
		{"node", "    at file:///ws/shop/a%20b/%C3%A9.mjs:1:7", "file:///ws/shop/a%20b/%C3%A9.mjs:1:7=a b/é.mjs:1:7"},
		{"perl", "x at a.pl line 3, <STDIN> line 1.", "a.pl line 3=a.pl:3:0"},
		{"bash and dash", "./a.sh: line 3: nope: command not found\na.sh: 4: nope: not found", "./a.sh: line 3=a.sh:3:0 a.sh: 4:=a.sh:4:0"},
		{"go test, before it names the package", "    sum_test.go:4: got 1", ""},
		{"no locations", "12:30:01 dial 127.0.0.1:80: refused\n.env:1: secret\n/etc/main.go:1\nxmain.go:1", ""},
	} {
		lines := strings.Split(c.output, "\n")
		var got []string
		for _, p := range Find(lines, files, 10) {
			got = append(got, fmt.Sprintf("%s=%s:%d:%d", lines[p.Index][p.From:p.To], p.Path, p.Line, p.Column))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.tool, strings.Join(got, " "), c.want)
		}
	}
}

// onWindows is a tree in C:\ws\shop.
type onWindows struct{ tree }

func (onWindows) Dir() string { return "C:/ws/shop" }

func (w onWindows) Exact(name string) (string, bool) {
	return w.tree.Exact(strings.TrimPrefix(name, "C:"))
}

func TestFindOnWindows(t *testing.T) {
	files := onWindows{tree{"main.go", "cart/sum.go", "src/main.rs", "lib/u.h", "u.h", "a b/c.mjs"}}
	for output, want := range map[string]string{
		`.\main.go:3:16: undefined: nope`:                      `.\main.go=main.go`,
		`cart\sum.go:4:1: x`:                                   `cart\sum.go=cart/sum.go`,
		`        C:/ws/shop/cart/sum.go:8 +0x25`:               `C:/ws/shop/cart/sum.go=cart/sum.go`,
		`  File "C:\ws\shop\main.go", line 2, in helper`:       `C:\ws\shop\main.go=main.go`,
		`C:\ws\shop\lib\u.h(2,5): error C2059`:                 `C:\ws\shop\lib\u.h=lib/u.h`,
		` --> src\main.rs:2:18`:                                `src\main.rs=src/main.rs`,
		`    at file:///C:/ws/shop/a%20b/c.mjs:1:7`:            `file:///C:/ws/shop/a%20b/c.mjs=a b/c.mjs`,
		"ninja: Entering directory `C:\\ws\\shop\\lib'\nu.h:1": `u.h=lib/u.h`,
		`D:\ws\shop\main.go:1: on another drive`:               ``,
	} {
		lines, got := strings.Split(output, "\n"), ""
		for _, p := range Find(lines, files, 10) {
			named := lines[p.Index][p.From:p.To]
			got += named[:after().FindStringIndex(named)[0]] + "=" + p.Path
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", output, got, want)
		}
	}
}
