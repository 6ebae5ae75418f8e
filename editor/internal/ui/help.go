package ui

import (
	"cmp"
	"slices"
	"strings"

	"tted/keymap"
)

// OpenHelp lists the actions with their keys in the live keymap. It leaves out the hidden ones.
func (u *UI) OpenHelp(hidden []keymap.Action, do func(keymap.Action)) {
	u.Open(&Menu{Title: "Help", Filtered: true, Full: true, Toggle: keymap.Help, Items: fixedItems(u.actionItems(true, hidden, do))})
}

// OpenPalette is OpenHelp in a few rows, with no headings.
func (u *UI) OpenPalette(hidden []keymap.Action, do func(keymap.Action)) {
	u.Open(&Menu{Title: "Command", Filtered: true, Toggle: keymap.Palette, Items: fixedItems(u.actionItems(false, hidden, do))})
}

// fixedItems is a Menu's Items for a list that does not change. The menu filters each copy in place.
func fixedItems(items []Item) func() []Item {
	return func() []Item { return slices.Clone(items) }
}

func (u *UI) actionItems(headings bool, hidden []keymap.Action, do func(keymap.Action)) (items []Item) {
	group := ""
	for _, b := range u.keys.Bindings() {
		if slices.Contains(hidden, b.Action) {
			continue
		}
		if headings && b.Group != group {
			group = b.Group
			items = append(items, Item{Label: b.Group})
		}
		keys := keymap.Label(strings.Join(b.Keys[:min(len(b.Keys), 2)], ", "))
		keys = cmp.Or(keys, u.keys.Hint(b.Action))
		items = append(items, Item{ID: string(b.Action), Label: b.Help, Keys: keys, Do: func() { do(b.Action) }})
	}
	return items
}
