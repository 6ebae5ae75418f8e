//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/creack/pty"
	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/service/language/server"
	"tted/internal/service/list"
	"tted/internal/service/servicetest"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/ttf"
)

const goProgram = "package main\n\nimport \"strings\"\n\nfunc greet() string { return strings.ToUpper(\"a\") }\n\nfunc main() { greet() }\n"

func goProject(b *testing.B, text string) *user {
	u := newUser(b).needs("gopls")
	// With an empty cache, gopls would index every module on the machine while it is timed.
	u.env = append(u.env, "XDG_CACHE_HOME="+testkit.Must(os.UserCacheDir()))
	u.write("p/go.mod", "module example\n\ngo 1.22\n")
	u.write("p/main.go", text)
	return u
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// medians times two pieces of work in turn, so that both meet the same load.
func medians(rounds int, first, second func()) (a, b time.Duration) {
	var times [2][]time.Duration
	for range rounds {
		for i, work := range []func(){first, second} {
			start := time.Now()
			work()
			times[i] = append(times[i], time.Since(start))
		}
	}
	slices.Sort(times[0])
	slices.Sort(times[1])
	return times[0][rounds/2], times[1][rounds/2]
}

// BenchmarkLanguageEcho compares the median echo with no server to that with gopls and the popup.
// Two hosts get the same keys in turn, so that both meet the same load. A round's first key narrows
// the popup from eight rows of choices to one, and its second leaves that one.
func BenchmarkLanguageEcho(b *testing.B) {
	const (
		letters, rounds = 20, 51
		// A host gets a key after at least two of these pauses, which is 150 words a minute at most.
		pause = 40 * time.Millisecond
	)
	text := goProgram
	for i := range letters {
		text += fmt.Sprintf("var zz%cωname int\n", 'α'+i)
	}
	text += "var _ = "
	plain, popup := rawHost(b, text), rawHost(b, text, "--lsp")
	plain.press(fileEnd+"zz", pause)
	popup.press(fileEnd+"zz", pause)
	for start := time.Now(); !popup.offersChoices(); {
		if time.Since(start) > patience {
			b.Fatal("gopls offered nothing")
		}
	}

	var times [2][2][]float64 // They are by key, and then by host.
	hosts := []*rawTerminal{plain, popup}
	for round := range rounds {
		for key, letter := range []string{string(rune('α' + round%letters)), "ω"} {
			for i, host := range hosts {
				ms, _ := host.time(letter, letter)
				times[key][i] = append(times[key][i], ms)
				host.settle(pause)
			}
		}
		plain.press("\x7f\x7f", pause)
		popup.time("\x7f\x7f", popupCorner) // This shows that the popup is still open.
		popup.settle(pause)
	}
	for _, host := range hosts {
		host.time(ctrlQ+"n", ansi.ResetModeAltScreenSaveCursor)
		testkit.Check(host.cmd.Wait())
	}
	for key, kind := range []string{"narrows", "keeps"} {
		for i, host := range []string{"plain", "popup"} {
			slices.Sort(times[key][i])
			b.ReportMetric(times[key][i][rounds/2], "ms-"+kind+"-"+host)
		}
	}
	b.ReportMetric(0, "ns/op")
}

// popupCorner is drawn whenever the popup opens or changes its height.
const popupCorner = "╯"

// rawHost hosts a Go file. A raw terminal times the output as it arrives, where polling an
// emulated screen would add up to a millisecond.
func rawHost(b *testing.B, text string, args ...string) *rawTerminal {
	command := append([]string{"tted", "--serve", "--listen", "127.0.0.1:0", "p/main.go"}, args...)
	t := &rawTerminal{tb: b, cmd: goProject(b, text).command(command...), started: time.Now()}
	t.tty = testkit.Must(pty.StartWithSize(t.cmd, &pty.Winsize{Cols: 120, Rows: 40}))
	b.Cleanup(func() { t.close() })
	t.until("greet", t.started)
	return t
}

// offersChoices types the word "zz" again, and reports whether that draws the popup.
func (t *rawTerminal) offersChoices() bool {
	t.press("\x7f\x7f", 100*time.Millisecond)
	testkit.Must(t.tty.WriteString("zz"))
	var drawn []byte
	for data := t.read(time.Second); data != nil; data = t.read(time.Second) {
		drawn = append(drawn, data...)
	}
	return strings.Contains(string(drawn), popupCorner)
}

// BenchmarkLanguageRequests compares a guest's requests on loopback with the same ones made straight of a second gopls.
func BenchmarkLanguageRequests(b *testing.B) {
	u := goProject(b, goProgram)
	h := u.host("p", "--lsp")
	b.Cleanup(h.quit)
	dirs := home.Dirs{ConfigDir: b.TempDir(), StateDir: b.TempDir()}
	link := testkit.Must(client.Connect(b.Context(), h.lines["edit"], client.Options{ConfigDir: dirs.ConfigDir, StateDir: dirs.StateDir}))
	defer link.Close()
	testkit.Must(link.Open(b.Context(), "main.go"))

	b.Setenv("XDG_CONFIG_HOME", u.path(".config"))
	files := testkit.Must(folder.Open(u.path("p")))
	document := &servicetest.Document{State: service.Info{Path: "main.go", Abs: filepath.Join(files.Dir(), "main.go")}, Text: goProgram}
	servers := server.New(&servicetest.Project{Open: []service.Document{document}}, files, server.Options{Trusted: true, Dirs: dirs, Listing: &list.Cache{}})
	defer servers.Close()
	view := testkit.Must(servers.For(b.Context(), "main.go"))

	at := strings.Index(goProgram, "ToUpper")
	where := protocol.TextDocumentPositionParams{TextDocument: protocol.TextDocumentIdentifier{URI: view.File.URI}, Position: view.File.Position(buffer.Offset(at))}
	for _, c := range []struct {
		name   string
		kind   api.Kind
		direct func()
	}{
		{"definition", api.Definition, func() {
			testkit.Must(view.Server.Definition(b.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: where}))
		}},
		{"completion", api.Complete, func() {
			testkit.Must(view.Server.Completion(b.Context(), &protocol.CompletionParams{TextDocumentPositionParams: where}))
		}},
	} {
		request := api.Request{Kind: c.kind, Path: "main.go", At: api.Anchor{Pos: ttf.Pos(at)}}
		own, guest := medians(101, c.direct, func() { awaitAnswer(b, link, request) })
		b.ReportMetric(milliseconds(own), "ms-"+c.name+"-server")
		b.ReportMetric(milliseconds(guest), "ms-"+c.name+"-guest")
	}
	b.ReportMetric(0, "ns/op")
}

