package document

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/internal/text/merge"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

const (
	trims   = "trim_trailing_whitespace = true\n"
	ends    = "insert_final_newline = true\n"
	endsNot = "insert_final_newline = false\n"
)

// ruled is a file under an .editorconfig, and one site in it.
type ruled struct {
	*Document
	sub  *Subscription
	path string
}

// openRuled takes an empty text for a new file. The worker does not save by itself,
// so that a test says when.
func openRuled(t *testing.T, rules, text string) ruled {
	dir := t.TempDir()
	r := ruled{path: filepath.Join(dir, "a.txt")}
	testkit.Check(os.WriteFile(filepath.Join(dir, ".editorconfig"), []byte("root = true\n[*]\n"+rules), 0o600))
	if text != "" {
		testkit.Check(os.WriteFile(r.path, []byte(text), 0o600))
	}
	r.Document = testkit.Must(Open(r.path, Options{Dirs: home.Dirs{StateDir: dir}}, unheard{}))
	r.sub, _, _ = r.Join(Arrival{Site: FirstGuest})
	t.Cleanup(func() { shut(r.Document) })
	return r
}

func (r ruled) live() *buffer.Buffer {
	r.mu.Lock()
	defer r.unlock()
	return r.text.Snapshot()
}

func (r ruled) rewrite(text string) {
	r.mu.Lock()
	op := r.text.Plan(FirstGuest, merge.Changes(r.text, buffer.New(text))...)
	batch := soct4.Batch{Counter: r.order.Counter(FirstGuest) + 1, Base: r.order.Seq(), Op: op}
	r.unlock()
	if !op.Empty() {
		testkit.Check(r.sub.Edit(batch))
	}
}

func (r ruled) file() string { return string(testkit.Must(os.ReadFile(r.path))) }

func TestSaveFollowsTheRules(t *testing.T) {
	long := strings.Repeat(" ", 200)
	for _, c := range []struct{ name, rules, old, edited, want string }{
		{"no rules", "", "", "a \nb ", "a \nb "},
		{"new", trims + ends, "", "a \n\t\nb\u3000" + long, "a\n\nb\n"},
		{"new, with all four", trims + ends + "end_of_line = crlf\ncharset = latin1", "", "é \nb", "\xe9\r\nb\r\n"},
		{"old keeps its format", trims + ends + "end_of_line = lf\ncharset = latin1", "é \r\nb", "é \nbc ", "é \r\nbc\r\n"},
		{"empty", trims + ends, "", "  ", ""},
		{"edited line", trims, "a \nb \nc \n", "a \nxb \nc \n", "a \nxb\nc \n"},
		{"added line", trims, "a \nc \n", "a \nb \nc \n", "a \nb\nc \n"},
		{"added twin", trims, "a\n \nc\n", "a\n \n \nc\n", "a\n \n\nc\n"},
		{"added last line", trims, "a ", "a \nb ", "a \nb"},
		{"removed line", trims, "a \nb \nc \n", "a \nc \n", "a \nc \n"},
		{"removed last line", trims, "a \nb", "a ", "a "},
		{"removed word", trims, "a b\nc \n", "a \nc \n", "a\nc \n"},
		{"split line", trims, "a b\n", "a \nb\n", "a\nb\n"},
		{"ending alone", trims + ends, "a ", "a ", "a \n"},
		{"blank lines stay", ends, "", "a\n\n", "a\n\n"},
		{"no ending", trims + endsNot, "", "a \n \n\n", "a"},
		{"unset", "insert_final_newline = unset\ntrim_trailing_whitespace = false", "", "a ", "a "},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := openRuled(t, c.rules, c.old)
			r.rewrite(c.edited)
			reply := ask(r.sub, wire.Request{Save: true})
			if got := r.file(); got != c.want || !reply.Done {
				t.Errorf("got %q and %+v, want %q", got, reply, c.want)
			}
			if unsaved, seq := r.Status().State().Unsaved, r.Extent().Seq; unsaved <= seq {
				t.Errorf("entry %d of %d counts as unsaved", unsaved, seq)
			}
		})
	}
}

func TestAutomaticSaveWaitsForCarets(t *testing.T) {
	r := openRuled(t, trims+ends, "old \n")
	r.worker.finish()
	r.endChecks()
	r.opts.AutoSave = true
	point := func(lines ...int) {
		text, seq := r.live(), r.Extent().Seq
		var sels []buffer.Selection
		for _, line := range lines {
			at := text.ToModel(text.LineEnd(line))
			sels = append(sels, buffer.Selection{Anchor: at, Caret: at})
		}
		r.sub.Point(wire.Caret{Seq: seq, Anchor: sels[0].Anchor, Caret: sels[0].Caret})
		r.sub.PointAll(*wire.NewSelections(seq, sels))
	}
	expect := func(when, want string) {
		t.Helper()
		testkit.Check(r.worker.saver.saveIfModified())
		if file, live := r.file(), r.live().String(); file != want || live != want {
			t.Fatalf("%s: the file has %q and the text %q, want %q", when, file, live, want)
		}
	}
	r.rewrite("old \na \nb \nc \nd ")
	point(2, 3, 4)
	expect("with three carets", "old \na\nb \nc \nd ")
	r.rewrite("new\nold \na\nb \nc \nd ")
	expect("after an edit above", "new\nold \na\nb \nc \nd ")
	r.rewrite("new\nold \na\nc \nd ")
	point(4)
	expect("with one line gone and one left", "new\nold \na\nc\nd ")
	r.sub.Leave(false)
	expect("while its author is offline", "new\nold \na\nc\nd ")
	r.Forget(FirstGuest)
	expect("with nobody there", "new\nold \na\nc\nd\n")
	if r.owesTrim() {
		t.Error("something is still owed")
	}
}
