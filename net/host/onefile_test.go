package host

import (
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/service/list"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/wire"
)

// serveOne shares docs/notes.md, in a folder that also holds secrets.
func serveOne(t *testing.T) *folderHost {
	e := unopened(t, "docs/notes.md", "public\n", ".env", "SECRET\n", "private/notes.md", "SECRET\n")
	e.path = e.abs("docs/notes.md")
	e.start()
	return e
}

// linkSwaps has the ways in which a checkout can make docs/notes.md lead to a secret.
var linkSwaps = map[string]struct{ link, to, secret string }{
	"file":   {"docs/notes.md", "../.env", ".env"},
	"folder": {"docs", "private", "private/notes.md"},
}

func (e *folderHost) replaceWithLink(path, to string) {
	testkit.Check(os.RemoveAll(e.abs(path)))
	if err := os.Symlink(to, e.abs(path)); err != nil {
		e.tb.Skip("links cannot be made here:", err)
	}
}

func TestOneFileIsNotReadOrWrittenThroughANewLink(t *testing.T) {
	t.Parallel()
	for name, swap := range linkSwaps {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := serveOne(t)
			g := e.join()
			e.replaceWithLink(swap.link, swap.to)
			if err := g.add("mine\n").save(); err == nil || !strings.Contains(err.Error(), "leads somewhere else") {
				t.Fatalf("the save gave %v, and the guest has %q", err, g.Text())
			}
			g.Reopen("windows-1252")
			g.hears("cannot reopen")
			g.sync().has("public\nmine\n")
			e.holds(swap.secret, "SECRET\n")

			testkit.Check(os.Remove(e.abs(swap.link)))
			e.write("docs/notes.md", "public\n")
			testkit.Check(g.save())
			e.holds("docs/notes.md", "public\nmine\n")
		})
	}
}

func TestLinkNamedAtTheStartIsServed(t *testing.T) {
	t.Parallel()
	e := unopened(t, "real.md", "public\n")
	e.replaceWithLink("link.md", "real.md")
	e.path = e.abs("link.md")
	for _, want := range []string{"public\nx", "public\nxx"} {
		e.start()
		testkit.Check(e.join().add("x").save())
		e.holds("real.md", want)
		testkit.Check(e.Close())
	}
}

func TestRestartDoesNotServeWhereANewLinkLeads(t *testing.T) {
	t.Parallel()
	for name, swap := range linkSwaps {
		t.Run(name, func(t *testing.T) {
			e := serveOne(t)
			e.join().add("mine\n").sync()
			testkit.Check(e.Close())
			e.replaceWithLink(swap.link, swap.to)

			e.Host = testkit.Must(Open(e.path, e.opts))
			if text := e.project.onLink.doc.Snapshot().String(); text != "SECRET\n" {
				t.Errorf("the work on another file was merged in: %q", text)
			}
			l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
			defer l.Close()
			if err := e.Share(l); err == nil || !strings.Contains(err.Error(), e.abs(swap.secret)) {
				t.Errorf("sharing gave %v", err)
			}
			testkit.Check(e.Close())

			testkit.Check(os.Remove(e.abs(swap.link)))
			e.write("docs/notes.md", "public\n")
			e.start()
			e.join().has("public\nmine\n")
		})
	}
}

func TestOneFileIsNotFollowedToASecretsName(t *testing.T) {
	t.Parallel()
	for _, restart := range []bool{false, true} {
		e := serveOne(t)
		g := e.join().add("mine\n").sync()
		if restart {
			testkit.Check(e.Close())
		}
		testkit.Check(os.Rename(e.path, e.abs("docs/.env")))
		if restart {
			e.start()
		} else if err := g.save(); err == nil || strings.Contains(err.Error(), ".env") {
			t.Errorf("the save gave %v", err)
		}
		if at := e.place().Path(); at != e.path {
			t.Errorf("with restart %v, the host serves %s", restart, at)
		}
		e.holds("docs/.env", "public\n")
	}
}

