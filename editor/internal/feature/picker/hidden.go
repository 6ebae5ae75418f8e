package picker

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/loop"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/internal/session"
	"tted/keymap"
)

// hiddenList is the files that a folder does not share, each with its reason.
type hiddenList struct {
	ui        *ui.UI
	navigator *navigate.Navigator
	stop      context.CancelFunc

	listed     bool
	err        error
	all, shown []session.Hidden
	query      string
}

// OpenHidden shows the owner what guests cannot see.
func (k *Picker) OpenHidden(*pane.Pane) {
	lister, isOwner := k.workspace.(session.HiddenLister)
	if !isOwner {
		k.ui.Complain("only the host can see which files are hidden")
		return
	}
	ctx, stop := context.WithCancel(k.ui.Loop().Context())
	h := &hiddenList{ui: k.ui, navigator: k.navigator, stop: stop}
	keys := []ui.KeyHint{{Key: "Enter", Label: "opens it privately"}, {Key: k.ui.Hint(keymap.Close), Label: "closes"}}
	list := &ui.List{Label: "Hidden", Keys: keys, Source: h}
	k.ui.OpenList(list)
	k.ui.Go("listing the hidden files", func() loop.Done {
		defer stop()
		all, err := lister.ListHidden(ctx)
		return func() {
			h.listed, h.all, h.err = true, all, err
			h.Changed(h.query)
			if err != nil && len(all) == 0 && k.ui.Dialog() == list {
				k.ui.Show(nil)
				k.ui.Complain("%v", err)
			}
		}
	})
}

// Changed keeps the rows that have every typed word, in the path or the reason. It and
// the methods below make a ui.Source.
func (h *hiddenList) Changed(query string) {
	h.query, h.shown = query, nil
	words := strings.Fields(strings.ToLower(query))
	for _, file := range h.all {
		text := strings.ToLower(file.Path + " " + file.Reason)
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }) {
			h.shown = append(h.shown, file)
		}
	}
}

func (h *hiddenList) Len() int { return len(h.shown) }

func (h *hiddenList) Title() string {
	title := "Hidden from guests: "
	switch {
	case !h.listed:
		return title + "listing the files…"
	case h.query != "":
		title += fmt.Sprintf("%d of ", len(h.shown))
	}
	title += ui.Count(len(h.all), "path", "paths")
	if h.err != nil {
		title += "; " + h.err.Error()
	}
	return title
}

func (h *hiddenList) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	path := h.shown[i].Path
	reason := ui.Piece{Text: p.Fit(" "+h.shown[i].Reason+" ", p.Width*3/5), Pen: p.Theme.Dim}
	if room := p.Width - 1 - p.Measure(reason); p.Measure(ui.Piece{Text: path}) > room {
		path = p.Tail(path, room)
	}
	return []ui.Piece{{Text: path}}, []ui.Piece{reason}
}

func (h *hiddenList) Accept(i int) {
	if i >= len(h.shown) {
		return
	}
	h.Cancel()
	path := h.shown[i].Path
	if strings.HasSuffix(path, "/") {
		h.ui.Say("%s is a folder; %s opens a file in it by its path", path, h.ui.Hint(keymap.OpenFile))
		return
	}
	if strings.HasPrefix(path, "~/") { // This is a folder of that name, not the home folder.
		path = "./" + path
	}
	h.navigator.Visit(path, func(*pane.Pane) {})
}

func (h *hiddenList) Cancel() {
	h.stop()
	h.ui.Show(nil)
}

func (h *hiddenList) Action(keymap.Action) bool { return false }
