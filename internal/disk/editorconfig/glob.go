package editorconfig

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A glob is matched by carrying the set of places in the path that it can have
// reached from one part to the next. Nothing is expanded and nothing backtracks,
// so the cost is at most the glob's length times the path's.
type matcher struct {
	glob, path []rune
	closer     map[int]int   // This maps the position of each [ or { to that of its closer.
	commas     map[int][]int // This maps the position of each { to the commas at its own level.
	budget     *int          // This counts the steps left. Once it is below zero, nothing matches.
}

// places has an element for each position in a path, its end included.
type places []bool

// matches reports whether a section's name covers a path, which is relative to
// the section's folder and has forward slashes.
func matches(name, path string, budget *int) bool {
	m := matcher{glob: []rune("/" + strings.TrimPrefix(name, "/")), path: []rune("/" + path), budget: budget}
	anchored := m.scan() || strings.HasPrefix(name, "/")
	start := m.none()
	for i, r := range m.path {
		start[i] = r == '/' && (i == 0 || !anchored)
	}
	return m.sequence(0, len(m.glob), start)[len(m.path)] && *budget >= 0
}

// scan pairs the brackets and braces, and reports whether there is a separator
// past the first character.
func (m *matcher) scan() (separator bool) {
	m.closer, m.commas = map[int]int{}, map[int][]int{}
	var open []int
	for i := 1; i < len(m.glob); i++ {
		switch r := m.glob[i]; {
		case r == '\\':
			i++
		case r == '/':
			separator = true
		case r == '[':
			if end := m.setEnd(i); end > 0 {
				m.closer[i] = end
				i = end
			}
		case r == '{':
			open = append(open, i)
		case r == ',' && len(open) > 0:
			inner := open[len(open)-1]
			m.commas[inner] = append(m.commas[inner], i)
		case r == '}' && len(open) > 0:
			m.closer[open[len(open)-1]] = i
			open = open[:len(open)-1]
		}
	}
	return separator
}

// setEnd returns where the set that opens at start is closed, or 0. The core tests
// have brackets around a separator stand for themselves.
func (m *matcher) setEnd(start int) int {
	for i := start + 1; i < len(m.glob) && *m.budget >= 0; i++ {
		*m.budget--
		switch m.glob[i] {
		case '\\':
			i++
		case '/':
			return 0
		case ']':
			return i
		}
	}
	return 0
}

func (m *matcher) none() places {
	*m.budget -= len(m.path) + 1
	return make(places, len(m.path)+1)
}

// sequence returns the places that a stretch of the glob leads to.
func (m *matcher) sequence(from, to int, at places) places {
	for from < to && *m.budget >= 0 && slices.Contains(at, true) {
		from, at = m.part(from, to, at)
	}
	return at
}

var numberRange = regexp.MustCompile(`^([+-]?\d{1,18})\.\.([+-]?\d{1,18})$`)

// part takes the part of the glob at i, and returns where the next one starts.
func (m *matcher) part(i, to int, at places) (int, places) {
	const longestRange = 40
	r, end, ahead := m.glob[i], m.closer[i], string(m.glob[i:min(i+4, to)])
	switch {
	case ahead == "/**/": // This also matches a single separator.
		slash := m.literal(at, '/')
		return i + 3, union(at, m.star(slash, true))
	case strings.HasPrefix(ahead, "**"):
		return i + 2, m.star(at, true)
	case r == '*':
		return i + 1, m.star(at, false)
	case r == '?':
		return i + 1, m.one(at, func(c rune) bool { return c != '/' })
	case r == '\\' && i+1 < to:
		return i + 2, m.literal(at, m.glob[i+1])
	case r == '[' && end > 0:
		*m.budget -= (end - i) * len(m.path)
		return end + 1, m.one(at, func(c rune) bool { return inSet(m.glob[i+1:end], c) })
	case r == '{' && end > 0 && m.commas[i] != nil:
		reached := m.none()
		for _, stop := range append(m.commas[i], end) {
			*m.budget -= len(at)
			reached = union(reached, m.sequence(i+1, stop, at))
			i = stop
		}
		return end + 1, reached
	case r == '{' && end > 0 && end-i <= longestRange+1:
		if bounds := numberRange.FindStringSubmatch(string(m.glob[i+1 : end])); bounds != nil {
			return end + 1, m.number(at, bounds[1], bounds[2])
		}
	}
	return i + 1, m.literal(at, r)
}

func union(a, b places) places {
	both := slices.Clone(a)
	for i := range both {
		both[i] = a[i] || b[i]
	}
	return both
}

func (m *matcher) one(at places, fits func(rune) bool) places {
	next := m.none()
	for i, c := range m.path {
		next[i+1] = at[i] && fits(c)
	}
	return next
}

func (m *matcher) literal(at places, r rune) places {
	return m.one(at, func(c rune) bool { return c == r })
}

func (m *matcher) star(at places, separators bool) places {
	next := m.none()
	copy(next, at)
	for i, c := range m.path {
		next[i+1] = next[i+1] || next[i] && (separators || c != '/')
	}
	return next
}

// number takes an integer within bounds, written with no plus and no leading zero.
func (m *matcher) number(at places, low, high string) places {
	const longest = 19
	least, _ := strconv.ParseInt(low, 10, 64) // Both bounds were checked by numberRange.
	most, _ := strconv.ParseInt(high, 10, 64)
	next := m.none()
	for i := range m.path {
		for end := i + 1; at[i] && end <= min(i+longest, len(m.path)); end++ {
			*m.budget -= longest
			written := string(m.path[i:end])
			n, err := strconv.ParseInt(written, 10, 64)
			next[end] = next[end] || err == nil && least <= n && n <= most && strconv.FormatInt(n, 10) == written
		}
	}
	return next
}

// inSet reports whether a character is in the set that stands between two brackets.
func inSet(set []rune, c rune) bool {
	if len(set) > 0 && set[0] == '!' {
		return c != '/' && !listed(set[1:], c)
	}
	return listed(set, c)
}

func listed(set []rune, c rune) bool {
	for len(set) > 0 {
		var low rune
		low, set = unescape(set)
		high := low
		if len(set) > 1 && set[0] == '-' {
			high, set = unescape(set[1:])
		}
		if low <= c && c <= high {
			return true
		}
	}
	return false
}

func unescape(s []rune) (first rune, rest []rune) {
	if s[0] == '\\' && len(s) > 1 {
		return s[1], s[2:]
	}
	return s[0], s[1:]
}
