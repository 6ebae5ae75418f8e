package host

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/changes"
	"tted/internal/service/changes/api"
	"tted/internal/service/edits"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/ttf"
)

const checked = "open()\nif err != nil {\n\treturn err\n}\nuse()\nclose()\n"

// author is someone at a host, on a link of their own.
type author struct {
	*rawLink
	host *folderHost
	name string
}

// author joins with an invite and no key, as a guest on ssh does.
func (e *folderHost) author(name string) author {
	door, _ := e.InviteDoor(e.Invites().Edit)
	return author{testkit.Must(hello(e.tb, testkit.Must(door()), wire.Hello{Version: wire.Version, Name: name})), e, name}
}

func (a author) person() service.Person {
	return service.Person{Site: a.welcome.Site, Name: a.name, Role: session.Writer}
}

// askAs calls a service as a person, and returns all its answers.
func askAs[Args, Answer any](h *Host, by service.Person, spec call.Spec[Args, Answer], args Args) (answers []Answer, err error) {
	caller := servicetest.Caller{Service: h.services[spec.Name].Service, Person: by}
	caller.Call(spec.Request(args, func(a Answer) { answers = append(answers, a) }, func(ended error) { err = ended }))
	return answers, err
}

// replace changes the first occurrence of a text, and leaves the file unsaved.
func (a author) replace(path, old, text string) author {
	target := testkit.Must(editsView{projectView{a.host.Host}}.Take(path))
	defer target.Release()
	base := target.Document().Snapshot()
	from := buffer.Offset(strings.Index(base.String(), old))
	change := buffer.Change{From: from, To: from + buffer.Offset(len(old)), Text: text}
	testkit.Must(a.host.edits.Apply(a.host.ctx, a.person(), []edits.File{{Path: path, Base: base, Changes: []buffer.Change{change}}}))
	return a
}

func (a author) saves() author {
	for _, d := range (projectView{a.host.Host}).Documents() {
		testkit.Check(d.Save(a.person()))
	}
	return a
}

// sees checks every changed line, which is written as its file, sign, text and authors.
func (a author) sees(want ...string) {
	a.host.tb.Helper()
	var lines []string
	for _, part := range testkit.Must(askAs(a.host.Host, a.person(), api.Diff, api.DiffRequest{})) {
		for _, hunk := range part.Hunks {
			for _, l := range hunk.Lines {
				line := part.File.Path + map[api.Kind]string{api.Added: " +", api.Deleted: " -"}[l.Kind] + l.Text
				for _, i := range l.Authors {
					line += " " + part.Authors[i].Name
				}
				lines = append(lines, line)
			}
		}
	}
	if fmt.Sprintf("%q", lines) != fmt.Sprintf("%q", want) {
		a.host.tb.Errorf("the changes are\n%q, want\n%q", lines, want)
	}
}

func (a author) lists(filter api.Filter, want string) {
	a.host.tb.Helper()
	var files []string
	for _, part := range testkit.Must(askAs(a.host.Host, a.person(), api.Review, api.ReviewRequest{Filter: filter})) {
		for _, f := range part.Files {
			kind := [...]string{"", "new", "changed", "deleted", "renamed"}[f.Kind]
			files = append(files, strings.Join(strings.Fields(fmt.Sprintf("%s %s %s +%d -%d %s", f.Path, kind, f.From, f.Added, f.Removed, f.NoDiff)), " "))
		}
	}
	if got := strings.Join(files, "; "); got != want {
		a.host.tb.Errorf("the list is %q, want %q", got, want)
	}
}

func (a author) reverts(q api.RevertRequest) api.Reverted {
	return testkit.Must(askAs(a.host.Host, a.person(), api.Revert, q))[0]
}

func (e *folderHost) restart() {
	testkit.Check(e.Close())
	e.open()
}

func TestADeletedCheckIsSeenAndTakenBackAfterARestart(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a.go", checked)
	e.author("bob").replace("a.go", "if err != nil {\n\treturn err\n}\n", "").saves()
	e.awaitDocs(0)
	e.restart()
	alice := e.author("alice").replace("a.go", "close()", "finish()")
	alice.sees("a.go -if err != nil { bob", "a.go -\treturn err bob", "a.go -} bob", "a.go -close() alice", "a.go +finish() alice")
	if got := testkit.Must(askAs(e.Host, alice.person(), api.CoAuthors, struct{}{})); fmt.Sprint(got) != "[[{bob }]]" {
		t.Errorf("the co-authors are %v", got)
	}
	receipt := alice.reverts(api.RevertRequest{Author: "bob"}).Receipt
	alice.saves()
	e.holds("a.go", strings.Replace(checked, "close", "finish", 1))
	e.author("bob").hears(t, "alice took back your changes in a.go")
	testkit.Must(askAs(e.Host, alice.person(), edits.Undo, edits.UndoRequest{ID: receipt.ID}))
	alice.saves()
	e.holds("a.go", "open()\nuse()\nfinish()\n")
}

