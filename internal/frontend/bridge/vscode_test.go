package bridge

import (
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/frontend/bridge/mirror"
	"tted/internal/testkit"
)

func (h *testHost) vscode(token string, files tree) *guest {
	opts := h.options(files.in(h.t.TempDir()))
	opts.VSCode, opts.Client.Token = true, token
	return newGuest(h.t, opts)
}

func TestAnEchoedEditLandsOnce(t *testing.T) {
	const text = "one\ntwo\n"
	for name, c := range map[string]struct {
		remote   []buffer.Change
		from, to int
		key      string
		want     string
	}{
		"on another line":     {[]buffer.Change{{From: 7, To: 7, Text: "R"}}, 3, 3, "k", "onek\ntwoR\n"},
		"after the key":       {[]buffer.Change{{From: 3, To: 3, Text: "R"}}, 0, 0, "k", "koneR\ntwo\n"},
		"before the key":      {[]buffer.Change{{Text: "R"}}, 3, 3, "k", "Ronek\ntwo\n"},
		"a new line above":    {[]buffer.Change{{Text: "\n"}}, 7, 7, "k", "\none\ntwok\n"},
		"a shorter line":      {[]buffer.Change{{To: 2}}, 3, 3, "k", "ek\ntwo\n"},
		"the key is a break":  {[]buffer.Change{{From: 5, To: 5, Text: "R"}}, 0, 0, "\n", "\none\ntRwo\n"},
		"the key is a delete": {[]buffer.Change{{From: 1, To: 1, Text: "R"}}, 2, 3, "", "oRn\ntwo\n"},
		"several parts":       {[]buffer.Change{{From: 1, To: 1, Text: "R"}, {From: 5, To: 6}}, 0, 0, "k", "koRne\nto\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := newTestHost(t, tree{"a.txt": text})
			g, owner := h.vscode(h.Invites().Edit, nil), h.in("a.txt")
			f := g.open("a.txt", text)
			testkit.Check(owner.Do(owner.Text().Plan(owner.Site(), c.remote...), buffer.Selection{}, false))
			f.Cross(c.from, c.to, c.key, func(err error) {
				if err != nil {
					t.Error(err)
				}
			})
			f.Becomes(c.want)
			f.Type(f.Len(), ">")
			g.Until("the host to agree", func() bool { return owner.sync() == c.want+">" })
			owner.replace(0, 0, "<")
			f.Becomes("<" + c.want + ">")
		})
	}
}

func TestTypingThatEqualsARemoteEditIsKept(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "one\n"})
	g, owner := h.vscode(h.Invites().Edit, nil), h.in("a.txt")
	f := g.open("a.txt", "one\n")
	owner.replace(1, 1, "a")
	f.Becomes("oane\n")
	f.Type(0, "k")
	testkit.Check(f.Point(span(0, 1, 0, 1)))
	f.Type(1, "a")
	g.awaitFile(h.dir, "a.txt", "kaoane\n")

	owner.sync()
	owner.replace(0, 1, "")
	f.Becomes("aoane\n")
	for range 2 { // The Delete key moves no cursor.
		testkit.Check(f.Replace(0, 1, ""))
	}
	g.awaitFile(h.dir, "a.txt", "ane\n")

	owner.sync()
	owner.replace(0, 0, "b")
	f.Becomes("bane\n")
	testkit.Check(f.Replace(0, 1, ""))
	f.Type(0, "b")
	g.awaitFile(h.dir, "a.txt", "bane\n")

	owner.sync()
	owner.replace(1, 1, "c")
	f.Becomes("bcane\n")
	f.Type(0, "k")
	g.awaitFile(h.dir, "a.txt", "kbcane\n") // The host saves after more than burstGap.
	f.Type(1, "c")
	g.awaitFile(h.dir, "a.txt", "kcbcane\n")
}

func TestDelayedEditsWaitForTheirTime(t *testing.T) {
	e, f := &editor{vscode: true, cursors: newCursors(), notifier: &notifier{}}, &file{Mirror: mirror.New("", false)}
	e.files = map[string]*file{"": f}
	out := &outbox{}
	f.Change([]buffer.Change{{Text: "a"}})
	e.delayEdits(f, time.Hour)
	if waiting := e.update(out, nil); !waiting || len(out.staged) > 0 {
		t.Errorf("during the delay, waiting is %v and the editor was sent %q", waiting, out.staged)
	}
	e.delayEdits(f, 0)
	if waiting := e.update(out, nil); waiting || len(out.staged) == 0 {
		t.Errorf("after the delay, waiting is %v and the editor was sent %q", waiting, out.staged)
	}
}

func TestAViewersKeyThatCrossesItsInverseLeavesNothing(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "view\n"})
	g := h.vscode(h.Invites().View, nil)
	f := g.open("a.txt", "view\n")
	testkit.WantError(t, f.Replace(0, 0, "a"), "only view")
	f.Cross(1, 1, "b", func(error) {})
	h.in("a.txt").replace(4, 4, "!")
	f.Becomes("view!\n")
}

func TestVSCodesFilesAreLeftToIt(t *testing.T) {
	t.Parallel()
	const encoded = "caf\xe9 cr\xe8me br\xfbl\xe9e\n"
	h := newTestHost(t, tree{"a.txt": encoded})
	g, owner := h.vscode(h.Invites().Edit, tree{"a.txt": encoded}), h.in("a.txt")
	f := g.open("a.txt", strings.ToValidUTF8(encoded, "\uFFFD"))
	f.SaveTo(g.path("a.txt"))
	f.Becomes("café crème brûlée\n")
	owner.replace(0, 0, "x")
	f.Becomes("xcafé crème brûlée\n")
	testkit.Check(f.Undo())
	f.Type(0, "y")
	g.awaitFile(h.dir, "a.txt", "y"+encoded)
	testkit.Check(f.Reload())
	testkit.Check(g.quit())
	if at, here := owner.sync(), contents(g.path("a.txt")); at != "ycafé crème brûlée\n" || here != at {
		t.Errorf("the host has %q, and the guest's disk %q", at, here)
	}
}

func TestOnlyTheExtensionHostIsVSCode(t *testing.T) {
	for _, c := range []struct {
		name, value string
		want        bool
	}{
		{"VSCODE_ESM_ENTRYPOINT", "vs/workbench/api/node/extensionHostProcess", true},
		{"VSCODE_AMD_ENTRYPOINT", "vs/workbench/api/node/extensionHostProcess", true},
		{"VSCODE_ESM_ENTRYPOINT", "vs/platform/terminal/node/ptyHostMain", false},
		{"TERM_PROGRAM", "vscode", false},
	} {
		env := map[string]string{c.name: c.value}
		if got := StartedByVSCode(func(name string) string { return env[name] }); got != c.want {
			t.Errorf("%v: got %v", env, got)
		}
	}
}
