package editor

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"go.uber.org/goleak"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/editor/internal/quota"
	"tted/editor/internal/tty"
	"tted/net/soct4"
	"tted/ttf"
)

func TestMain(m *testing.M) {
	// Chroma's regular expressions share a clock, which stops by itself.
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/dlclark/regexp2/v2.runClock"))
}

type pollMsg = tty.Wake

// startMsg means nothing to the model, which only settles and draws its first frame.
type startMsg struct{}

// testHost is a host with no I/O: the real exchange, moved on by hand.
type testHost struct {
	tb      testing.TB
	text    string
	order   *soct4.Sequencer
	editors []*testEditor

	// For those who join from now on.
	remote bool
	share  *quota.Share
}

// testEditor is one person's Session and editor.
type testEditor struct {
	host    *testHost
	m       *model
	site    *soct4.Site
	text    *buffer.Buffer
	history *buffer.History
	status  Status
	pointed buffer.Selection
	carets  []buffer.Selection
	changes Changes
	saves   []Save
	orders  []Order
	view    tea.View
	cmds    []tea.Cmd
	tasks   []loop.Task
}

func newTestHost(tb testing.TB, text string) *testHost {
	return &testHost{tb: tb, text: text, order: soct4.NewSequencer(0)}
}

func (r *testHost) join(file string, opts Options) *testEditor {
	s := &testEditor{host: r, site: soct4.NewSite(soct4.State{ID: ttf.Site(len(r.editors) + 1)}), text: buffer.New(r.text)}
	s.text.TrackAuthors()
	s.history, s.status = buffer.NewHistory(s.text), Status{File: file, Role: Writer}
	if r.editors = append(r.editors, s); len(r.editors) == 1 {
		s.status.Role = Owner
	}
	s.m = newModel(loop.New(r.tb.Context(), r.share), singleFile{s}, []Session{s}, opts, Terminal{Size: Size{Width: 60, Height: 12}, Remote: r.remote}, colorprofile.ANSI256)
	s.send(startMsg{})
	return s
}

// open starts one editor. In text, | is the caret, and ‹ the far end of a selection.
func open(tb testing.TB, file, text string) *testEditor {
	unmark := strings.NewReplacer("|", "", "‹", "").Replace
	s := newTestHost(tb, unmark(text)).join(file, Options{Mouse: true})
	offset := func(mark string) buffer.Offset {
		before, _, _ := strings.Cut(text, mark)
		return buffer.Offset(ttf.Count(unmark(before)))
	}
	if strings.Contains(text, "‹") {
		s.m.pane().Select(offset("‹"), offset("|"))
	} else if strings.Contains(text, "|") {
		s.m.pane().MoveTo(offset("|"))
	}
	s.send(pollMsg{})
	return s
}

func pair(tb testing.TB, text string) (me, other *testEditor) {
	me = open(tb, "a.txt", text)
	other = me.host.join("a.txt", Options{})
	me.host.sync()
	return me, other
}

func (r *testHost) sync() {
	for range 3 {
		for _, s := range r.editors {
			s.send(pollMsg{})
		}
	}
}

func (s *testEditor) Site() ttf.Site                 { return s.site.ID() }
func (s *testEditor) Text() *buffer.Buffer           { return s.text }
func (s *testEditor) Point(sel buffer.Selection)     { s.pointed = sel }
func (s *testEditor) Hold(on bool)                   { s.status.Holding = on }
func (s *testEditor) Ready() <-chan struct{}         { return nil }
func (s *testEditor) Save(how Save)                  { s.saves = append(s.saves, how) }
func (s *testEditor) Order(o Order)                  { s.orders = append(s.orders, o) }
func (s *testEditor) Copy() func(string, bool) error { return func(string, bool) error { return nil } }

func (s *testEditor) Do(op ttf.Op, was buffer.Selection, join bool) error {
	err := s.history.Do(op, was, join)
	if err != nil {
		s.host.tb.Fatalf("the editor made a bad edit: %v", err)
	}
	s.site.Edit(op)
	s.status.Modified = true
	return err
}

func (s *testEditor) published(op ttf.Op, sel buffer.Selection, more bool) (ttf.Op, buffer.Selection, bool, error) {
	s.site.Edit(op)
	return op, sel, more, nil
}

func (s *testEditor) UndoPart() (ttf.Op, buffer.Selection, bool, error) {
	return s.published(s.history.UndoPart())
}
func (s *testEditor) RedoPart() (ttf.Op, buffer.Selection, bool, error) {
	return s.published(s.history.RedoPart())
}

func (s *testEditor) Resume() (ttf.Op, buffer.Selection, bool, error) {
	return s.published(s.history.Resume())
}

func (s *testEditor) UndoSize() int    { return s.history.Size() }
func (s *testEditor) ForgetUndo() bool { return s.history.Forget() }

func (s *testEditor) must(err error) {
	if err != nil {
		s.host.tb.Fatal(err)
	}
}

func (s *testEditor) Poll() (changes Changes) {
	if !s.status.Holding {
		if batch, ok := s.site.Next(); ok {
			entry, err := s.host.order.Prepare(batch)
			s.must(err)
			s.host.order.Append(entry)
		}
	}
	entries, err := s.host.order.Since(s.site.Seq())
	s.must(err)
	arrivals, err := s.site.Receive(entries...)
	s.must(err)
	changes, s.changes = s.changes, Changes{}
	for _, a := range arrivals {
		s.must(s.history.Apply(a.Local))
		changes.Ops = append(changes.Ops, a.Local)
	}
	return changes
}