func TestAuthorsFollowWhatGitDoes(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"open", "closed"} {
		t.Run(state, func(t *testing.T) {
			t.Parallel()
			e := newRepository(t, "a.go", checked, "b.go", "first\nsecond\n")
			bob := e.author("bob")
			if state == "open" {
				bob.open("a.go")
			}
			bob.replace("a.go", "use()", "employ()").replace("b.go", "second", "last").saves()
			both := []string{"a.go -use() bob", "a.go +employ() bob", "b.go -second bob", "b.go +last bob"}
			e.git("stash")
			bob.sees()
			e.git("switch", "-c", "other")
			e.write("a.go", "// elsewhere\n"+checked)
			e.git("commit", "-am", "other")
			bob.sees()
			e.git("switch", "-")
			e.git("stash", "pop")
			bob.sees(both...)
			e.git("commit", "-m", "part", "b.go")
			bob.sees(both[:2]...)
			e.git("mv", "a.go", "c.go")
			bob.sees("c.go -use() bob", "c.go +employ() bob")
			bob.lists(api.Filter{}, "c.go renamed a.go +1 -1")
		})
	}
}

func TestACommitBetweenRunsClearsItsRecords(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a.go", checked)
	e.author("bob").replace("a.go", "use()", "employ()").saves()
	testkit.Check(e.Close())
	e.commit()
	e.open()
	e.write("a.go", strings.Replace(checked, "use()", "apply()", 1))
	e.author("alice").sees("a.go -employ() disk", "a.go +apply() disk")
}

func TestLineEndsAreNoChange(t *testing.T) {
	t.Parallel()
	for _, autocrlf := range []string{"false", "true"} {
		e := unopened(t, "a", "one\r\ntwo\r\nthree\r\n")
		e.git("init")
		e.git("config", "core.autocrlf", autocrlf)
		e.commit()
		e.open()
		bob := e.author("bob").replace("a", "two", "2").saves()
		bob.sees("a -two bob", "a +2 bob")
		bob.reverts(api.RevertRequest{Author: "bob"})
		bob.saves().lists(api.Filter{}, "")
		e.holds("a", "one\r\ntwo\r\nthree\r\n")
	}
}

func TestAuthorsOutlastAKill(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", checked, "b", checked)
	bob := e.author("bob").replace("a", "use()\n", "").saves()
	bob.replace("b", "use()", "employ()")
	e.kill()
	e.open()
	e.author("alice").sees("a -use() bob", "b -use() bob", "b +employ() bob")
}

func TestTheJournalExplainsWhatTheStoreMissed(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", checked)
	e.author("bob").replace("a", "use()", "employ()")
	e.author("carol").replace("a", "open()\n", "")
	e.author("dave").replace("a", "\treturn err\n", "")
	testkit.Check(e.Close())
	testkit.Check(os.RemoveAll(e.dirs.State("authors", e.project.id, "files")))
	e.open()
	e.author("alice").sees("a -open() carol", "a -\treturn err dave", "a -use() bob", "a +employ() bob")
}

func TestDiscardedEditsLeaveSavedLinesTheirAuthors(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", checked)
	bob := e.author("bob")
	bob.open("a")
	bob.replace("a", "use()", "employ()").saves()
	e.author("alice").replace("a", "employ()", "apply()")
	testkit.Check(e.Discard())
	e.open()
	e.author("alice").sees("a -use() bob", "a +employ() bob")
}

func TestTheListHasEveryKindOfFileButHiddenOnes(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "gone", "x\n", "image", "\x00a", ".env", "KEY=1\n", "same", "y\n", "old", "text\n")
	bob := e.author("bob")
	bob.open("same")
	bob.open("unsaved").add("typed\n")
	testkit.Check(bob.open("old").request(wire.Request{Rename: "renamed"}))
	testkit.Check(os.Remove(e.abs("gone")))
	e.write("image", "\x00b")
	e.write(".env", "KEY=2\n")
	e.write("fresh", "z\n")
	bob.lists(api.Filter{}, "fresh new +1 -0; gone deleted +0 -1; image changed +0 -0 it is not text; renamed renamed old +0 -0; unsaved new +1 -0")
	bob.lists(api.Filter{Author: "bob"}, "unsaved new +1 -0")
	_, err := askAs(e.Host, bob.person(), api.Diff, api.DiffRequest{Path: ".env"})
	testkit.WantError(t, err, "not shared")
}

