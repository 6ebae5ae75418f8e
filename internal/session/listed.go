package session

import (
	"fmt"
	"strings"
)

// Listed names the first few of some paths for the user, and counts the rest.
func Listed(paths []string) string {
	const named = 12
	if len(paths) > named {
		return fmt.Sprintf("%s and %d more", strings.Join(paths[:named], ", "), len(paths)-named)
	}
	return strings.Join(paths, ", ")
}
