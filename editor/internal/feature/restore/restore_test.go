package restore

import (
	"context"
	"strings"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/service/call"
	"tted/internal/service/layout"
	"tted/internal/session"
	"tted/keymap"
)

// host is an owner's workspace that answers the layout services at once.
type host struct {
	session.Workspace
	layout layout.Layout
	did    []keymap.Action
	quit   bool
}

func (*host) ListHidden(context.Context) ([]session.Hidden, error) { return nil, nil }

func (h *host) Call(r call.Request) call.Handle {
	args, receive := r.Begin()
	var err error
	if r.Service == layout.Store.Name {
		h.layout, err = call.Unpack[layout.Layout](args)
	} else if apply, _ := receive(call.Pack(h.layout)); apply != nil {
		apply()
	}
	r.End(err, true)
	return nil
}

// start runs an editor that has the files a.txt and b.txt, up to where it waits for them.
func start(t *testing.T, stored layout.Layout) (*featuretest.Editor, *host) {
	h := &host{layout: stored}
	e := featuretest.New(t, "one\ntwo", func(e *feature.Editor) {
		h.Workspace, e.Workspace = e.Workspace, h
		e.Do = func(name keymap.Action) { h.did = append(h.did, name) }
		e.Quit = func(feature.Outcome) { h.quit = true }
	}, Register)
	e.Host.Files["b.txt"] = featuretest.NewSession("b.txt", strings.Repeat("line\n", 99))
	for _, hook := range e.Hooks.Start {
		hook()
	}
	return e, h
}

// sideBySide has b.txt on the left, scrolled away from its caret, and the focus in another file on the right.
func sideBySide(right string) layout.Layout {
	left, at := layout.Position{Line: 70, Column: 2, TopLine: 20, Detached: true}, layout.Position{Line: 1, Column: 1}
	return layout.Layout{
		Tabs:  []layout.Tab{{Path: "b.txt", Position: left}, {Path: right, Position: at}},
		Nodes: []layout.Node{{Divider: true, Across: true, Share: 300}, {Position: left}, {Tab: 1, Position: at, Focus: true}},
	}
}

func TestALayoutComesBackWhole(t *testing.T) {
	e, h := start(t, sideBySide("a.txt"))
	if e.UI.TypeAhead().Awaited() == "" {
		t.Error("keys do not wait for the files")
	}
	e.Poll().WantText("one\nt|wo")
	if got := capture(&e.Editor); !got.Equal(sideBySide("a.txt")) || h.did != nil {
		t.Errorf("got %+v, and the actions %v", got, h.did)
	}
}

func TestThePickerTakesTheKeysIfTheFocusedFileIsMissing(t *testing.T) {
	e, h := start(t, sideBySide("hidden.txt"))
	e.Poll()
	if len(capture(&e.Editor).Nodes) != 1 || len(h.did) != 1 || h.did[0] != keymap.OpenFile || e.UI.Message().Text != "" {
		t.Errorf("got %+v, the actions %v and the message %q", capture(&e.Editor), h.did, e.UI.Message().Text)
	}
}

func TestGivingUpKeepsTheStoredLayout(t *testing.T) {
	e, h := start(t, sideBySide("a.txt"))
	e.UI.TypeAhead().GiveUp()
	e.Poll().WantText("|one\ntwo")
	e.Quit(feature.Outcome{})
	if !h.layout.Equal(sideBySide("a.txt")) || !h.quit {
		t.Errorf("the host has %+v, and quit is %v", h.layout, h.quit)
	}
}

func TestAQuitStoresTheLastMove(t *testing.T) {
	e, h := start(t, sideBySide("a.txt"))
	e.Poll().Pane().GoTo(2, 4)
	e.Quit(feature.Outcome{})
	if h.layout.Nodes[2].Position.Column != 3 || !h.quit {
		t.Errorf("the host has %+v, and quit is %v", h.layout, h.quit)
	}
}
