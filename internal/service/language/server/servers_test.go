package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/protocol"

	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/internal/testkit"
)

func textAtServer(t *testing.T, v *View) string {
	params := new(protocol.HoverParams)
	params.TextDocument.URI = v.File.URI
	return testkit.Must(v.Server.Hover(t.Context(), params)).Contents.(*protocol.MarkupContent).Value
}

func TestARequestIsMadeOnItsViewsText(t *testing.T) {
	h, d := startScripted(t, "one\r\n")
	d.replace(3, 3, " two")
	early := h.view("a.x")
	d.replace(0, 0, "😀 ")
	late := h.view("a.x")
	if got := textAtServer(t, early) + textAtServer(t, late); got != "one two\n😀 one two\n" {
		t.Errorf("the server had %q", got)
	}
	if at, err := late.Offset(api.Anchor{Seq: 0, Pos: 2}); at != 4 || err != nil {
		t.Errorf("the anchor went to %d, %v", at, err)
	}
	if _, err := late.Offset(api.Anchor{Seq: 9}); !errors.Is(err, ErrStale) {
		t.Errorf("an anchor from the future gave %v", err)
	}
}

func TestNothingStartsUntilTheFolderIsTrusted(t *testing.T) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": "BAD"}).start(false)
	h.open("a.x")
	_, err := h.For(t.Context(), "a.x")
	testkit.WantError(t, err, "--lsp")
	_, err = h.Formatter("a.x")
	testkit.WantError(t, err, "--lsp")
	testkit.WantError(t, h.ask(api.Restart), "--lsp")
	if h.update(); h.log.String() != "" {
		t.Fatal(h.log.String())
	}
	seen := h.watchAs(session.Writer)
	testkit.Check(h.ask(api.Trust))
	h.await("a.x:1:1 BAD;", seen)
	if permissionFor(h.dirs, h.dir, nil) != api.Trusted || permissionFor(h.dirs, filepath.Join(h.dir, "sub"), nil) != api.Unasked {
		t.Error("the answer was not remembered for just that folder")
	}
	testkit.Check(h.ask(api.Distrust))
	h.await("", seen)
	if permissionFor(h.dirs, h.dir, nil) != api.Refused {
		t.Error("the refusal was not remembered")
	}
}

func TestTheSettingTrustsFoldersBelowIt(t *testing.T) {
	own := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	t.Setenv("HOME", own)
	t.Setenv("USERPROFILE", own)
	for dir, want := range map[string]api.Permission{"src": api.Trusted, "src/a": api.Trusted, "src2": api.Unasked, ".": api.Unasked} {
		if got := permissionFor(home.Dirs{ConfigDir: own}, filepath.Join(own, dir), []string{"~/src/"}); got != want {
			t.Errorf("%s: got %d", dir, got)
		}
	}
}

func TestVersion1OfAStoredAnswerIsRead(t *testing.T) {
	dirs := home.Dirs{ConfigDir: t.TempDir()}
	testkit.Check(home.WriteFile(dirs.Config("trust", "78a036e7334eb9834cd06cba268ab7ea.json"), testkit.Must(os.ReadFile("testdata/trust-v1.json"))))
	if got := permissionFor(dirs, "/home/ann/project", nil); got != api.Trusted {
		t.Errorf("got %d", got)
	}
}

func TestAMissingServerIsNamedWithHowToInstallIt(t *testing.T) {
	h := newTestHost(t, "", map[string]string{"a.go": "", "a.txt": ""})
	t.Setenv("PATH", t.TempDir())
	h.start(true)
	_, err := h.For(t.Context(), "a.go")
	testkit.WantError(t, err, "gopls is not installed; the host can install it with go install")
	if _, err = h.For(t.Context(), "a.txt"); !errors.Is(err, ErrNoServer) {
		t.Errorf("got %v", err)
	}
}

// rustup leaves a rust-analyzer on the PATH that only fails until the real one is installed.
func TestAUsualServerThatNeverStartsIsNamedWithHowToInstallIt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs a shell script")
	}
	h, bin := newTestHost(t, "", map[string]string{"a.rs": ""}), t.TempDir()
	testkit.Check(os.WriteFile(filepath.Join(bin, "rust-analyzer"), []byte("#!/bin/sh\nexit 1\n"), 0o700))
	t.Setenv("PATH", bin)
	_, err := h.start(true).For(t.Context(), "a.rs")
	testkit.WantError(t, err, "rustup component add rust-analyzer")
}

