package editor

import (
	"context"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/loop"
	"tted/internal/session"
)

// ownersSpace is a workspace that can list what it hides.
type ownersSpace struct{ *testWorkspace }

func (ownersSpace) ListHidden(context.Context) ([]session.Hidden, error) {
	return []session.Hidden{{Path: ".npmrc", Reason: "a secret: .npmrc"}, {Path: "build/", Reason: ".gitignore:1: build/"}, {Path: "x.log", Reason: ".gitignore:3: *.log"}}, nil
}

func TestOwnerListsFiltersAndOpensHiddenFiles(t *testing.T) {
	w := newTestWorkspace(t, map[string]string{"a.txt": "", "x.log": "logged"})
	terminal := Terminal{Size: Size{Width: 70, Height: 16}}
	w.m = newModel(loop.New(t.Context(), nil), ownersSpace{w}, []Session{w.file("a.txt")}, Options{}, terminal, colorprofile.ANSI256)
	w.send(startMsg{})
	w.keys("<ctrl+p>hidden<enter>").shows("3 paths", "a secret: .npmrc")
	w.keys("build<enter>").shows("build/ is a folder")
	w.keys("<ctrl+p>hidden<enter>gitignore log").shows("1 of 3", "!.npmrc")
	w.keys("<enter>").answer().in("x.log", "|logged")
}

func TestGuestCannotListHiddenFiles(t *testing.T) {
	w := newTestWorkspace(t, map[string]string{"a.txt": ""}, "a.txt")
	w.keys("<ctrl+p>hidden").shows("!guests cannot see")
	w.keys("<esc><alt+shift+h>").shows("only the host")
}