func TestOnlyTheOwnerChangesOneFileThatSteersGit(t *testing.T) {
	t.Parallel()
	for path, locked := range map[string]bool{".git/config": true, ".git/hooks/pre-commit": true, ".gitignore": true, ".git/COMMIT_EDITMSG": false} {
		e := unopened(t, path, "text\n")
		e.path = e.abs(filepath.FromSlash(path))
		e.start()
		g := e.join()
		if err, role := g.save(), g.Status().Role; (err != nil) != locked || (role == client.Viewer) != locked {
			t.Errorf("in %s a guest has role %v, and their save gave %v", path, role, err)
		}
		testkit.Check(e.owner().add("more\n").save())
	}
}

func TestOneFileThatGitComesToIncludeIsTheOwners(t *testing.T) {
	t.Parallel()
	e := unopened(t, "inc.cfg", "# text\n")
	testkit.Git(t, e.dir, "init")
	e.path = e.abs("inc.cfg")
	e.start()
	early := e.join()
	testkit.Check(early.add("# more\n").save())
	testkit.Git(t, e.dir, "config", "include.path", "../inc.cfg")
	testkit.WantError(t, e.join().save(), "only")
	early.until("the role of a viewer", func(s client.Status) bool { return s.Role == client.Viewer })
}

func TestOneFileIsListedAndSearchedAsAProject(t *testing.T) {
	t.Parallel()
	e := serveOne(t)
	e.join().add("typed\n").sync()
	link := testkit.Must(client.ConnectDoor(e.OwnerDoor(), newUser(t)))
	defer link.Discard()
	await := func(done *bool) { eventually(t, "an answer", func() bool { link.Poll(); return *done }) }
	find := func(text string) (hits []session.Hit) {
		ended := false
		search.Start(link, session.Query{Text: text}, fs.ValidPath, func(found []session.Hit) { hits = append(hits, found...) }, func(err error) {
			testkit.Check(err)
			ended = true
		})
		await(&ended)
		return hits
	}
	listed := false
	list.Keep(link, fs.ValidPath, func(now list.Paths) { listed = slices.Equal(now.Paths, []string{"notes.md"}) })
	await(&listed)
	if hits := find("typed"); len(hits) != 1 || hits[0].Path != "notes.md" || hits[0].Line != 2 {
		t.Errorf("the search found %+v", hits)
	}
	e.replaceWithLink("docs/notes.md", "../.env")
	if hits := find("SECRET"); hits != nil {
		t.Errorf("the search found %+v", hits)
	}
}

func TestOnlyTheOwnerLearnsWhereANamedFileMayHaveGone(t *testing.T) {
	t.Parallel()
	hosts := map[string]func(e *folderHost) (*Host, error){
		"by itself":    func(e *folderHost) (*Host, error) { return Open(e.abs("old"), e.opts) },
		"with another": func(e *folderHost) (*Host, error) { return OpenFiles([]string{e.abs("old"), e.abs("other")}, e.opts) },
	}
	for name, open := range hosts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := unopened(t, "old", "one\ntwo\nthree\n")
			e.share(testkit.Must(open(e)))
			enter := func(door wire.Door) *guest {
				link := testkit.Must(client.ConnectDoor(door, newUser(t)))
				t.Cleanup(link.Discard)
				return &guest{Session: testkit.Must(link.Open(t.Context(), "old")), tb: t}
			}
			save := func(g *guest, how client.SaveOptions) (results []client.SaveResult) {
				g.StartSave(how)
				eventually(t, "the save", func() bool { results = g.Poll().Saves; return results != nil })
				return results
			}
			door, _ := e.InviteDoor(e.Invites().Edit)
			owner, visitor := enter(e.OwnerDoor()).add("typed\n").sync(), enter(door)
			e.write("fresh", "ONE\ntwo\nthree\n")
			testkit.Check(os.Remove(e.abs("old")))

			for _, how := range []client.SaveOptions{{}, {Follow: "fresh"}, {Follow: e.abs("fresh")}} {
				if r := save(visitor, how)[0]; r.Err == nil || r.MovedTo != "" || how.Follow == "" && strings.Contains(r.Err.Error(), "fresh") {
					t.Fatalf("with %+v a guest got %+v", how, r)
				}
			}
			asked := save(owner, client.SaveOptions{})[0]
			testkit.WantError(t, asked.Err, "may have been moved to fresh")
			testkit.Check(save(owner, client.SaveOptions{Follow: asked.MovedTo})[0].Err)
			e.holds("fresh", "ONE\ntwo\nthree\ntyped\n")
		})
	}
}
