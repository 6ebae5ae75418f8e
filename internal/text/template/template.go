// Package template reads the text that replaces a match of a regular expression.
package template

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Template is a replacement, as a row of texts and groups.
type Template []part

// part is a text, or else a reference. That has several groups if they share a name.
type part struct {
	text   string
	groups []int
}

var (
	reference = regexp.MustCompile(`\\[nt\\$0-9]|\$\$|\$[0-9]+|\$[\pL\d_]+|\$\{\w+\}`)
	escapes   = map[string]string{`\n`: "\n", `\t`: "\t", `\\`: `\`, `\$`: "$", "$$": "$"}
)

// Literal returns a Template that gives a text just as it is written.
func Literal(text string) Template { return Template{{text: text}} }

// Parse reads a replacement. $1, \1, $name and ${name} stand for groups, and \n and \t as usual.
// What names no group is text. The names are those that regexp's SubexpNames gives.
func Parse(text string, names []string) (t Template) {
	end := 0
	for _, at := range reference.FindAllStringIndex(text, -1) {
		t = append(t, part{text: text[end:at[0]]}, parseReference(text[at[0]:at[1]], names))
		end = at[1]
	}
	return append(t, part{text: text[end:]})
}

func parseReference(text string, names []string) part {
	if char, ok := escapes[text]; ok {
		return part{text: char}
	}
	wanted := strings.Trim(text[1:], "{}")
	if n, err := strconv.Atoi(wanted); err == nil && n < len(names) {
		return part{groups: []int{n}}
	}
	var groups []int
	for n, name := range names {
		if name == wanted {
			groups = append(groups, n)
		}
	}
	if groups == nil {
		return part{text: text}
	}
	return part{groups: groups}
}

// Fixed reports whether the replacement is the same for every match.
func (t Template) Fixed() bool {
	return !slices.ContainsFunc(t, func(p part) bool { return p.groups != nil })
}

// Expand returns the replacement for a match, given the text of each of its groups.
// It stops once the result is longer than limit bytes.
func (t Template) Expand(group func(n int) string, limit int) string {
	var out strings.Builder
	for _, p := range t {
		if out.Len() > limit {
			break
		}
		out.WriteString(p.text)
		for _, n := range p.groups {
			if text := group(n); text != "" {
				out.WriteString(text)
				break
			}
		}
	}
	return out.String()
}
