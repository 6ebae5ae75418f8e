// Package place reads a file's path with a line and a column, as compilers, stack traces and
// web links write them.
package place

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// Place is a position in a file. Line and Column count from 1, and are 0 if they are not given.
type Place struct {
	Path         string
	Line, Column int
	// Web reports that Path is from a web link, so that only its end is a path in the project.
	Web bool
}

const (
	maxText   = 4 << 10 // Only this many bytes are searched for a place.
	maxColons = 8       // Only this many numbers after colons are tried as the line.
)

var (
	// These forms have the groups path, line and perhaps column. The first that matches counts.
	forms = []*regexp.Regexp{
		regexp.MustCompile(`File "([^"]+)", line (\d+)`),                        // Python
		regexp.MustCompile(`^at .*?\((.+?):(\d+)(?::(\d+))?\)`),                 // node and Java
		regexp.MustCompile(`^(.+?)#L(\d+)(?:C(\d+))?(?:-L?\d+(?:C\d+)?)?$`),     // GitHub and GitLab
		regexp.MustCompile(`^([^:]+?\.\w+)\((\d+)(?:, ?(\d+))?\)(?: ?:.*)?$`),   // tsc and MSVC
		regexp.MustCompile(`^([^:]+): line (\d+):`),                             // bash
		regexp.MustCompile(`(?:^| )(?:at|in) (\S+) (?:on )?line (\d+)(?:\D|$)`), // perl and PHP
	}
	afterColon = regexp.MustCompile(`^:(\d+)(?::(\d+))?(?:$|[:,\s])`)
	leadIn     = regexp.MustCompile(`^(?:-->|at|from|In file included from) +`)
)

// Readings returns what a text may mean. The first is the whole text as a name, and the last is
// the likeliest if no file decides. The caller takes the first whose file exists.
func Readings(text string) []Place {
	readings := []Place{{Path: text}}
	line, _, _ := strings.Cut(strings.TrimSpace(text[:min(len(text), maxText)]), "\n")
	found := colonReadings(line)
	for _, form := range forms {
		if groups := form.FindStringSubmatch(line); groups != nil {
			found = append(found, at(groups[1], groups[2:]))
			break
		}
	}
	if found == nil {
		found = []Place{at(strings.TrimSuffix(line, ":"), nil)}
	}
	for _, p := range found {
		if p.Path != "" && p != readings[0] {
			readings = append(readings, p)
		}
	}
	return readings
}

// colonReadings returns a place for each number after a colon, with the longest path first.
func colonReadings(line string) (found []Place) {
	line = line[len(leadIn.FindString(line)):]
	for i := 1; i < len(line) && len(found) < maxColons; i++ {
		if line[i] != ':' {
			continue
		}
		if groups := afterColon.FindStringSubmatch(line[i:]); groups != nil {
			found = append([]Place{at(line[:i], groups[1:])}, found...)
		}
	}
	return found
}

// at makes a Place from a path or a URL, and the digits of any line and column.
func at(path string, numbers []string) Place {
	p := Place{Path: path}
	if link, err := url.Parse(path); err == nil && strings.HasPrefix(path, link.Scheme+"://") {
		p.Path, p.Web = link.Path, link.Scheme != "file"
	}
	if len(numbers) > 0 {
		p.Line, _ = strconv.Atoi(numbers[0]) // A number that is too large gives the largest int.
	}
	if len(numbers) > 1 {
		p.Column, _ = strconv.Atoi(numbers[1])
	}
	return p
}
