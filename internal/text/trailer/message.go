package trailer

import (
	"regexp"
	"slices"
	"strings"
)

// IsMessageFile reports whether git gives a file of this name to the editor for a commit's message.
func IsMessageFile(name string) bool {
	return name == "COMMIT_EDITMSG" || name == "MERGE_MSG" || name == "SQUASH_MSG"
}

// scissors follows the comment marker on the line at which git cuts a message off.
const scissors = " ------------------------ >8 ------------------------"

var (
	anyTrailer = regexp.MustCompile(`^([A-Za-z0-9-]+[ \t]*:|\(cherry picked from commit )`)
	coAuthor   = regexp.MustCompile(`(?i)^` + key + `[ \t]*:.*<([^<>]+)>\s*$`)
	// markerLine matches a line that could be a comment, with the marker as group 1.
	markerLine = regexp.MustCompile(`^([^\pL\pN\s]+) `)
)

// commentMarker returns what starts a comment. The user can choose that, so it is taken from
// the scissors line, or from git's own comment, which quotes it in every language.
func commentMarker(lines []string) string {
	for _, line := range lines {
		if marker, found := strings.CutSuffix(line, scissors); found && marker != "" && !strings.Contains(marker, " ") {
			return marker
		}
	}
	for _, line := range slices.Backward(lines) {
		match := markerLine.FindStringSubmatch(line)
		if match != nil && (strings.Contains(line, "'"+match[1]+"'") || strings.Contains(line, `"`+match[1]+`"`)) {
			return match[1]
		}
	}
	return "#"
}

// keptLines returns the lines of a message that git keeps, less any blank ones at the end,
// and the offset at which the last of them ends.
func keptLines(message string) (kept []string, end int) {
	lines := strings.Split(message, "\n")
	marker := commentMarker(lines)
	offset, count := 0, 0
	for _, line := range lines {
		if line == marker+scissors {
			break
		}
		if !strings.HasPrefix(line, marker) {
			kept = append(kept, line)
			if !isBlank(line) {
				end, count = offset+len(line), len(kept)
			}
		}
		offset += len(line) + 1
	}
	return kept[:count], end
}

func isBlank(line string) bool { return strings.TrimSpace(line) == "" }

// endsInTrailers reports whether the last paragraph is all trailers. The first one never is.
func endsInTrailers(kept []string) bool {
	for i, line := range slices.Backward(kept) {
		continues := strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t")
		switch {
		case isBlank(line):
			return anyTrailer.MatchString(kept[i+1])
		case !continues && !anyTrailer.MatchString(line):
			return false
		}
	}
	return false
}

// Missing returns those of some lines from Line whose address the message does not credit yet, each once.
func Missing(message string, lines []string) (missing []string) {
	credited := map[string]bool{}
	credit := func(line string) (isNew bool) {
		match := coAuthor.FindStringSubmatch(line)
		if match == nil || credited[strings.ToLower(match[1])] {
			return false
		}
		credited[strings.ToLower(match[1])] = true
		return true
	}
	kept, _ := keptLines(message)
	for _, line := range kept {
		credit(line)
	}
	for _, line := range lines {
		if credit(line) {
			missing = append(missing, line)
		}
	}
	return missing
}

// Insert returns the text to insert at a byte offset of a commit message, so that git takes the
// Missing lines as trailers. The text is empty if there are none. An empty message keeps its
// first line free for the subject.
func Insert(message string, lines []string) (offset int, text string) {
	lines = Missing(message, lines)
	if len(lines) == 0 {
		return 0, ""
	}
	kept, end := keptLines(message)
	text = "\n" + strings.Join(lines, "\n")
	if !endsInTrailers(kept) {
		text = "\n" + text
	}
	if !strings.HasPrefix(message[end:], "\n") {
		text += "\n"
	}
	return end, text
}
