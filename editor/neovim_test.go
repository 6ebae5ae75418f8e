package editor

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/text/vim"
	"tted/internal/disk/config"
	"tted/internal/testkit"
	"tted/keymap"
	"tted/ttf"
)

var neovimAnswers = flag.String("answers", "", "a file of Neovim's answers, as crosscheck's -save writes it")

// neovimState is a text with a caret, whose column is in bytes.
type neovimState struct {
	Lines []string
	Caret struct{ Line, Column int }
}

func (n neovimState) String() string {
	return fmt.Sprintf("%q at %v", strings.Join(n.Lines, "\n"), n.Caret)
}

type neovimCase struct {
	neovimState
	NoEOL, Spaces bool
	Commands      []struct{ Keys string }
}

// The crosscheck package tests the commands alone. Here the same cases go through the whole editor,
// with its own typing, undo and prompts.
func TestVimKeysAgreeWithNeovim(t *testing.T) {
	if *neovimAnswers == "" {
		t.Skip("give -answers internal/text/vim/crosscheck/testdata/answers.json.gz to replay Neovim's answers")
	}
	var recorded struct {
		WarmUpText, WarmUpKeys string
		Cases                  []neovimCase
		Answers                []neovimState
	}
	zipped := testkit.Must(gzip.NewReader(bytes.NewReader(testkit.Must(os.ReadFile(*neovimAnswers)))))
	testkit.Check(json.NewDecoder(zipped).Decode(&recorded))

	var differing []string
	for i, c := range recorded.Cases {
		s := newTestHost(t, recorded.WarmUpText).join("a.txt", Options{Keys: keymap.New("vim", nil)})
		s.typeVim(recorded.WarmUpKeys)
		s.load(c)
		keys := ""
		for _, command := range c.Commands {
			keys += command.Keys
		}
		s.typeVim(keys + "<Esc>")
		if got, want := s.neovimState().String(), recorded.Answers[i].String(); got != want {
			differing = append(differing, fmt.Sprintf("%s on %v\n  nvim %s\n  ours %s", keys, c.neovimState, want, got))
		}
	}
	rate := 100 - 100*float64(len(differing))/float64(len(recorded.Cases))
	t.Logf("all but %d of %d cases agree: %.2f%%\n%s", len(differing), len(recorded.Cases), rate, strings.Join(differing, "\n"))
	if rate < 99.5 {
		t.Error("99.5% must agree")
	}
}

// load replaces the text with that of a case, and leaves nothing to undo.
func (s *testEditor) load(c neovimCase) {
	text := strings.Join(c.Lines, "\n")
	if !c.NoEOL || strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	op := s.text.Plan(s.Site(), buffer.Change{To: s.text.Len(), Text: text})
	s.must(s.m.pane().Doc().Apply(op, buffer.Selection{}, false))
	*s.history = *buffer.NewHistory(s.text)
	s.status.Indent = config.Indent{Style: "tab", Size: 8, TabWidth: 8}
	if c.Spaces {
		s.status.Indent = config.Indent{Style: "space", Size: 4, TabWidth: 4}
	}
	s.m.pane().MoveTo(s.text.LineStart(c.Caret.Line) + buffer.Offset(ttf.Count(c.Lines[c.Caret.Line][:c.Caret.Column])))
	s.send(pollMsg{})
}

// typeVim presses keys in Vim's notation, and draws no frame.
func (s *testEditor) typeVim(notation string) {
	for _, key := range vim.Keys(notation) {
		press := tea.KeyPressMsg{Code: rune(key), Text: string(rune(key))}
		if key == vim.Backspace {
			press = keyMsg("backspace")
		} else if key <= '~' {
			press = keyMsg(string(rune(key)))
		}
		s.m.update(press)
		for s.work() {
			continue
		}
	}
}

func (s *testEditor) neovimState() (n neovimState) {
	cursor := s.m.pane().Cursor()
	n.Lines = strings.Split(strings.TrimSuffix(s.text.String(), "\n"), "\n")
	n.Caret.Line = s.text.LineOf(cursor)
	n.Caret.Column = len(s.text.Slice(s.text.LineStart(n.Caret.Line), cursor))
	return n
}
