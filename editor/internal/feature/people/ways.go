package people

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

// viaTopic is the topic of the alert about a machine that guests cannot come through.
const viaTopic = "via"

// waysIn shows a host how guests reach them, and lets them change it.
type waysIn struct {
	ui   *ui.UI
	ways session.Ways
	seen session.Reach // This is the state that the user was last told of.
	// worked reports that guests could come through the present machine at some time.
	worked bool
}

// registerWays returns nil unless the user is hosting in their own editor.
func registerWays(e *feature.Editor) *waysIn {
	serving, isOwner := e.Workspace.(session.Serving)
	if !isOwner || serving.Ways() == nil {
		return nil
	}
	w := &waysIn{ui: e.UI, ways: serving.Ways()}
	e.Hooks.Poll.Add(func(session.Events) { w.report() })
	e.Hooks.Notes.Add(w.notes)
	return w
}

// report tells the user of a change. Only a machine that has never worked gets an alert, as
// a cut usually mends itself, and the status line shows it meanwhile.
func (w *waysIn) report() {
	now, was := w.ways.Reach(), w.seen
	w.seen = now
	if now.Via != was.Via {
		was, w.worked = session.Reach{}, false
		w.ui.DropAlerts(viaTopic)
	}
	switch {
	case now.Up && !was.Up:
		w.worked = true
		w.ui.DropAlerts(viaTopic)
		w.ui.Mention("guests can come through " + now.Via + "; " + w.ui.Hint(keymap.People) + " shows the invites")
	case now.Down != "" && was.Down == "" && !w.worked:
		w.ui.Alert(viaTopic, "guests cannot come through "+now.Via+" yet: "+now.Down)
	}
}

func (w *waysIn) notes(theme *ui.Theme, _ *doc.Doc) []ui.Segment {
	reach := w.ways.Reach()
	switch {
	case reach.Via == "":
		return nil
	case reach.Up: // The command to join is then too long for most status lines, so this shows that guests can come.
		return []ui.Segment{{Rank: ui.RankHint, Piece: ui.Piece{Text: "via " + strings.TrimPrefix(reach.Via, "ssh://"), Pen: theme.Muted}}}
	case reach.Down == "":
		return []ui.Segment{{Rank: ui.RankMode, Piece: ui.Piece{Text: "opening the way in", Pen: theme.Muted}}}
	}
	return []ui.Segment{{Rank: ui.RankUrgent, Piece: ui.Piece{Text: " way in is down ", Pen: theme.Warn}}}
}

// state returns the remarks that go above the invites.
func (w *waysIn) state() (items []ui.Item) {
	if w == nil {
		return nil
	}
	reach := w.ways.Reach()
	switch {
	case reach.Down != "":
		items = append(items, ui.Item{Label: "The way in through " + reach.Via + " is down", Below: wrap(reach.Down)})
	case reach.Via != "" && !reach.Up:
		items = append(items, ui.Item{Label: "Connecting to " + reach.Via})
	}
	return append(items, ui.Item{Label: reach.Summary, Below: wrap(reach.Remarks...)})
}

// wrap breaks sentences between words, so that they fit a menu of 80 columns.
func wrap(sentences ...string) (lines []string) {
	const width = 74
	for _, sentence := range sentences {
		lines = append(lines, strings.Split(ansi.Wrap(sentence, width, ""), "\n")...)
	}
	return lines
}

// choices returns what the host can change. The addresses are those that the menu found as it opened.
func (w *waysIn) choices(menu peopleMenu, addresses []session.Address) (items []ui.Item) {
	if w == nil {
		return nil
	}
	reach := w.ways.Reach()
	ask := func() { w.askVia(menu, cmp.Or(reach.Via, reach.LastVia)) }
	if reach.Via != "" {
		label, cost := "Try again, or another machine", ""
		if reach.Up {
			label, cost = "Go through another machine", "cuts off those who came that way"
		}
		return []ui.Item{
			{ID: "via", Label: label, Detail: cost, Do: ask},
			{ID: "direct", Label: "Stop going through " + reach.Via, Detail: cost, Do: func() { w.setVia(menu, "") }},
		}
	}
	items = append(items, ui.Item{ID: "via", Label: "Go through a relay or an ssh server", Detail: "for guests on other networks", Do: ask})
	for _, address := range addresses {
		items = append(items, ui.Item{ID: "address " + address.Host, Label: "Invite with " + address.Host, Detail: address.Reach, Do: func() {
			w.ways.UseAddress(address)
			menu.open()
		}})
	}
	return items
}

func (w *waysIn) addresses() []session.Address {
	if w == nil {
		return nil
	}
	return w.ways.Addresses()
}

func (w *waysIn) askVia(menu peopleMenu, suggestion string) {
	prompt := &ui.Prompt{Label: "Go through", Placeholder: "ssh://[user@]machine[:port]", Hint: "Enter connects"}
	prompt.Accept = func(machine string) {
		if machine = strings.TrimSpace(machine); machine != "" {
			w.setVia(menu, machine)
		}
	}
	w.ui.Ask(prompt)
	prompt.Suggest(suggestion)
}

func (w *waysIn) setVia(menu peopleMenu, machine string) {
	if err := w.ways.SetVia(machine); err != nil {
		w.ui.Complain("%v", err)
		return
	}
	w.report()
	menu.open()
}
