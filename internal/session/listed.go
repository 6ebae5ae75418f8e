package session

import (
	"fmt"
	"strings"
)

// Listed names the first few of some paths for the user, and counts the rest.
func Listed(paths []string) string { return ListedAnd(paths, 0) }

// ListedAnd is Listed for a list that has been cut, and lacks so many more.
func ListedAnd(paths []string, more int) string {
	const few = 12
	named := paths[:min(len(paths), few)]
	more += len(paths) - len(named)
	if more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(named, ", "), more)
	}
	return strings.Join(named, ", ")
}