func TestEachRootHasOneServer(t *testing.T) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": "", "m/x.mod": "", "m/b.x": "", "m/p/c.x": ""}).start(true)
	a, b, c := h.view("a.x"), h.view("m/b.x"), h.view("m/p/c.x")
	if a.Root != h.dir || b.Root != filepath.Join(h.dir, "m") || b.process != c.process || a.process == b.process {
		t.Errorf("the roots are %s, %s and %s", a.Root, b.Root, c.Root)
	}
}

func TestOneFileHasItsRootAboveIt(t *testing.T) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"x.mod": "", "p/a.x": "", "p/b.x": ""})
	h.startOn(testkit.Must(folder.OpenSome([]string{filepath.Join(h.dir, "p/a.x")})), true)
	h.open("p/a.x").replace(0, 0, "BAD in b.x")
	if root := h.view("a.x").Root; root != h.dir {
		t.Errorf("the root is %s", root)
	}
	h.await("a.x:1:1 BAD in b.x;", h.watchAs(session.Owner))
	h.await("a.x:1:1 BAD in "+hiddenName+";", h.watchAs(session.Writer))
	h.write("p/b.x", "changed")
	h.awaitLog(`/p/b.x","type":2`)
}

func TestDiagnosticsMoveWithTheTextAndClear(t *testing.T) {
	h, d := startScripted(t, "ok\n BAD")
	seen := h.watchAs(session.Writer)
	h.await("a.x:2:2 BAD;", seen)
	d.replace(0, 0, "QUIET\n")
	h.await("a.x:3:2 BAD;", h.watchAs(session.Writer))
	d.replace(0, 13, "")
	h.await("", seen)
	d.replace(0, 0, "BAD")
	h.await("a.x:1:1 BAD;", seen)
	h.project.Publish(service.Closed{Document: d})
	h.await("", seen)
}

func TestAnOpenFileKeepsItsDiagnosticsWhenItIsDeleted(t *testing.T) {
	h, d := startScripted(t, "BAD")
	seen := h.watchAs(session.Writer)
	h.await("a.x:1:1 BAD;", seen)
	d.replace(0, 0, "QUIET\n")
	v := h.view("a.x")
	testkit.Check(os.Remove(v.File.Abs))
	v.CheckDisk()
	h.await("a.x:2:1 BAD;", h.watchAs(session.Writer))
}

func TestAServerIsToldOfSharedFilesOnDisk(t *testing.T) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{".ttedignore": "secret.x", "a.x": "", "b.x": "", "c.x": ""}).start(true)
	h.view("a.x")
	h.write("secret.x", "")
	h.write("b.x", "changed")
	h.write("new.x", "")
	testkit.Check(os.Remove(filepath.Join(h.dir, "c.x")))
	for _, change := range []string{`b.x","type":2`, `new.x","type":1`, `c.x","type":3`} {
		h.awaitLog(change)
	}
	if _, err := h.For(t.Context(), "secret.x"); !errors.Is(err, folder.ErrNotShared) || strings.Contains(h.log.String(), "secret") {
		t.Errorf("got %v\n%s", err, h.log.String())
	}
}

func TestAFileThatBecomesHiddenIsTakenFromTheServer(t *testing.T) {
	h, d := startScripted(t, "BAD")
	seen := h.watchAs(session.Writer)
	h.await("a.x:1:1 BAD;", seen)
	d.hide()
	d.replace(0, 0, "password")
	h.awaitLog("didClose")
	h.await("", seen)
	if strings.Contains(h.log.String(), "password") {
		t.Error(h.log.String())
	}
}

