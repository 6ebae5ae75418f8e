package tty

import (
	"bytes"
	"context"
	"encoding/base64"
	"regexp"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
)

// copier is a model that copies each key, and quits after a full stop.
type copier struct {
	still
	clipboard Clipboard
	quitting  bool
}

func (c *copier) Init() tea.Cmd { return nil }

func (c *copier) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if key, ok := msg.(tea.KeyPressMsg); ok {
		c.clipboard.Copy(key.Text)
		c.quitting = key.Text == "."
	}
	cmd := c.clipboard.Update(msg)
	if c.quitting && !c.clipboard.Busy() {
		return c, tea.Quit
	}
	return c, cmd
}

func TestCopiesKeepTheirOrderAndFewWait(t *testing.T) {
	for keys, want := range map[string]string{"abc.": "abc.", "abcdefghij.": "ahij."} {
		var out bytes.Buffer
		terminal := Terminal{In: strings.NewReader(keys), Out: &out, Size: Size{20, 5}}
		err := Run(t.Context(), terminal, func(context.Context, colorprofile.Profile) tea.Model { return new(copier) })
		var got []byte
		for _, match := range regexp.MustCompile(`\x1b\]52;c;([\w+/=]*)`).FindAllSubmatch(out.Bytes(), -1) {
			got, _ = base64.StdEncoding.AppendDecode(got, match[1])
		}
		if err != nil || string(got) != want {
			t.Errorf("%s copied %q, %v; want %q", keys, got, err, want)
		}
	}
}