func TestUnseenChangesAreOthersSinceTheLastLook(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n", "b", "1\n", "c", "1\n")
	alice, bob := e.author("alice"), e.author("bob")
	bob.replace("a", "1", "2")
	alice.lists(api.Filter{Unseen: true}, "a changed +1 -1")
	testkit.Must(askAs(e.Host, alice.person(), api.Seen, struct{}{}))
	alice.replace("c", "1", "2").lists(api.Filter{Unseen: true}, "")
	bob.replace("b", "1", "2")
	alice.lists(api.Filter{Unseen: true}, "b changed +1 -1")
}

func TestTakingBackKeepsWhatWasNotShownOrIsNotTheirsAlone(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n2\n3\n4\n5\n", ".gitignore", "x\n")
	alice, bob := e.author("alice"), e.author("bob")
	bob.replace("a", "1", "one").replace("a", "3", "three")
	alice.replace("a", "three", "three!")
	preview := testkit.Must(askAs(e.Host, alice.person(), api.Diff, api.DiffRequest{Filter: api.Filter{Author: "bob"}, TakeBack: true}))
	if lines := preview[0].Hunks[0].Lines; !lines[0].Replaced || lines[1].Replaced {
		t.Errorf("only the old line should be marked as replaced, in %+v", lines)
	}
	bob.replace("a", "5", "five")
	got := alice.reverts(api.RevertRequest{Author: "bob", Plan: preview[0].Plan})
	if want := "1 [{a 2 alice also changed it} {a 4 it has changed since the preview}]"; fmt.Sprint(got.Lines, got.Kept) != want {
		t.Errorf("the answer has %v and %v", got.Lines, got.Kept)
	}
	bob.hears(t, "alice took back your changes in a")
	e.write(".gitignore", "y\n")
	if got := alice.reverts(api.RevertRequest{Author: "disk"}); fmt.Sprint(got.Kept) != "[{.gitignore 0 only the host can change this file}]" {
		t.Errorf("the answer has %v", got.Kept)
	}
	e.viewer().refused(wire.Ask{Call: &wire.ServiceCall{Service: api.Revert.Name}}, "only view")
}

func TestARevertCarriesItsPlaceOverLaterEdits(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "1\n2\n3\n")
	bob := e.author("bob")
	bob.open("a")
	bob.replace("a", "2\n3", "two\nthree")
	text, seq := projectView{e.Host}.Documents()[0].Version()
	at := text.ToModel(text.LineStart(2) + 1)
	bob.replace("a", "1", "0\n0\n1")
	bob.reverts(api.RevertRequest{Path: "a", At: &api.Range{Seq: seq, From: at, To: at}, OnlyLines: true})
	bob.saves()
	e.holds("a", "0\n0\n1\ntwo\n3\n")
}

func TestANameThatTwoAuthorsHaveIsRefused(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n2\n3\n4\n5\n")
	first, disk := e.author("bob").replace("a", "1", "one"), e.author("disk").replace("a", "5", "five")
	const site ttf.Site = 99
	e.changes.Arrived(changes.Guest{Site: site, Name: "bob", Key: "another"})
	author{&rawLink{welcome: wire.Welcome{Site: site}}, e, "bob"}.replace("a", "3", "three")
	_, err := askAs(e.Host, first.person(), api.Revert, api.RevertRequest{Author: "bob"})
	testkit.WantError(t, err, `say "bob (1)" or "bob (2)"`)
	disk.reverts(api.RevertRequest{Author: "bob (1)"})
	disk.sees("a -3 bob (2)", "a +three bob (2)", "a -5 disk (2)", "a +five disk (2)")
}

func TestAStoreThatCannotBeWrittenStopsNothing(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "1\n")
	testkit.Check(os.WriteFile(e.opts.StateDir+"/authors", nil, 0o600))
	e.open()
	owner := e.ownerLink()
	e.author("bob").replace("a", "1", "2").saves().replace("a", "2", "3").saves().sees("a -1 bob", "a +3 bob")
	owner.hears(t, "cannot store who changed what")
	if told := owner.heard("cannot store who changed what"); len(told) != 1 {
		t.Errorf("the owner was told %d times", len(told))
	}
}

func TestALongDiffComesInPartsThatFitTheWire(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", strings.Repeat("same\nold\n", 1500))
	e.write("a", strings.Repeat("same\nnew\n", 1500)+strings.Repeat(strings.Repeat("é", 5000)+"\n", 200)+strings.Repeat("x\n", 3000))
	counts := map[api.Kind]int{}
	for _, part := range testkit.Must(askAs(e.Host, e.author("bob").person(), api.Diff, api.DiffRequest{Path: "a", Context: 3})) {
		if size := len(testkit.Must(call.Pack(part).MarshalBinary())); size > 128<<10 {
			t.Errorf("a part has %d bytes", size)
		}
		for _, hunk := range part.Hunks {
			for _, l := range hunk.Lines {
				counts[l.Kind]++
			}
		}
	}
	if counts[0]+counts[api.Deleted] != 3000 || counts[0]+counts[api.Added] != 6200 {
		t.Errorf("the lines by kind are %v", counts)
	}
}

