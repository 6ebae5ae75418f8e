// Package ignore owns the patterns of one ignore file, as gitignore(5) gives them.
// Like git, it matches bytes, and folds only ASCII letters. On macOS, like git there,
// it takes the composed and the decomposed form of an accented letter for the same.
package ignore

import (
	"runtime"
	"strings"

	"tted/internal/text/spelling"
)

// Verdict is what a List says of a path.
type Verdict uint8

// The last pattern that matches decides.
const (
	Silent Verdict = iota
	Excluded
	Included
)

// List is the patterns of one file. Nil has none.
type List struct {
	// byLastByte has the patterns that end in a plain byte, and openEnded has the rest. Each list is in the file's order.
	byLastByte map[byte][]pattern
	openEnded  []pattern
	fold       bool
	compose    bool
}

// Rule is a line of an ignore file. The zero value is Silent.
type Rule struct {
	Verdict Verdict
	Line    int // Line counts from 1.
	Text    string
}

type pattern struct {
	Rule
	dirOnly  bool
	anchored bool // The pattern is matched against the whole path, not the last name.
	// Most patterns are decided by the plain text at their two ends.
	prefix, suffix string
	middle         []token
}

// Parse reads an ignore file. A malformed pattern matches nothing.
func Parse(text string, fold bool) *List { return parse(text, fold, runtime.GOOS == "darwin") }

func parse(text string, fold, compose bool) *List {
	l := &List{byLastByte: map[byte][]pattern{}, fold: fold, compose: compose}
	if compose {
		text = spelling.Composed(text)
	}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\uFEFF"), "\n") {
		line, _, _ = strings.Cut(strings.TrimSuffix(line, "\r"), "\x00")
		if line = trimSpaces(line); line == "" || line[0] == '#' {
			continue
		}
		p := pattern{Rule: Rule{Excluded, i + 1, line}}
		if line[0] == '!' {
			p.Verdict, line = Included, line[1:]
		}
		line, p.dirOnly = strings.CutSuffix(line, "/")
		p.anchored = strings.Contains(line, "/")
		if p.compile(strings.TrimPrefix(line, "/"), fold) {
			l.add(p)
		}
	}
	return l
}

func (l *List) add(p pattern) {
	end := p.suffix
	if len(p.middle) == 0 {
		end = p.prefix
	}
	if end == "" {
		l.openEnded = append(l.openEnded, p)
		return
	}
	last := end[len(end)-1]
	l.byLastByte[last] = append(l.byLastByte[last], p)
}

// trimSpaces drops the spaces at the end that no backslash keeps.
func trimSpaces(line string) string {
	end := 0
	for i := 0; i < len(line); i++ {
		if line[i] == '\\' {
			i++
			end = min(i+1, len(line))
		} else if line[i] != ' ' {
			end = i + 1
		}
	}
	return line[:end]
}

// Match returns the rule that decides on a path, which is relative to the file's folder.
// It does not check the folders above the path.
func (l *List) Match(path string, isDir bool) Rule {
	if l == nil {
		return Rule{}
	}
	if l.compose && !spelling.IsASCII(path) {
		path = spelling.Composed(path)
	}
	if l.fold {
		path = Lower(path)
	}
	var rule Rule
	if path != "" {
		rule = lastMatch(l.byLastByte[path[len(path)-1]], path, isDir, rule)
	}
	return lastMatch(l.openEnded, path, isDir, rule)
}

// lastMatch returns the rule of the last pattern that matches, unless the given rule comes later in the file.
func lastMatch(patterns []pattern, path string, isDir bool, rule Rule) Rule {
	name := path[strings.LastIndexByte(path, '/')+1:]
	for i := len(patterns) - 1; i >= 0 && patterns[i].Line > rule.Line; i-- {
		p := &patterns[i]
		text := name
		if p.anchored {
			text = path
		}
		if (isDir || !p.dirOnly) && p.matches(text) {
			return p.Rule
		}
	}
	return rule
}

// Lower folds a path as a List does.
func Lower(s string) string {
	var lower []byte
	for i := range len(s) {
		if s[i]-'A' < 26 {
			if lower == nil {
				lower = []byte(s)
			}
			lower[i] |= 0x20
		}
	}
	if lower == nil {
		return s
	}
	return string(lower)
}
