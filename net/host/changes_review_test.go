package host

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"tted/internal/disk/base"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// watch starts a call that goes on, and returns a function that waits for its next answer.
func watch[Args, Answer any](a author, spec call.Spec[Args, Answer], args Args) func() Answer {
	channel := a.ask(wire.Ask{Call: &wire.ServiceCall{Service: spec.Name, Args: call.Pack(args)}})
	return func() Answer {
		return testkit.Must(call.Unpack[Answer](testkit.Must(channel.Recv(wire.Edits)).Answer.Data))
	}
}

func TestADeletionBesideAnothersLineHasItsOwnMark(t *testing.T) {
	t.Parallel()
	const check = "if err != nil {\n\treturn err\n}\n"
	for _, c := range []struct{ name, text, old, new, want string }{
		{"below", checked, "open()", "open(x)", "~0 alice;-1 bob continues;"},
		{"above", checked, "use()", "use(x)", "~1 alice;-2 bob continues;"},
		{"above several", checked, "use()\nclose()", "use(x)\nclose(x)", "-1 bob;~2 alice continues;"},
		{"above the last", check + "use()", "use()", "use(x)", "-0 bob;"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			e := newRepository(t, "a", c.text)
			alice := e.author("alice")
			alice.open("a")
			alice.replace("a", c.old, c.new)
			e.author("bob").replace("a", check, "")
			part := watch(alice, api.Marks, api.MarksRequest{Path: "a"})()
			text, seq := projectView{e.Host}.Documents()[0].Version()
			got := ""
			for _, m := range part.Marks {
				continues := map[bool]string{true: " continues"}[m.Continues]
				got += fmt.Sprintf("%c%d %s%s;", " +~-"[m.Kind], text.LineOf(text.ToView(m.From)), part.Authors[m.Author].Name, continues)
				at := &api.Range{Seq: seq, From: m.From, To: m.From}
				if diff := testkit.Must(askAs(e.Host, alice.person(), api.Diff, api.DiffRequest{Path: "a", At: at})); len(diff[0].Hunks) != 1 {
					t.Errorf("there is no change at the mark %v", m)
				}
			}
			if got != c.want {
				t.Errorf("the marks are %q, want %q", got, c.want)
			}
		})
	}
}

// touch gives a file or a folder a time that is later than anything so far.
func (e *folderHost) touch(path string) {
	testkit.Check(os.Chtimes(e.abs(path), time.Now(), time.Now()))
}

func TestAFileDeletedOnDiskIsUnseenOnlyUntilALook(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "dir/a", "1\n", "b", "1\n")
	alice := e.author("alice")
	alice.lists(api.Filter{Unseen: true}, "")
	testkit.Check(os.RemoveAll(e.abs("dir")))
	e.touch(".")
	alice.lists(api.Filter{Unseen: true}, "dir/a deleted +0 -1")
	testkit.Must(askAs(e.Host, alice.person(), api.Seen, struct{}{}))
	e.touch(".") // Any save in the folder does this.
	alice.lists(api.Filter{Unseen: true}, "")
}

func TestNothingFromBeforeAFirstVisitIsUnseen(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n", "b", "1\n", "c", "1\n")
	bob := e.author("bob").replace("a", "1", "2")
	testkit.Check(os.Remove(e.abs("b")))
	alice, owner := e.author("alice"), author{e.ownerLink(), e, "owner"}
	arrived := time.Now().UnixMilli()
	eventually(t, "a later time, as a line's is in milliseconds", func() bool { return time.Now().UnixMilli() > arrived })
	bob.replace("c", "1", "2")
	alice.lists(api.Filter{Unseen: true}, "c changed +1 -1")
	owner.lists(api.Filter{Unseen: true}, "c changed +1 -1")
}

func TestOnlyNamedFilesAreListed(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "1\n", "b", "1\n", "other", "1\n")
	e.git("init")
	e.commit()
	e.share(testkit.Must(OpenFiles([]string{e.abs("a"), e.abs("b")}, e.opts)))
	e.write("b", "disk\n")
	e.write("other", "disk\n")
	bob := e.author("bob").replace("a", "1", "2")
	bob.sees("a -1 bob", "a +2 bob", "b -1 disk", "b +disk disk")
	_, err := askAs(e.Host, bob.person(), api.Diff, api.DiffRequest{Path: "other"})
	testkit.WantError(t, err, "not shared")
}

func TestAPrivateFileHasChangesOnlyForItsOwner(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a.txt", "1\n", ".env", "KEY=1\n")
	e.path = e.abs("a.txt")
	private, link := e.privateLink(".", nil)
	owner := &guest{Session: testkit.Must(link.Open(t.Context(), ".env")), tb: t}
	owner.add("MORE=2\n").sync()
	parts := testkit.Must(askAs(private, writer(owner.Site()), api.Review, api.ReviewRequest{}))
	if files := parts[0].Files; len(files) != 1 || files[0].Path != ".env" || files[0].Added != 1 || files[0].Removed != 0 {
		t.Errorf("the private list is %v", files)
	}
	e.author("bob").lists(api.Filter{}, "")
}

func TestAnOversizedFileIsListedWithNoDiff(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n", "large", "1\n")
	testkit.Check(os.Truncate(e.abs("large"), base.MaxSize+1))
	bob := e.author("bob").replace("a", "1", "2")
	files := testkit.Must(askAs(e.Host, bob.person(), api.Review, api.ReviewRequest{}))[0].Files
	if len(files) != 2 || files[0].Added != 1 || files[1].Kind != api.Changed || !strings.Contains(files[1].NoDiff, "limit of 16 MiB") {
		t.Errorf("the list is %v", files)
	}
}

func TestAWatchedListFollowsEditsTheDiskAndTheRules(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n")
	bob := e.author("bob")
	next := watch(bob, api.Review, api.ReviewRequest{Watch: true})
	await := func(want string) {
		for got := "?"; got != want; {
			got = ""
			for _, f := range next().Files {
				got += f.Path + ";"
			}
		}
	}
	await("")
	bob.replace("a", "1", "2")
	await("a;")
	e.write("new", "1\n")
	await("a;new;")
	e.write(".git/info/exclude", "new\n")
	await("a;")
}

func TestAWatchedBranchFollowsASwitch(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n")
	e.git("switch", "-c", "first")
	next := watch(e.author("bob"), api.Branch, struct{}{})
	before := next()
	e.git("switch", "-c", "second")
	if after := next(); before.Branch != "first" || after.Branch != "second" {
		t.Errorf("the branch was %v, and then %v", before, after)
	}
}
