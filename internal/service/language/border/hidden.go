package border

import (
	"context"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxUnshared is how many files that are not shared FindHidden looks at.
const maxUnshared = 100_000

// Language says which files a server reads, and how code names them.
type Language struct {
	Extensions []string
	// FilesAreModules reports that code names a file without its extension, as Python does.
	FilesAreModules bool
}

// HiddenSources is the source files of one language that a server can read and a guest cannot.
// The zero value has none. It never changes.
type HiddenSources struct {
	// Exist reports that there are some, or may be.
	Exist bool
	// Incomplete reports that the search gave up, so that any name may be one of theirs.
	Incomplete bool

	names map[string][]string // It has the names of the files, and of their modules and folders, by their first word.
}

// FindHidden searches a folder, given the absolute paths of the shared files. A name that a shared file or its folder
// has too is no secret. It passes over what package managers install, and follows no link.
func FindHidden(ctx context.Context, dir string, shared []string, language Language) HiddenSources {
	isShared, public := map[string]bool{}, map[string]bool{}
	for _, abs := range shared {
		isShared[abs] = true
		for _, name := range language.namesOf(dir, abs) {
			public[name] = true
		}
	}
	hidden := HiddenSources{names: map[string][]string{}}
	unshared, seen := 0, map[string]bool{}
	// Errors are passed over, since a server cannot read what the host cannot.
	_ = filepath.WalkDir(dir, func(abs string, entry fs.DirEntry, _ error) error {
		switch {
		case ctx.Err() != nil || unshared == maxUnshared:
			hidden.Exist, hidden.Incomplete = true, true
			return filepath.SkipAll
		case entry == nil || isShared[abs]:
			return nil
		case entry.IsDir() && abs != dir && slices.Contains([]string{".git", "node_modules", "site-packages"}, entry.Name()):
			return filepath.SkipDir
		case entry.IsDir():
			return nil
		}
		unshared++
		if !slices.Contains(language.Extensions, filepath.Ext(abs)) {
			return nil
		}
		hidden.Exist = true
		for _, name := range language.namesOf(dir, abs) {
			if word := firstWord(name); word != "" && !public[name] && !seen[name] {
				seen[name] = true
				hidden.names[word] = append(hidden.names[word], name)
			}
		}
		return nil
	})
	return hidden
}

// namesOf returns the names by which code may refer to a file. Each is cut to start with a word.
func (l Language) namesOf(dir, abs string) []string {
	path := strings.TrimPrefix(abs, dir)
	names := strings.Split(path, string(filepath.Separator))
	if l.FilesAreModules && slices.Contains(l.Extensions, filepath.Ext(abs)) {
		stem := strings.TrimSuffix(filepath.Base(abs), filepath.Ext(abs))
		names = append(names, strings.TrimSuffix(stem, ".d")) // TypeScript declares module m in m.d.ts.
	}
	for i, name := range names {
		names[i] = strings.TrimLeftFunc(name, func(r rune) bool { return !inWord(r) })
	}
	return names
}

func inWord(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

func firstWord(text string) string { return text[:len(text)-len(strings.TrimLeftFunc(text, inWord))] }

// Mask puts "…" in place of each name of a hidden source file, module or folder.
func (h HiddenSources) Mask(text string) string {
	return h.mask(text, func(_, _, _ string) bool { return true })
}

// MaskPaths is Mask for code, in which a lone word is more likely a variable's name. It masks a name
// only if that is more than a word, or is part of a path or of a qualified name.
func (h HiddenSources) MaskPaths(text string) string {
	return h.mask(text, func(before, name, after string) bool {
		joins := func(mark string) bool { return strings.HasSuffix(before, mark) || strings.HasPrefix(after, mark) }
		return name != firstWord(name) || slices.ContainsFunc([]string{".", "/", "::", `"`, "'"}, joins)
	})
}

func (h HiddenSources) mask(text string, applies func(before, name, after string) bool) string {
	if len(h.names) == 0 {
		return text
	}
	var out strings.Builder
	for at := 0; at < len(text); {
		rest := text[at:]
		word := firstWord(rest)
		name := h.longestName(word, rest)
		if name != "" && applies(text[:at], name, rest[len(name):]) {
			out.WriteString("…")
			at += len(name)
			continue
		}
		_, size := utf8.DecodeRuneInString(rest)
		size = max(size, len(word))
		out.WriteString(rest[:size])
		at += size
	}
	return out.String()
}

// longestName returns the name that a text starts with, given the text's first word.
func (h HiddenSources) longestName(word, text string) (longest string) {
	for _, name := range h.names[word] {
		if after, ok := strings.CutPrefix(text, name); ok && firstWord(after) == "" && len(name) > len(longest) {
			longest = name
		}
	}
	return longest
}
