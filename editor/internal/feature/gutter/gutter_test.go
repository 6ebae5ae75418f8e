package gutter_test

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature/changes"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/gutter"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
)

func TestClashesAuthorsAndNumbers(t *testing.T) {
	e := featuretest.New(t, "a\nb\nc\nd\ne", changes.Register, gutter.Register)
	e.File.State.People = []session.Person{{Site: 2, Name: "ada", Role: session.Writer, Elsewhere: true}}
	e.File.PeerEdit(buffer.Change{From: 1, To: 1, Text: "x"})
	e.File.PeerEdit(buffer.Change{From: 4, To: 4, Text: "x"})
	text := e.File.Text()
	e.File.State.Clashes = []session.Clash{{Live: edit.Select(text, 3, 8)}, {Live: edit.Select(text, 10, 10)}}
	want := []string{"▎  1 ax", "!  2▎bx", "!  3 c", "   4 d", "!  5 e"}
	if got := e.Poll().Rows()[:5]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestANameWithNoRoomReplacesTheNumber(t *testing.T) {
	e := featuretest.New(t, strings.Repeat("x", 99), gutter.Register)
	e.File.State.People = []session.Person{{Site: 2, Name: "grace", Role: session.Writer}}
	if row := e.Poll().Rows()[0]; !strings.HasPrefix(row, " gra xxx") {
		t.Errorf("the row is %q", row)
	}
}
