package merge

import (
	"slices"
	"strings"
	"unicode"
)

// mergeLine combines two changes to one line, unless they clash.
func mergeLine(base, live, other string) (line string, ok bool) {
	switch {
	case live == other:
		return live, true
	case bare(other) == bare(base):
		return respaced(base, live, other), true
	case bare(live) == bare(base):
		return respaced(base, other, live), true
	case bare(live) == bare(other):
		return live, true
	}
	ours, theirs := replacements(base, live), replacements(base, other)
	switch {
	case wentOn(ours, theirs):
		return live, true
	case wentOn(theirs, ours):
		return other, true
	}
	return "", false
}

// wentOn reports whether the later changes include each of the earlier ones.
func wentOn(later, earlier []replacement) bool {
	for _, e := range earlier {
		for len(later) > 0 && later[0].from < e.from {
			later = later[1:]
		}
		if len(later) == 0 || later[0].from != e.from || later[0].to != e.to || !typedOn(later[0].text, e.text) {
			return false
		}
	}
	return true
}

// typedOn reports whether later is earlier, perhaps with more typed after it. A
// number with more digits is another number.
func typedOn(later, earlier string) bool {
	rest, ok := strings.CutPrefix(later, earlier)
	if !ok || rest == "" || earlier == "" {
		return later == earlier
	}
	digit := func(b byte) bool { return '0' <= b && b <= '9' }
	return !digit(earlier[len(earlier)-1]) || !digit(rest[0])
}

// spaceAt returns the size of the white space that text starts with.
func spaceAt(text string) int {
	n := len(text) - len(strings.TrimLeftFunc(text, unicode.IsSpace))
	if strings.HasSuffix(text[:n], "\n") {
		return len(text) // The line break may have a tag.
	}
	return n
}

// respacings compares two lines that differ only in white space.
func respacings(old, now string) (found []replacement) {
	for i, j := 0, 0; i < len(old) || j < len(now); i, j = i+1, j+1 {
		was, is := spaceAt(old[i:]), spaceAt(now[j:])
		if old[i:i+was] != now[j:j+is] {
			found = append(found, replacement{i, i + was, now[j : j+is]})
		}
		i, j = i+was, j+is
	}
	return found
}

// respaced returns the typed line with the white space that spaced gave to
// base, wherever that does not get in the way of what was typed.
func respaced(base, typed, spaced string) string {
	changes := replacements(base, typed)
	all := slices.Clone(changes)
	for _, space := range respacings(base, spaced) {
		closesUp := space.text == "" || space.text[0] == '\n' && base[space.from] != '\n'
		space = space.trimmed(base)
		for len(changes) > 0 && changes[0].to < space.from {
			changes = changes[1:]
		}
		near := changes[:min(len(changes), 2)]
		if !slices.ContainsFunc(near, func(c replacement) bool { return obstructs(space, c, closesUp) }) {
			all = append(all, space)
		}
	}
	// Of two insertions at one place the typed one comes first, but after an indent.
	slices.SortStableFunc(all, func(a, b replacement) int {
		if a.to == 0 && b.to == 0 {
			return len(bare(a.text)) - len(bare(b.text))
		}
		return a.from + a.to - b.from - b.to
	})
	var out strings.Builder
	at := 0
	for _, r := range all {
		out.WriteString(base[at:r.from])
		out.WriteString(r.text)
		at = r.to
	}
	return out.String() + base[at:]
}

// obstructs reports whether a change of white space overlaps a typed change, is
// in it already, or would run it into its neighbour.
func obstructs(space, typed replacement, closesUp bool) bool {
	switch {
	case space.to < typed.from || typed.to < space.from:
		return false
	case space.from < typed.to && typed.from < space.to:
		return true
	case closesUp && space.from < space.to:
		return true
	case space.from == space.to && typed.from == space.from && typed.text != "":
		return spaceAt(typed.text) > 0
	}
	return false
}