func TestMessagesNameNoHiddenFileAndNoAbsolutePath(t *testing.T) {
	h := newTestHost(t, "", map[string]string{".env": "", "p/a.x": "", "p/b.key": ""}).start(false)
	for text, want := range map[string]string{
		"see " + filepath.Join(h.dir, "p/a.x") + ":3:4.":  "see p/a.x:3:4.",
		"see '" + filepath.Join(h.dir, ".env") + "'":      "see '" + hostPath + "'",
		"in " + filepath.Join(os.TempDir(), "copy/p/a.x"): "in " + hostPath,
		"in ../.env and b.key.":                           "in " + hiddenName + " and " + hiddenName + ".",
		"open " + h.dirs.Config("config.toml") + ": nope": "open " + hostPath + ": nope",
		"c.key undefined in a/b, /* or /api/users or / 2": "c.key undefined in a/b, /* or /api/users or / 2",
	} {
		if got := h.Redactor(filepath.Join(h.dir, "p")).Redact(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAFaultyServerIsReplacedAndGetsTheLiveText(t *testing.T) {
	t.Parallel()
	for fault, why := range map[string]string{"crash": "exit status 2", "huge": "over 16 MiB", "garbage": "not a message", "flood": "too many messages"} {
		t.Run(fault, func(t *testing.T) {
			h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": "text"})
			h.limits.flood = floodLimit{perSecond: 10, burst: 1000} // A slow machine cannot exceed the usual rate.
			d := h.start(true).open("a.x")
			testkit.WantError(t, h.provoke(t.Context(), fault), "has stopped")
			h.awaitLog(why)
			d.replace(0, 0, "new ")
			if got := textAtServer(t, h.view("a.x")); got != "new text" {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestAServerThatNeverStartsIsGivenUp(t *testing.T) {
	t.Parallel()
	for mode, why := range map[string]string{"exit": "exit status 3", "mute": "stopped answering"} {
		h := newTestHost(t, scriptedConfig(mode), map[string]string{"a.x": ""})
		if mode == "mute" {
			h.limits.start = 20 * time.Millisecond
		}
		_, err := h.start(true).For(t.Context(), "a.x")
		testkit.WantError(t, err, why)
		if starts := strings.Count(h.log.String(), "starting in"); starts != 1+maxRestarts || h.state().Servers[0].Phase != api.Failed {
			t.Errorf("%s: %d starts, and then %v", mode, starts, h.state())
		}
	}
}

func TestRestartReadsTheSettingsAgain(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, scriptedConfig("exit"), map[string]string{"a.x": ""}).start(true)
	_, err := h.For(t.Context(), "a.x")
	testkit.WantError(t, err, "has failed")
	testkit.Check(home.WriteFile(h.dirs.Config("config.toml"), []byte(scriptedConfig("serve")+"options = {a = 1}\nsettings.x.b = 2\n")))
	testkit.Check(h.ask(api.Restart))
	h.view("a.x")
	h.awaitLog(`{"settings":{"x":{"b":2}}}`)
}

func TestASlowRequestIsCancelledAndAHungServerReplaced(t *testing.T) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": ""})
	h.limits.request, h.limits.hung = 50*time.Millisecond, 50*time.Millisecond
	d := h.start(true).open("a.x")
	testkit.WantError(t, h.provoke(t.Context(), "slow"), "did not answer in time")
	h.awaitLog("$/cancelRequest")
	testkit.WantError(t, h.provoke(t.Context(), "hang"), "did not answer in time")
	d.replace(0, 0, "BAD")
	h.awaitLog("stopped answering")
	h.await("a.x:1:1 BAD;", h.watchAs(session.Writer))
}

func TestAServerThatDoesNotReadHoldsUpNobody(t *testing.T) {
	t.Parallel()
	h, d := startScripted(t, strings.Repeat("more than a pipe holds\n", 10_000))
	for range 3 {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if err := h.provoke(ctx, "hang"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		cancel()
		d.replace(0, 0, "x")
	}
}

func TestAMalformedNotificationIsOnlyLogged(t *testing.T) {
	h, _ := startScripted(t, "")
	before := h.view("a.x").process
	testkit.Check(h.provoke(t.Context(), "malformed"))
	h.awaitLog(": textDocument/publishDiagnostics: ")
	if h.view("a.x").process != before {
		t.Error("the server was restarted")
	}
}

func TestProgressShowsAsIndexing(t *testing.T) {
	h, _ := startScripted(t, "")
	testkit.Check(h.provoke(t.Context(), "begin"))
	if s := h.state().Servers[0]; s.Phase != api.Indexing || s.Detail != "Loading" || s.CompleteAfter != ".:" {
		t.Errorf("got %+v", s)
	}
	testkit.Check(h.provoke(t.Context(), "end"))
	if s := h.state().Servers[0]; s.Phase != api.Ready {
		t.Errorf("got %+v", s)
	}
}

func TestAServerMayEditOnlyDuringACommand(t *testing.T) {
	h, _ := startScripted(t, "")
	edits := 0
	testkit.Check(h.view("a.x").Execute(t.Context(), &protocol.ExecuteCommandParams{Command: "fix"}, func(*protocol.WorkspaceEdit) error {
		edits++
		return nil
	}))
	h.awaitLog("applied true")
	testkit.Check(h.provoke(t.Context(), "edit"))
	h.awaitLog("applied false")
	if edits != 1 {
		t.Errorf("%d edits were passed on", edits)
	}
}

func TestClosingLeavesNoProcess(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	h, _ := startScripted(t, "")
	testkit.Check(h.provoke(t.Context(), "child"))
	h.awaitLog("processes ")
	_, line, _ := strings.Cut(h.log.String(), "processes ")
	h.Close()
	h.awaitLog("got shutdown")
	for _, pid := range strings.Fields(line)[:2] {
		if args, _ := os.ReadFile(fmt.Sprintf("/proc/%s/cmdline", pid)); len(args) > 0 {
			t.Errorf("%q still runs", args)
		}
	}
}
