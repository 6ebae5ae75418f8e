package changes

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/text/safe"
)

const maxNamed = 3 // This many authors are named for one change.

// credit says who made a change, as in "by ada and bob" or "on disk".
func credit(authors []api.Author) string {
	var names []string
	disk := false
	for _, author := range authors {
		disk = disk || author.Disk
		if name := safe.Line(author.Name, 32); !author.Disk && len(names) <= maxNamed && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > maxNamed {
		names[maxNamed] = "others"
	}
	if disk {
		names = append(names, "on disk")
	}
	last := len(names) - 1
	if last <= 0 {
		return ui.When(last == 0 && !disk, "by ") + strings.Join(names, "")
	}
	return "by " + strings.Join(names[:last], ", ") + " and " + names[last]
}

// summary credits one of a list's changes.
func (l *markList) summary(change int) string {
	var authors []api.Author
	for i, m := range l.marks[l.starts[change]:] {
		if i > 0 && !m.continues {
			break
		}
		authors = append(authors, *m.author)
	}
	return credit(authors)
}

// ago says roughly how long ago something was.
func ago(age time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return fmt.Sprint(int(age/time.Minute), " min ago")
	case age < 2*day:
		return ui.Count(int(age/time.Hour), "hour", "hours") + " ago"
	}
	return fmt.Sprint(int(age/day), " days ago")
}
