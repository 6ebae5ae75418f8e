package main

import (
	"maps"
	"slices"

	"tted/internal/disk/config"
	"tted/keymap"
)

// modeBindings lists the config's bindings for the modes of the vim keymap.
func modeBindings(vim config.Vim) (all []keymap.ModeBinding) {
	add := func(mode string, bound config.VimMode) {
		for _, keys := range slices.Sorted(maps.Keys(bound.Keys)) {
			all = append(all, keymap.ModeBinding{Mode: mode, Keys: keys, To: bound.Keys[keys]})
		}
		for _, keys := range slices.Sorted(maps.Keys(bound.Actions)) {
			all = append(all, keymap.ModeBinding{Mode: mode, Keys: keys, Action: keymap.Action(bound.Actions[keys])})
		}
	}
	add("normal", vim.Normal)
	add("visual", vim.Visual)
	add("insert", vim.Insert)
	return all
}