func (s *testEditor) Status() Status {
	status := s.status
	status.Unsent = len(s.site.Unconfirmed())
	for i, other := range s.host.editors {
		name := []string{"host", "guest", "third"}[i]
		status.People = append(status.People, Person{Site: other.Site(), Name: name, Role: other.status.Role, Color: i, RTT: 12 * time.Millisecond, Selection: other.pointed})
	}
	return status
}

// send passes a message, and does the work that follows but for the timers.
func (s *testEditor) send(msg tea.Msg) {
	s.m.update(msg)
	for s.work() {
		continue
	}
	s.view = s.m.View()
}

func (s *testEditor) work() bool {
	cmds, tasks := s.m.loop.Take()
	s.cmds = append(s.cmds, cmds...)
	s.tasks = slices.DeleteFunc(append(s.tasks, tasks...), func(t loop.Task) bool { return t.Delay > doc.ColorDelay || t.Ctx.Err() != nil })
	if len(s.tasks) == 0 {
		return false
	}
	next := s.tasks[0]
	s.tasks = s.tasks[1:]
	s.m.update(next.Run())
	return true
}

// xterm is what a plain xterm sends for keys with names, with %d for modifiers.
var xterm = map[string]string{
	"up": "[1;%A", "down": "[1;%B", "right": "[1;%C", "left": "[1;%D", "home": "[1;%H", "end": "[1;%F",
	"insert": "[2;%~", "delete": "[3;%~", "pgup": "[5;%~", "pgdown": "[6;%~",
	"f1": "[1;%P", "f2": "[1;%Q", "f3": "[13;%~", "f4": "[1;%S", "f5": "[15;%~", "f6": "[17;%~", "f7": "[18;%~",
	"f8": "[19;%~", "f9": "[20;%~", "f10": "[21;%~", "f12": "[24;%~",
}

// bytesOf returns what a terminal with no extended keyboard protocol sends.
func bytesOf(key string) string {
	held := 0
	for bit, name := range map[int]string{1: "shift+", 2: "alt+", 4: "ctrl+"} {
		if strings.Contains(key, name) {
			held, key = held|bit, strings.Replace(key, name, "", 1)
		}
	}
	if sequence, ok := xterm[key]; ok {
		return "\x1b" + strings.Replace(sequence, "%", string(rune('1'+held)), 1)
	}
	if key == "tab" && held == 1 {
		return "\x1b[Z"
	}
	if char, ok := map[string]string{"enter": "\r", "tab": "\t", "esc": "\x1b", "backspace": "\x7f", "space": " "}[key]; ok {
		key = char
	}
	if held&1 != 0 {
		key = strings.ToUpper(key)
	}
	if held&4 != 0 {
		key = string(key[0] & 0x1F)
	}
	return strings.Repeat("\x1b", held>>1&1) + key
}

func keyMsg(key string) tea.KeyPressMsg {
	_, event := new(uv.EventDecoder).Decode([]byte(bytesOf(key)))
	return tea.KeyPressMsg(event.(uv.KeyPressEvent))
}

// press takes text to type, with named keys in angle brackets.
func (s *testEditor) press(keys string) *testEditor {
	for keys != "" {
		_, size := utf8.DecodeRuneInString(keys)
		key := keys[:size]
		if end := strings.Index(keys, ">"); key == "<" && end > 1 {
			key, size = keys[1:end], end+1
		}
		s.send(keyMsg(key))
		keys = keys[size:]
	}
	return s
}

// marked returns the text with the marks that open takes.
func (s *testEditor) marked() string {
	anchor, caret := s.text.ToView(s.m.pane().Main().Anchor), s.m.pane().Caret()
	from, to := min(anchor, caret), max(anchor, caret)
	marks := map[buffer.Offset]string{anchor: "‹", caret: "|"}
	first := marks[from]
	delete(marks, from)
	return s.text.Slice(0, from) + first + s.text.Slice(from, to) + marks[to] + s.text.Slice(to, s.text.Len())
}

func (s *testEditor) has(want string) {
	s.host.tb.Helper()
	if got := s.marked(); got != want {
		s.host.tb.Errorf("text is %q, want %q", got, want)
	}
}

func (s *testEditor) screen() string { return ansi.Strip(s.view.Content) }

func (s *testEditor) shows(wants ...string) {
	s.host.tb.Helper()
	for _, want := range wants {
		if hidden, not := strings.CutPrefix(want, "!"); strings.Contains(s.screen(), hidden) == not {
			s.host.tb.Errorf("want %q on\n%s", want, s.screen())
		}
	}
}

// styleOf returns how the start of a word looks on the screen.
func (s *testEditor) styleOf(word string) uv.Style {
	s.host.tb.Helper()
	cells := uv.NewScreenBuffer(s.m.paint.Width, s.m.height)
	uv.NewStyledString(s.view.Content).Draw(cells, cells.Bounds())
	for y, row := range strings.Split(s.screen(), "\n") {
		if before, _, ok := strings.Cut(row, word); ok {
			return cells.CellAt(ansi.StringWidth(before), y).Style
		}
	}
	s.host.tb.Fatalf("no %q on\n%s", word, s.screen())
	return uv.Style{}
}

func (s *testEditor) resize(width, height int) {
	s.send(tea.WindowSizeMsg{Width: width, Height: height})
}