func TestMarksFollowEditsAndCommitsInAHostOfOneFile(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "1\n2\n3\n")
	e.git("init")
	e.commit()
	e.share(testkit.Must(Open(e.abs("a"), e.opts)))
	bob := e.author("bob")
	channel := bob.ask(wire.Ask{Call: &wire.ServiceCall{Service: api.Marks.Name, Args: call.Pack(api.MarksRequest{Path: "a"})}})
	next := func(want string) {
		t.Helper()
		part := testkit.Must(call.Unpack[api.MarksPart](testkit.Must(channel.Recv(wire.Edits)).Answer.Data))
		got := ""
		for _, m := range part.Marks {
			got += fmt.Sprint(m.Kind, m.From, m.To, " "+part.Authors[m.Author].Name+";")
		}
		if got != want {
			t.Fatalf("the marks are %q, want %q", got, want)
		}
	}
	next("")
	bob.replace("a", "2", "two")
	next("2 2 5 bob;")
	bob.replace("a", "two", "twos").saves() // This sends nothing.
	e.commit()
	next("")
}

func TestPositionsAndAuthorsOutlastDroppedTombstones(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "first\n2\n3\n4\n5\n")
	bob := e.author("bob").replace("a", "first", "1").replace("a", "3", "three")
	document := projectView{e.Host}.Documents()[0]
	purged := func() (text *buffer.Buffer, seq uint64) {
		eventually(t, "a text with no tombstones", func() bool {
			changesView{projectView{e.Host}}.Refresh(document)
			text, seq = document.Version()
			return int(text.ModelLen()) == int(text.Len())
		})
		return text, seq
	}
	text, seq := purged()
	at := text.ToModel(text.LineStart(2))
	bob.reverts(api.RevertRequest{Path: "a", At: &api.Range{Seq: seq, From: at, To: at}})
	purged()
	bob.replace("a", "5\n", "").sees("a -first bob", "a +1 bob", "a -5 bob")
}

func TestTheOwnerIsNoCoAuthorOfTheirOwnHook(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "1\n")
	owner := author{e.ownerLink(), e, "owner"}.replace("a", "1", "2")
	e.changes.Arrived(changes.Guest{Site: 99, Name: "hook", Key: changes.OwnKey})
	for caller, want := range map[ttf.Site]int{99: 0, owner.welcome.Site: 0, e.author("bob").welcome.Site: 1} {
		if got := testkit.Must(askAs(e.Host, writer(caller), api.CoAuthors, struct{}{}))[0]; len(got) != want {
			t.Errorf("site %d is given %v", caller, got)
		}
	}
}

// BenchmarkReview lists 100 changed files of 11,000: as a host starts, after all have been
// rewritten, and again. It takes turns with git.
func BenchmarkReview(b *testing.B) {
	const files, changed = 11_000, 100
	path := func(i int) string { return fmt.Sprintf("dir%03d/file%02d.go", i/25, i%25) }
	text := func(i int) string {
		var text strings.Builder
		for line := range 200 {
			fmt.Fprintf(&text, "\tvalue%d = compute(%d, limit)\n", line, i)
		}
		return text.String()
	}
	e := unopened(b)
	for i := range files {
		e.write(path(i), text(i))
	}
	e.git("init")
	e.commit()
	for i := 0; i < files; i += files / changed {
		e.write(path(i), strings.Replace(text(i), "value100 =", "changed =", 1))
	}
	e.git("status")
	open := func() {
		e.open()
		e.Shared()
	}
	open()
	review := func(b *testing.B) {
		if parts := testkit.Must(askAs(e.Host, writer(1), api.Review, api.ReviewRequest{})); len(parts[0].Files) != changed {
			b.Fatalf("%d files are listed", len(parts[0].Files))
		}
	}
	round := 0
	for _, c := range []struct {
		name    string
		prepare func()
	}{
		{"first", func() {
			testkit.Check(e.Close())
			open()
		}},
		{"rewritten", func() {
			round++
			for i := 0; i < files; i += files / changed {
				e.write(path(i), strings.Replace(text(i), "value100", fmt.Sprint("round", round), 1))
			}
		}},
		{"again", func() {}},
	} {
		b.Run(c.name, func(b *testing.B) {
			review(b)
			var git time.Duration
			for b.Loop() {
				b.StopTimer()
				began := time.Now()
				e.git("diff", "--stat")
				git += time.Since(began)
				c.prepare()
				b.StartTimer()
				review(b)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(git), "x-git")
		})
	}
}
