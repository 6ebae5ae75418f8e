package host

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/service/search"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func askDoc(path string) wire.Ask { return wire.Ask{Doc: &wire.AskDoc{Path: path}} }

func TestAnInviteOpensOnlyWhatItWasMadeFor(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "", "b", "", "c", "")
	alone := &fileHost{tb: t, path: e.abs("a"), opts: e.opts}
	alone.start()
	houses := []*fileHost{e.fileHost, alone}
	for _, names := range []string{"a", "a b", "a c"} {
		some, paths := &folderHost{&fileHost{tb: t, opts: e.opts}, e.dir}, strings.Fields(names)
		for i := range paths {
			paths[i] = e.abs(paths[i])
		}
		some.share(testkit.Must(OpenFiles(paths, e.opts)))
		houses = append(houses, some.fileHost)
	}
	for i, from := range houses {
		to := houses[(i+1)%len(houses)]
		_, err := hello(t, to.dial(), wire.Hello{Version: 2, Secret: secretOf(from.Invites().Edit)})
		testkit.WantError(t, err, "the invite is wrong")
	}
	houses[3].editor().refused(askDoc("c"), "not shared")

	again := testkit.Must(OpenFiles([]string{e.abs("b"), e.abs("a")}, e.opts))
	defer again.Close()
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	testkit.WantError(t, again.Share(l), "another tted of yours shares this")
	testkit.Check(houses[3].Close())
	testkit.Check(again.Share(l))
	if again.Invites() != houses[3].Invites() {
		t.Error("the same files have other invites")
	}
}

func TestAnOldGuestIsToldToUpgradeOnceItIsKnown(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t)
	_, err := hello(t, e.dial(), wire.Hello{Version: 1, Secret: secretOf(e.Invites().Edit)})
	testkit.WantError(t, err, "upgrade tted")
	_, err = hello(t, e.dial(), wire.Hello{Version: 1, Secret: make([]byte, 16)})
	testkit.WantError(t, err, "the invite is wrong")
}

func TestOneFileHostRefusesWhatAFolderWouldServe(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	guest := h.editor()
	for _, ask := range []wire.Ask{askDoc("a.txt"), {List: true}, {Search: &wire.Search{Text: "a"}}, {SaveAll: true}} {
		guest.refused(ask, "one file only")
	}
	guest.refused(wire.Ask{}, "does not know that request")
	own := &rawChannel{Conn: guest.Multiplexer, tb: t, welcome: guest.welcome, text: testkit.Must(guest.RecvDoc(func(int) {}))}
	testkit.WantError(t, own.request(wire.Request{Rename: "b.txt"}), "cannot be renamed")
	own.add("d").has("abcd")
}

func TestARefusalDoesNotTellWhetherAFileExists(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".gitignore", "*.log\n", "there.log", "x", ".git/config", "x")
	for _, guest := range []*rawLink{e.editor(), e.viewer()} {
		var reasons []string
		for _, path := range []string{"there.log", "absent.log", "there.log/x", ".git/config", ".git/absent", "../x", "/absent", ""} {
			_, err := guest.tryOpen(wire.AskDoc{Path: path})
			reasons = append(reasons, strings.Replace(err.Error(), "open "+path, "", 1))
		}
		if reasons = slices.Compact(reasons); len(reasons) != 1 {
			t.Errorf("the reasons differ: %q", reasons)
		}
	}
}

func TestAViewerChangesNothing(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	viewer := e.viewer()
	viewer.refused(askDoc("new"), "you can only view")
	viewer.refused(wire.Ask{SaveAll: true}, "you can only view")
	e.editor().open("unsaved").add("u")
	viewer.open("unsaved").has("u")
	a := viewer.open("a")
	testkit.WantError(t, a.request(wire.Request{Rename: "b"}), "you can only view")
	testkit.WantError(t, a.save(), "you can only view")
	testkit.WantError(t, a.tryAdd("x"), "you can only view")
	viewer.open("a").has("a")
}