func awaitAnswer(b *testing.B, link *client.Link, request api.Request) {
	var found int
	var ended bool
	link.Call(api.Query.Request(request, func(a api.Answer) { found += len(a.Places) + len(a.Completions) }, func(err error) {
		if err != nil || found == 0 {
			b.Fatalf("%d items came, and then %v", found, err)
		}
		ended = true
	}))
	for link.Poll(); !ended; link.Poll() {
		<-link.Ready()
	}
}

// BenchmarkLanguageFirstPaint compares the time to the first screen with and without gopls.
func BenchmarkLanguageFirstPaint(b *testing.B) {
	u := goProject(b, goProgram)
	var times [2][]time.Duration
	const rounds = 11
	for range rounds {
		for i, args := range [][]string{{"tted", "p/main.go"}, {"tted", "p/main.go", "--lsp"}} {
			start := time.Now()
			t := u.terminal(args...).shows("package main")
			times[i] = append(times[i], time.Since(start))
			t.press(ctrlQ).exits(0)
		}
	}
	for i, name := range []string{"ms-plain", "ms-lsp"} {
		slices.Sort(times[i])
		b.ReportMetric(milliseconds(times[i][rounds/2]), name)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkLanguageGuests compares the memory of gopls after one guest has made 200 requests, and
// after ten have made 20 each, at a new host. It reads Linux's /proc.
func BenchmarkLanguageGuests(b *testing.B) {
	for _, guests := range []int{1, 10} {
		u := goProject(b, goProgram)
		h := u.host("p", "--lsp")
		for range guests {
			p := newUser(b).joined(h.lines["edit"], "--open", "main.go")
			for range 200 / guests {
				p.gives(b, `"line":5`, `{"op":"definition","pos":%d}`, strings.LastIndex(goProgram, "greet"))
			}
		}
		servers, kilobytes := childrenCalled("gopls", h.Process.Pid)
		h.quit()
		b.ReportMetric(float64(servers), fmt.Sprintf("servers-for-%d", guests))
		b.ReportMetric(float64(kilobytes)/1024, fmt.Sprintf("MiB-for-%d", guests))
	}
	b.ReportMetric(0, "ns/op")
}

// childrenCalled counts some of a process's children, and sums their resident memory.
func childrenCalled(name string, parent int) (count, kilobytes int) {
	for _, path := range testkit.Must(filepath.Glob("/proc/[0-9]*/status")) {
		data, _ := os.ReadFile(path)
		status := string(data)
		if strings.HasPrefix(status, "Name:\t"+name+"\n") && strings.Contains(status, fmt.Sprintf("PPid:\t%d\n", parent)) {
			var resident int
			_, after, _ := strings.Cut(status, "VmRSS:")
			_, _ = fmt.Sscan(after, &resident)
			count++
			kilobytes += resident
		}
	}
	return count, kilobytes
}
