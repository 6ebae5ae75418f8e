package host

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/preview"
	"tted/internal/service/replace"
	"tted/internal/service/search"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

func replaceServices(h *Host) (review, all service.Service) {
	view := projectView{h}
	both := replace.Host{Project: view, Files: h.project.files, Reader: readerView{view}, Edits: h.edits}.Services()
	return both[0], both[1]
}

func (e *folderHost) replaceAll(find, with string) (result replace.Result, err error) {
	_, all := replaceServices(e.Host)
	request := replace.All.Request(replace.Exact{Find: find, With: with}, func(r replace.Result) { result = r }, func(why error) { err = why })
	servicetest.Caller{Service: all, Person: writer(2)}.Call(request)
	return result, err
}

// reviewer is a guest who is shown the changes, and then chooses.
type reviewer struct {
	choose func() replace.Request
	over   <-chan struct{}
	shown  []string
	result *replace.Result
}

func (*reviewer) Caller() service.Person  { return writer(2) }
func (*reviewer) Redact(err error) string { return err.Error() }

func (r *reviewer) Send(p *call.Payload) bool {
	a := testkit.Must(call.Unpack[replace.Answer](p))
	for _, c := range a.Changes {
		r.shown = append(r.shown, fmt.Sprintf("%s:%d %s[%s>%s]%s", a.Path, c.Line, c.Before, c.Old, c.New, c.After))
	}
	if a.Refused != "" {
		r.shown = append(r.shown, a.Path+" refused: "+a.Refused)
	}
	r.result = a.Result
	return true
}

func (r *reviewer) Receive() (*call.Payload, bool) {
	choose := r.choose
	if choose == nil {
		<-r.over
		return nil, false
	}
	r.choose = nil
	return call.Pack(choose()), true
}

func (e *folderHost) review(q search.Query, with string, choose func() replace.Request) (*reviewer, error) {
	ctx, cancel := context.WithCancel(e.tb.Context())
	defer cancel()
	review, _ := replaceServices(e.Host)
	r := &reviewer{choose: choose, over: ctx.Done()}
	return r, review.Serve(ctx, call.Pack(replace.Request{Query: q, With: with}), r)
}

func (e *folderHost) saveEverything() {
	if reply := e.ownerLink().saveAll(); reply.Error != "" {
		e.tb.Fatal(reply.Error)
	}
}

// formats has files with "@" for a word of three letters. A zero byte follows or precedes each letter in UTF-16.
var formats = []struct{ text, letter string }{
	{"a @ @\nOld\n", "%c"}, {"\xEF\xBB\xBF@\r\né @", "%c"}, {"@\rb\r@\r", "%c"}, {"@\r\nb\n@\rc\r\n", "%c"},
	{"caf\xE9 @ d\xE9j\xE0 @ tr\xE8s\n", "%c"}, {"é é é é \xFF@\n@", "%c"},
	{"\xFF\xFE@\r\x00\n\x00@", "%c\x00"}, {"\xFE\xFF@\x00\n@", "\x00%c"},
}

func inFormat(i int, word string) string {
	format := formats[i%len(formats)]
	var encoded strings.Builder
	for _, letter := range word {
		fmt.Fprintf(&encoded, format.letter, letter)
	}
	return strings.ReplaceAll(format.text, "@", encoded.String())
}

func replaceInEveryFormat(tb testing.TB, files int) {
	e := unopened(tb, "binary", "old\x00", ".env", "old")
	for i := range files {
		e.write(fmt.Sprintf("d%d/f%d", i/50, i), inFormat(i, "old"))
	}
	e.open()
	result := testkit.Must(e.replaceAll("old", "newer"))
	if result.Count != 2*files || result.Receipt.Files != files {
		tb.Errorf("replaced %d in %d files", result.Count, result.Receipt.Files)
	}
	e.saveEverything()
	for i := range files {
		e.holds(fmt.Sprintf("d%d/f%d", i/50, i), inFormat(i, "newer"))
	}
	e.holds("binary", "old\x00")
	e.holds(".env", "old")
}

func TestReplacingKeepsEveryOtherByte(t *testing.T) {
	t.Parallel()
	replaceInEveryFormat(t, len(formats))
}