func TestOrdersReachEveryChannel(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a", "b", "b")
	ownerLink, guest := e.ownerLink(), e.editor()
	a, b, list := guest.open("a"), guest.open("b"), guest.ask(wire.Ask{List: true})
	who := uint32(guest.welcome.Site)
	command(ownerLink, wire.Command{Verb: wire.SetRole, Who: who, Role: wire.Viewer})
	b.until(t, "the new role", func(s wire.State) bool { return s.People[0].Role == wire.Viewer })
	testkit.WantError(t, a.tryAdd("x"), "you can only view")
	command(ownerLink, wire.Command{Verb: wire.Remove, Who: who})
	testkit.WantError(t, b.await(func(wire.Message) bool { return false }), "removed you")
	if bye := testkit.Must(guest.Recv(wire.Edits)).Bye; bye.Reason != wire.Refused {
		t.Errorf("the link ended with %+v", bye)
	}
	<-list.Done()
	guest.Close()
	e.kill()
	e.open()
	_, err := e.back(guest)
	testkit.WantError(t, err, "has been renewed")
}

func TestOnlyTheOwnerChangesWhatIsShared(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".gitignore", "*.log\n", "a", "")
	ownerLink, guest := e.ownerLink(), e.editor()
	guest.refused(askDoc(".ttedignore"), "only the host can create it")
	own, rules := ownerLink.open(".gitignore").add("b\n"), guest.open(".gitignore")
	if s := rules.welcome.State; !strings.Contains(s.Warning, "only the host") || s.People[1].Role != wire.Viewer {
		t.Errorf("the guest is told %+v", s)
	}
	testkit.WantError(t, rules.save(), "only the host")
	testkit.WantError(t, rules.request(wire.Request{Rename: "plain"}), "only the host")
	testkit.WantError(t, errors.New(guest.saveAll().Error), "only the host")
	testkit.WantError(t, rules.tryAdd("!x.log"), "only the host")
	e.holds(".gitignore", "*.log\n")
	testkit.Check(own.save())
	e.holds(".gitignore", "*.log\nb\n")

	a := guest.open("a")
	testkit.Check(ownerLink.open("a").request(wire.Request{Rename: ".ttedignore"}))
	testkit.WantError(t, a.tryAdd("!.env"), "only the host")
}

func TestAPathIsJudgedAgainOnceItIsOpen(t *testing.T) {
	t.Parallel()
	outside := t.TempDir()
	secret := filepath.Join(outside, "f")
	testkit.Check(os.WriteFile(secret, []byte("secret"), 0o644))
	for _, swap := range []struct{ open, link, to string }{
		{"d/f", "d/f", secret}, {"d/f", "d", outside}, {"d/f", "d/f", "../.env"}, {"d/f", "d", ".git"}, {"d/new", "d", outside},
	} {
		e := newFolderHost(t, "d/f", "plain", ".env", "secret", ".git/f", "secret")
		guest := e.editor()
		f := guest.open(swap.open).add("!")
		text := f.text.String()
		testkit.Check(os.RemoveAll(e.abs(swap.link)))
		testkit.Check(os.Symlink(swap.to, e.abs(swap.link)))
		testkit.WantError(t, f.save(), "leads somewhere else")
		testkit.WantError(t, f.request(wire.Request{Encoding: "latin1"}), "leads somewhere else")
		testkit.WantError(t, f.request(wire.Request{Rename: "mine"}), "leads somewhere else")
		f.until(t, "a warning", func(s wire.State) bool { return strings.Contains(s.Warning, "leads somewhere else") })
		f.has(text)
		if hits := guest.search("secret"); hits != nil {
			t.Errorf("%v: found %v", swap, hits)
		}
		e.holds(".env", "secret")
		e.holds(".git/f", "secret")
		if data, _ := os.ReadFile(secret); string(data) != "secret" || len(testkit.Must(os.ReadDir(outside))) != 1 {
			t.Fatalf("%v: written through", swap)
		}
	}
}

func TestAFileThatIsHiddenWhileOpenLeavesTheGuests(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	ownerLink, guest := e.ownerLink(), e.editor()
	own, theirs := ownerLink.open("a").add("needle"), guest.open("a")
	command(own, wire.Command{Verb: wire.Enter})
	guest.until(t, "the owner in a", func(s wire.State) bool { return s.People[0].File == "a" })
	e.write(".ttedignore", "a\n")
	if hits := guest.search("needle"); hits != nil {
		t.Errorf("found %v", hits)
	}
	testkit.WantError(t, own.save(), "no longer shared")
	testkit.WantError(t, theirs.await(func(wire.Message) bool { return false }), "no longer shared")
	guest.until(t, "no word of it", func(s wire.State) bool { return s.People[0].File == "" && s.Folder.Unsaved == nil })
	testkit.WantError(t, own.request(wire.Request{Save: true, Path: filepath.Join(t.TempDir(), "b")}), "not shared")
	testkit.Check(own.request(wire.Request{Save: true, Path: e.abs("b")}))
	e.holds("a", "a")
	guest.open("b").has("aneedle")
}

