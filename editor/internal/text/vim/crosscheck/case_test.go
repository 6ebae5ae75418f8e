package crosscheck

import (
	"fmt"
	"maps"
	"strings"
)

// testCase is a text, a caret and some commands.
type testCase struct {
	Lines []string `json:"lines"`
	// NoFinalBreak leaves the line break off the last line, unless it is an empty one after others.
	NoFinalBreak bool `json:"noeol,omitempty"`
	// Spaces indents by four spaces, with tab stops four apart. Otherwise a level is a tab of eight.
	Spaces   bool      `json:"spaces,omitempty"`
	Caret    caret     `json:"caret"`
	Commands []command `json:"commands"`
}

// caret is a line and a column in bytes, both counted from 0.
type caret struct {
	Line   int `json:"line"`
	Column int `json:"column"`
}

// command is some keys in Vim's notation, which end in normal mode. Failures are grouped by Kind.
type command struct {
	Kind string `json:"kind"`
	Keys string `json:"keys"`
}

// answer is the state of an editor after a case.
type answer struct {
	Lines []string `json:"lines"`
	Caret caret    `json:"caret"`
	// Registers has those that are not empty. Each starts with its type, as in "V:line\n".
	Registers map[string]string `json:"registers"`
}

// comparedRegisters are all that a case can fill by yanking or deleting, up to the third numbered one.
const comparedRegisters = `"0123-ab`

// Before each case both editors type these keys on another text. Neovim cannot be made to forget its
// last change, search or macro, so this gives both the same ones: . is ~, n finds "a", ; finds "e",
// @q is l, and p puts "up".
const (
	warmUpText = "warm up here"
	warmUpKeys = ":s/w/a/<CR>/a<CR>0qqlq@qwyiwfe~"
)

// keys returns all that is typed. The last Esc ends whatever a failed command has left open.
func (c testCase) keys() string {
	var keys strings.Builder
	for _, command := range c.Commands {
		keys.WriteString(command.Keys)
	}
	return keys.String() + "<Esc>"
}

// difference names the first part in which two answers differ, or is empty if they agree.
func (a answer) difference(b answer) string {
	switch {
	case strings.Join(a.Lines, "\n") != strings.Join(b.Lines, "\n"):
		return "text"
	case a.Caret != b.Caret:
		return "caret"
	case !maps.Equal(a.Registers, b.Registers):
		return "register"
	}
	return ""
}

// marked returns a text in quotes, with ‸ before the character that the caret is on.
func marked(lines []string, at caret) string {
	var text strings.Builder
	for i, line := range lines {
		if i == at.Line && at.Column <= len(line) {
			line = line[:at.Column] + "‸" + line[at.Column:]
		}
		text.WriteString(line + "\n")
	}
	return fmt.Sprintf("%q", text.String())
}