// BenchmarkReplaceInManyFiles writes 1,000 files, replaces in them, saves them and checks their bytes.
func BenchmarkReplaceInManyFiles(b *testing.B) {
	for b.Loop() {
		replaceInEveryFormat(b, 1000)
	}
}

func TestReplaceAllIsExactAndWhole(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "xx.\r\ny\r\nX", "latin", "caf\xE9 d\xE9j\xE0 y tr\xE8s", ".gitignore", "X")
	_, err := e.replaceAll("y", "本")
	testkit.WantError(t, err, "cannot hold U+672C")
	_, err = e.replaceAll("X", "z")
	testkit.WantError(t, err, "only the host")
	for _, c := range []struct {
		find, with string
		count      int
	}{{"x", "$0", 2}, {".\ny", "1\n2", 1}, {"absent", "", 0}, {"\n", "\n\n", 2}} {
		if got := testkit.Must(e.replaceAll(c.find, c.with)).Count; got != c.count {
			t.Errorf("%q was replaced %d times", c.find, got)
		}
	}
	e.saveEverything()
	e.holds("a", "$0$01\r\n\r\n2\r\n\r\nX")
}

func TestAReviewAppliesWhatItShowedLessWhatHasChanged(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "f(1) f(2) F(3) ff(4)\n", "b", "f(5)\n", "c.md", "f(6)", ".gitignore", "f(7)")
	b := e.editor().open("b")
	query := search.Query{Text: `f\((?P<n>\d)\)`, Regex: true, Words: true, Paths: "!*.md"}
	r := testkit.Must(e.review(query, `g[$1${n}\1$$]`, func() replace.Request {
		b.add("f(8)")
		e.write("a", "f(9)\nf(1) f(2) F(3) ff(4)\n")
		return replace.Request{Apply: true, LeftOut: []byte{1}}
	}))
	want := "a:1 [f(1)>g[111$]] f(2) F(3) ff(4)|a:1 f(1) [f(2)>g[222$]] F(3) ff(4)|b:1 [f(5)>g[555$]]"
	if got := strings.Join(r.shown[1:], "|"); got != want || !strings.Contains(r.shown[0], "only the host") || r.result.Count != 2 {
		t.Errorf("it showed %q, and gave %+v", r.shown, r.result)
	}
	e.saveEverything()
	e.holds("a", "f(9)\nf(1) g[222$] F(3) ff(4)\n")
	e.holds("b", "g[555$]\nf(8)")

	r = testkit.Must(e.review(search.Query{Text: "g"}, "h", func() replace.Request {
		e.write("a", "rewritten\n")
		return replace.Request{Apply: true}
	}))
	if r.result.Count != 1 || r.result.Receipt.Skipped != 1 {
		t.Errorf("replaced %d, and skipped %d", r.result.Count, r.result.Receipt.Skipped)
	}
}

func TestAReviewOverItsLimitIsRefused(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", strings.Repeat("x\n", replace.MaxReviewed+1))
	_, err := e.review(search.Query{Text: "x"}, "y", nil)
	testkit.WantError(t, err, "nothing was changed, as that is over the limit of 50000 changes")
}

func TestPreviewsAndFiltersShowOnlyWhatIsShared(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "id", "b", "id", ".env", "id")
	e.editor().open("b").add(" typed")
	view := projectView{e.Host}
	for path, want := range map[string]string{"a": "[id]", "b": "[id typed]", ".env": "[]", "../a": "[]"} {
		var got preview.Excerpt
		request := preview.Spec.Request(preview.Request{Path: path}, func(a preview.Excerpt) { got = a }, testkit.Check)
		servicetest.Caller{Service: preview.Service(readerView{view})}.Call(request)
		if fmt.Sprint(got.Lines) != want {
			t.Errorf("%s gave %+v", path, got)
		}
	}
	var hits []session.Hit
	caller := servicetest.Caller{Service: search.FilteredService(view, e.project.files)}
	search.StartFiltered(caller, search.Query{Text: "id", Paths: "b .env"}, func(string) bool { return true }, func(more []session.Hit) { hits = append(hits, more...) }, testkit.Check)
	if len(hits) != 1 || hits[0].Text != "id typed" {
		t.Errorf("found %v", hits)
	}
}
