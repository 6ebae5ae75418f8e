package ex

import (
	"regexp"
	"slices"
	"strings"
)

// WordKind says what the end of a line names.
type WordKind int

// The kinds of word. Nothing completes an OtherWord.
const (
	OtherWord WordKind = iota
	CommandWord
	PathWord
	BufferWord
)

// Word is the end of a line, which Tab completes.
type Word struct {
	Kind WordKind
	// Text is the word without its escapes.
	Text string
	head string // This is the line before the word.
}

// argumentKinds has the commands whose argument can be completed, by the names of their definitions.
var argumentKinds = map[string]WordKind{
	"e[dit]": PathWord, "sp[lit]": PathWord, "vs[plit]": PathWord, "tabe[dit]": PathWord, "tabnew": PathWord,
	"w[rite]": PathWord, "wq": PathWord, "b[uffer]": BufferWord, "action": CommandWord,
}

var (
	commandAndArgument = regexp.MustCompile(`^([: \t]*)([A-Za-z-]*)(!?[ \t]+)?(.*)$`)
	escapedChar        = regexp.MustCompile(`\\(.)`)
)

// LastWord returns the part of a line that Tab completes.
func LastWord(line string) Word {
	parts := commandAndArgument.FindStringSubmatch(line)
	if parts == nil {
		return Word{}
	}
	lead, name, gap, argument := parts[1], parts[2], parts[3], parts[4]
	switch {
	case gap == "" && argument == "":
		return Word{CommandWord, name, lead}
	case gap == "":
		return Word{}
	}
	d, _ := lookUp(name)
	return Word{argumentKinds[d.name], escapedChar.ReplaceAllString(argument, "$1"), lead + name + gap}
}

// Replace returns the line with a text in place of the word, escaped so that Parse takes it literally.
func (w Word) Replace(text string) string {
	var line strings.Builder
	line.WriteString(w.head)
	for i, char := range text {
		if strings.ContainsRune(expandedChars+`\| `, char) || i == 0 && strings.ContainsRune("!>+", char) {
			line.WriteByte('\\')
		}
		line.WriteRune(char)
	}
	return line.String()
}

// CompletePath returns the files and folders that start with a text and lie in the folder that it
// names. The paths must be sorted. A folder ends in "/".
func CompletePath(typed string, paths []string) (matches []string) {
	stem := strings.TrimPrefix(typed, "./")
	first, _ := slices.BinarySearch(paths, stem)
	for _, path := range paths[first:] {
		rest, ok := strings.CutPrefix(path, stem)
		if !ok {
			break
		}
		if slash := strings.IndexByte(rest, '/'); slash >= 0 {
			rest = rest[:slash+1]
		}
		matches = append(matches, typed+rest)
	}
	return slices.Compact(matches)
}