func TestErrorsForGuestsNameNoFolderOfTheHost(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	ownerLink := e.ownerLink()
	a := ownerLink.open("a")
	journal := e.openDocs()[0].doc.Status().Place.Journal()
	a.leave()
	e.awaitDocs(0)
	testkit.Check(os.WriteFile(journal, []byte("tted journal 99\n"), 0o600))
	ownerLink.refused(askDoc("a"), journal)
	e.editor().refused(askDoc("a"), "move journal/")
}

func TestLimitsOnChannels(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t)
	ownerLink := e.ownerLink()
	ownerLink.refused(askDoc(strings.Repeat("x", wire.MaxPath+1)), "over the limit")
	ownerLink.refused(wire.Ask{Search: &wire.Search{Text: strings.Repeat("x", search.MaxQuery+1)}}, "over the limit")
	first := ownerLink.open("first")
	for i := range maxLinkDocuments - 1 {
		ownerLink.open(fmt.Sprint(i))
	}
	ownerLink.refused(askDoc("more"), "you have 240 files open")
	first.leave()
	ownerLink.open("more")
	e.locked(func() { e.project.registry.limit = maxLinkDocuments })
	e.editor().refused(askDoc("yet more"), "the host has 240 files open")
	for range 16 {
		e.services[search.Spec.Name].running <- struct{}{}
	}
	ownerLink.refused(wire.Ask{Search: &wire.Search{Text: "x"}}, "16 searches running")
}

// FuzzAsk has an editor ask for anything, and then request anything of a file.
func FuzzAsk(f *testing.F) {
	for _, seed := range []struct {
		ask     wire.Ask
		request wire.Request
	}{
		{askDoc("d/a"), wire.Request{Rename: "b"}},
		{askDoc("link"), wire.Request{Rename: ".env"}},
		{wire.Ask{Doc: &wire.AskDoc{Path: "d/../.env", Resume: &wire.Resume{Doc: "d", Seq: 9}}}, wire.Request{Save: true, Path: "../x"}},
		{wire.Ask{List: true}, wire.Request{Rename: "d/.gitignore"}},
		{wire.Ask{Search: &wire.Search{Text: "s.*t|", Regex: true}}, wire.Request{Encoding: "latin1"}},
		{wire.Ask{SaveAll: true}, wire.Request{Save: true, Rename: "../x"}},
		{wire.Ask{Console: true}, wire.Request{Save: true}},
	} {
		f.Add(testkit.Must(cbor.Marshal(seed.ask)), testkit.Must(cbor.Marshal(seed.request)))
	}
	f.Fuzz(func(t *testing.T, askBytes, requestBytes []byte) {
		var ask wire.Ask
		var request wire.Request
		if cbor.Unmarshal(askBytes, &ask) != nil || cbor.Unmarshal(requestBytes, &request) != nil {
			return
		}
		e := unopened(t, "in/d/a", "a", "in/own", "own", "in/.env", "secret", "in/.gitignore", "x\n", "out", "secret")
		testkit.Check(os.Symlink("../out", e.abs("in/link")))
		e.share(testkit.Must(OpenFolder(e.abs("in"), e.opts)))
		door, _ := e.InviteDoor(e.Invites().Edit)
		guest := testkit.Must(hello(t, testkit.Must(door()), wire.Hello{}))
		_ = guest.open("own").add("!").request(request)

		conn, answer := guest.ask(ask), make(chan string, 2)
		for _, stream := range []wire.Stream{wire.Control, wire.Edits} {
			go func() {
				m, _ := conn.Recv(stream)
				switch {
				case m.Welcome != nil:
					answer <- testkit.Must(conn.RecvDoc(nil)).String()
				case m.Hits != nil:
					var lines string
					for _, hit := range m.Hits.Hits {
						lines += hit.Text
					}
					answer <- lines
				default:
					answer <- ""
				}
			}()
		}
		if got := <-answer; strings.Contains(got, "secret") {
			t.Errorf("the guest got %q", got)
		}
		e.holds("in/.env", "secret")
		e.holds("in/.gitignore", "x\n")
		e.holds("out", "secret")
		if names := testkit.Must(os.ReadDir(e.dir)); len(names) != 2 {
			t.Errorf("beside the folder are %v", names)
		}
	})
}
