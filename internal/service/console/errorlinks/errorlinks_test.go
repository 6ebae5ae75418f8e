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
	name = strings.TrimPrefix(path.Clean(name), "/shop/")
	return name, slices.Contains(t, name)
}

func (t tree) Ending(name string) []string {
	return slices.DeleteFunc(slices.Clone(t), func(p string) bool { return !strings.HasSuffix("/"+p, "/"+name) })
}

// The outputs have the shapes that these tools print.
func TestFind(t *testing.T) {
	files := tree{
		"main.go", "sum_test.go", "cart/sum_test.go", "tax/sum_test.go", "old/tax/sum_test.go", "testing.go", "u.h", "c src/my main.c", "c src/u.h",
		"lib/only.c", "src/main.rs", "web/(shop)/[id].ts", "tests/test_a.py",
	}
	for _, c := range []struct{ tool, output, want string }{
		{"go build", "# example.com/shop\n./main.go:3:16: undefined: nope", "./main.go:3:16=main.go:3:16"},
		{
			"go test", "--- FAIL: TestSum (0.00s)\n        sum_test.go:4: got 1\nFAIL\nFAIL    example.com/shop/cart   0.012s\n" +
				"    sum_test.go:5: x\nFAIL    example.com/shop/tax    0.006s\n    sum_test.go:6: x\nFAIL    example.com/shop 0.1s",
			"sum_test.go:4=cart/sum_test.go:4:0 sum_test.go:5=tax/sum_test.go:5:0 sum_test.go:6=sum_test.go:6:0",
		},
		{
			"a panic", "        /usr/local/go/src/testing/testing.go:1974 +0x232\n        /shop/cart/sum_test.go:8 +0x25",
			"/shop/cart/sum_test.go:8=cart/sum_test.go:8:0",
		},
		{
			"gcc under make", "make: Entering directory '/shop/c src'\nIn file included from my main.c:1:\nu.h:1:22: error: expected expression",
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
			"pytest", "tests/test_a.py:5: \n  File \"/shop/tests/test_a.py\", line 2, in helper\nFAILED tests/test_a.py::test_a - ValueError",
			"tests/test_a.py:5=tests/test_a.py:5:0 /shop/tests/test_a.py\", line 2=tests/test_a.py:2:0",
		},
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
