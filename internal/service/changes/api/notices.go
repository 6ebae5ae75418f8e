package api

import (
	"fmt"
	"strings"
)

// RevertKind says how an author has lost lines.
type RevertKind int

// The kinds.
const (
	TookBack RevertKind = iota
	RevertedOne
)

// phrases has the words between the name and the paths of each kind's two notices.
var phrases = [...]struct{ lost, restored string }{
	TookBack:    {" took back your changes in ", " restored your changes in "},
	RevertedOne: {" reverted a change of yours in ", " restored a change of yours in "},
}

// RevertNotices returns the notice that tells an author of lost lines, and the one that retracts it.
func RevertNotices(kind RevertKind, by string, paths []string) (lost, restored string) {
	const few = 3
	where := strings.Join(paths[:min(len(paths), few)], ", ")
	if len(paths) > few {
		where += fmt.Sprintf(" and %d more", len(paths)-few)
	}
	where = fmt.Sprintf("%.400s", where)
	return by + phrases[kind].lost + where, by + phrases[kind].restored + where
}

// RevertTopic returns the same topic for both notices of a revert, and none for any other text.
// It goes by the text, since a notice that waits in the store for its reader has nothing else.
func RevertTopic(notice string) (topic string, restored bool) {
	for _, p := range phrases {
		if strings.Contains(notice, p.lost) {
			return notice, false
		}
		if by, where, found := strings.Cut(notice, p.restored); found {
			return by + p.lost + where, true
		}
	}
	return "", false
}
