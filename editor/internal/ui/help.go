package ui

import (
	"slices"
	"strings"

	"tted/keymap"
)

// OpenHelp lists the actions, but for some, from the live keymap.
func (u *UI) OpenHelp(but []keymap.Action, do func(keymap.Action)) {
	u.Open(&Menu{Title: "Help", Filtered: true, Full: true, Toggle: keymap.Help, Items: func() []Item { return u.actionItems(true, but, do) }})
}

// OpenPalette is OpenHelp in a few rows, with no headings.
func (u *UI) OpenPalette(but []keymap.Action, do func(keymap.Action)) {
	u.Open(&Menu{Title: "Command", Filtered: true, Toggle: keymap.Palette, Items: func() []Item { return u.actionItems(false, but, do) }})
}

func (u *UI) actionItems(headings bool, but []keymap.Action, do func(keymap.Action)) (items []Item) {
	group := ""
	for _, b := range u.keys.Bindings() {
		if slices.Contains(but, b.Action) {
			continue
		}
		if headings && b.Group != group {
			group = b.Group
			items = append(items, Item{Label: b.Group})
		}
		keys := keymap.Label(strings.Join(b.Keys[:min(len(b.Keys), 2)], ", "))
		items = append(items, Item{ID: string(b.Action), Label: b.Help, Keys: keys, Do: func() { do(b.Action) }})
	}
	return items
}
