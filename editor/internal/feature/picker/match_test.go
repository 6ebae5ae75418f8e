package picker

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTheBestMatchIsFirst(t *testing.T) {
	x := newIndex(strings.Fields(`README.md cmd/tool/main.go docs/readme-first.md domain/rules.go net/http/server.go
		net/http/server_test.go net/rpc/server.go observer.go src/UserProfileCard.tsx src/sup/cards.ts über/Größe.txt`))
	for typed, want := range map[string]string{
		"main": "cmd/tool/main.go", "readme": "README.md", "./observer.go": "observer.go", "server": "net/rpc/server.go",
		"http serv": "net/http/server.go", "serv http": "net/http/server.go", "httpservertest": "net/http/server_test.go",
		"upc": "src/UserProfileCard.tsx", "GRÖ": "über/Größe.txt", "uber": "über/Größe.txt", "gro\u0308ß": "über/Größe.txt", "zzz": "",
	} {
		paths, _ := x.search(parse(typed), nil)
		if got := append(paths, "")[0]; got != want {
			t.Errorf("%q gives %q first, want %q", typed, got, want)
		}
	}
	if paths, _ := x.search(parse("server"), []string{"observer.go", "net/http/server.go"}); paths[0] != "net/http/server.go" {
		t.Errorf("with recent files: %q", paths)
	}
}

func TestANameThatExistsWinsOverAPlace(t *testing.T) {
	x := newIndex([]string{"a.go", "ma\u0308rz.md", "run-10:42:07", "run-10:55:00", "src/a.go"})
	for typed, want := range map[string]string{
		"a.go:7:3:": "a.go 7 3", "./src/a.go:7:2: message": "src/a.go 7 2", "new.go:7": "new.go 7 0",
		"run-10:55:00": "run-10:55:00 0 0", "run-10:55": "run-10:55 0 0", "run-10:55:00:3": "run-10:55:00 3 0",
		"m\u00e4rz.md:2": "ma\u0308rz.md 2 0", "/home/ann/shop/src/a.go:7 +0x1d": "src/a.go 7 0",
		"https://example.com/shop/blob/main/src/a.go#L7": "src/a.go 7 0",
	} {
		if got := x.target(typed, nil, false); fmt.Sprint(got.Path, " ", got.Line, got.Column) != want {
			t.Errorf("%q is %v, want %v", typed, got, want)
		}
	}
	if got := x.target("/elsewhere/a.go:7", nil, true); got.Path != "/elsewhere/a.go" {
		t.Errorf("the owner's absolute path became %q", got.Path)
	}
}

func TestAnAccentIsMarkedWithItsLetter(t *testing.T) {
	marks := parse("ar").marked("ma\u0308rz")
	if marks[0] || !marks[1] || !marks[2] || !marks[4] || marks[5] {
		t.Errorf("got %v", marks)
	}
}

func manyPaths(n int) []string {
	words := strings.Fields("server client internal test util api core model view handler config src lib pkg common service")
	random, paths := rand.New(rand.NewPCG(1, 2)), make([]string, n)
	for i := range paths {
		for range 2 + random.IntN(5) {
			paths[i] += words[random.IntN(len(words))] + "/"
		}
		paths[i] += fmt.Sprintf("%s_%d.go", words[random.IntN(len(words))], i)
	}
	return paths
}

func TestTheBestOfVeryManyIsKept(t *testing.T) {
	x := newIndex(append(manyPaths(5*maxResults), "a/very/long/way/down/among/all/of/the/other/files/of/the/project/is/go"))
	if paths, total := x.search(parse("go"), nil); !strings.HasSuffix(paths[0], "is/go") || len(paths) != maxResults || total != len(x.paths) {
		t.Errorf("%q is first of %d, of %d", paths[0], len(paths), total)
	}
}

// BenchmarkKey is one key's search of 100,000 paths, most of which match.
func BenchmarkKey(b *testing.B) {
	x := newIndex(manyPaths(100_000))
	for _, typed := range []string{"", "e", "server", "srvtstgo", "api model 12"} {
		b.Run(typed, func(b *testing.B) {
			for b.Loop() {
				x.search(parse(typed), nil)
			}
		})
	}
}

// BenchmarkAccents is the index of 100,000 paths, of which one in ten has an accent, and the
// reading of a typed place in it.
func BenchmarkAccents(b *testing.B) {
	paths := manyPaths(100_000)
	for i := 0; i < len(paths); i += 10 {
		paths[i] = "café/" + paths[i]
	}
	b.Run("index", func(b *testing.B) {
		for b.Loop() {
			newIndex(paths)
		}
	})
	x := newIndex(paths)
	b.Run("place", func(b *testing.B) {
		for b.Loop() {
			x.target("café/server.go:7:2", nil, false)
		}
	})
}
