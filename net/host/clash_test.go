package host

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
)

func (h *fileHost) write(text string) { testkit.Check(os.WriteFile(h.path, []byte(text), 0o644)) }

// replace changes the first place that has some text.
func (g *guest) replace(old, text string) *guest {
	at := buffer.Offset(strings.Index(g.Text().String(), old))
	return g.change(at, at+buffer.Offset(len(old)), text)
}

func (g *guest) clashes(n int) []client.Clash {
	g.tb.Helper()
	g.until(fmt.Sprint(n, " clashes"), func(s client.Status) bool { return len(s.Clashes) == n })
	return g.Status().Clashes
}

func TestClashIsShownAndSettled(t *testing.T) {
	t.Parallel()
	for pick, want := range map[client.Pick]string{
		client.PickLive: "limit = 15\n", client.PickDisk: "limit = 20\n", client.PickBoth: "limit = 15\nlimit = 20\n",
	} {
		h := newFileHost(t, "top\nlimit = 10\nend\n")
		owner, g := h.owner().replace("0", "5").sync(), h.join()
		h.write("top\nlimit = 20\nEND\n")
		g.hears("clash with the text here at line 2")
		owner.sync().replace("top", "new\ntop").sync()
		h.restartWith(h.journalNow())
		c := g.sync().clashes(1)[0]
		if live := g.Text().Slice(g.Text().ToView(c.Live.Anchor), g.Text().ToView(c.Live.Caret)); live != "limit = 15\n" || c.Disk != "limit = 20\n" {
			t.Errorf("the clash is between %q and %q", live, c.Disk)
		}
		g.SettleClash(c.ID, pick)
		g.clashes(0)
		g.has("new\ntop\n" + want + "END\n")
		h.write("top\nlimit = 20\nEND\nmore\n")
		g.sees("new\ntop\n" + want + "END\nmore\n")
		g.sync().clashes(0)
	}
}

func TestViewerCannotSettle(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a1\n")
	h.owner().replace("1", "2").sync()
	viewer := testkit.Must(tryJoin(t, h.addr+"/"+h.Invites().View, newUser(t)))
	h.write("a3\n")
	viewer.SettleClash(viewer.clashes(1)[0].ID, client.PickDisk)
	viewer.hears("only view")
	viewer.has("a2\n")
}

func TestSavingOverAClash(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a1\n")
	owner := h.owner().replace("1", "2")
	owner.AskAboutClashes()
	owner.sync()
	h.write("a3\n")
	if result := owner.saveWith(client.SaveOptions{}); !result.TryOver || h.file() != "a3\n" {
		t.Fatalf("got %+v", result)
	}
	script := h.join()
	testkit.Check(script.save())
	script.hears("the disk's version is in a rescue file")
	if h.file() != "a2\n" || !strings.Contains(rescued(h.opts.StateDir), "a3\n") {
		t.Errorf("saved %q, and rescued %q", h.file(), rescued(h.opts.StateDir))
	}
	owner.clashes(1)
	testkit.Check(owner.saveWith(client.SaveOptions{OverClashes: true}).Err)
	owner.clashes(0)
}

func TestAnotherBranchAndBack(t *testing.T) {
	t.Parallel()
	const main = "func a() {\n\tone(x)\n\ttwo()\n}\nlimit = 10\n"
	const edited = "func a() {\n\tone(x, y)\n\tmine()\n\ttwo()\n}\nlimit = 15\n"
	for name, c := range map[string]struct{ back, want string }{
		"as it was": {main, edited},
		"changed":   {"// new\n" + main, "// new\n" + edited},
	} {
		t.Run(name, func(t *testing.T) {
			h := newFileHost(t, main)
			g := h.join().replace("x)", "x, y)\n\tmine()").replace("10", "15").sync()
			h.write("func c() {}\nlimit = 20\n")
			g.hears("clash")
			h.write("other = 1\nlimit = 30\n")
			g.until("the second branch", func(s client.Status) bool { return strings.Contains(fmt.Sprint(s.Clashes), "30") })
			h.write(c.back)
			g.clashes(0)
			g.has(c.want)
		})
	}
}

func TestUndoAfterStashAndPop(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "limit = 10\n")
	g := h.join().replace("0", "5")
	testkit.Check(g.save())
	for _, text := range []string{"limit = 10\n", "limit = 15\n"} {
		h.write(text)
		g.sees(text)
	}
	_, _, _ = g.Undo()
	g.has("limit = 10\n")
}

func TestUnsentEditIsNotBlendedWithTheDisk(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "limit = 10\nf(x)\nend\n")
	g, other := h.join(), h.join()
	g.Hold(true)
	g.replace("0", "5").replace("x", "x, y")
	h.write("limit = 20\nEND\n")
	other.sees("limit = 20\nEND\n")
	g.has("limit = 15\nf(x, y)\nEND\n")
	other.has("limit = 15\nf(x, y)\nEND\n")
	other.hears("clash")
	g.hears("the disk's version is in")
	if got := rescued(g.opts.StateDir); got != "limit = 20\nEND\n" {
		t.Errorf("rescued %q", got)
	}
}

func TestShorterFileIsTakenIn(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"a\nbb", "a\nb"} {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			h := newFileHost(t, "a\nbb\nc")
			g := h.join()
			h.write(text)
			g.sees(text)
			testkit.Check(g.save())
			if midLine := text == "a\nb"; h.file() != text || (rescued(h.opts.StateDir) != "") != midLine {
				t.Errorf("saved %q, and rescued %q", h.file(), rescued(h.opts.StateDir))
			}
		})
	}
}

func TestStaleWriterIsAnnounced(t *testing.T) {
	t.Parallel()
	for name, edit := range map[string]func(*guest){
		"typed":   func(g *guest) { g.add("mine\n") },
		"deleted": func(g *guest) { g.replace("b\n", "") },
	} {
		t.Run(name, func(t *testing.T) {
			h := newFileHost(t, "a:=1\nb\nc\n")
			g := h.join()
			edit(g)
			testkit.Check(g.save())
			saved := h.file()
			h.write("a := 1\nb\nc\n")
			g.hears("removed what was just typed")
			if got := rescued(h.opts.StateDir); got != saved {
				t.Errorf("rescued %q", got)
			}
		})
	}
}

func TestLogThatNeverStops(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "start\n")
	g := h.join().change(0, 0, "mine\n").sync()
	log := testkit.Must(os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND, 0))
	defer log.Close()
	lines := 0
	g.until("some lines", func(client.Status) bool {
		lines++
		testkit.Must(fmt.Fprintln(log, "line", lines))
		return g.Text().Lines() > 20
	})
	testkit.Check(g.save())
	testkit.Must(fmt.Fprintln(log, "last"))
	g.until("the last", func(client.Status) bool { return strings.HasSuffix(g.Text().String(), "last\n") })
	if text := h.file(); !strings.HasPrefix(text, "mine\nstart\n") || strings.Count(text, "line") != lines {
		t.Errorf("the file holds %q", text)
	}
}

func TestReopenInAnotherEncoding(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "\xe4\xe0\nend\n")
	g := h.join().add("mine\n")
	if !g.Status().Guessed {
		t.Error("two bytes are taken for certain")
	}
	g.Reopen("klingon")
	g.hears("unknown encoding")
	g.Reopen("koi8-r")
	g.sees("ДЮ\nend\nmine\n")
	g.until("certainty", func(s client.Status) bool { return !s.Guessed })
	testkit.Check(g.save())
	if h.file() != "\xe4\xe0\nend\nmine\n" {
		t.Errorf("saved %q", h.file())
	}
}
