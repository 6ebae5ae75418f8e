package layout

import (
	"os"
	"strings"
)

// Moved has every stored layout follow a file or a folder to its new path. A layout that cannot
// be written loses those tabs, as it would if another program had moved them.
func (k *Keeper) Moved(from, to string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	entries, _ := os.ReadDir(k.files.dir) // A folder that is missing has no layouts.
	for _, entry := range entries {
		l, changed := k.files.read(entry.Name()), false
		for i, tab := range l.Tabs {
			rest, found := strings.CutPrefix(tab.Path, from)
			if found && (rest == "" || rest[0] == '/') && len(to+rest) <= MaxPath {
				l.Tabs[i].Path, changed = to+rest, true
			}
		}
		if changed {
			_ = k.files.write(entry.Name(), l)
		}
	}
}
