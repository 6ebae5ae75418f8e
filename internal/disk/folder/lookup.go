package folder

import (
	"io/fs"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// lookup is what a folder has under one name.
type lookup struct {
	exists bool
	kind   fs.FileMode
	// alias reports that the file system found a file that is spelt otherwise. The
	// rules were not asked about that spelling.
	alias bool
}

// lookUp lists the folder only if its file system may take one spelling for another.
func lookUp(d dir, name string) (lookup, error) {
	kind, err := d.lookUp(name)
	if isMissing(err) {
		return lookup{}, nil
	}
	if err != nil || !mayBeAlias(d, name) {
		return lookup{exists: true, kind: kind}, err
	}
	fresh, err := d.sub(".")
	if err != nil {
		return lookup{}, err
	}
	defer fresh.close()
	entries, err := fresh.entries()
	if err != nil || slices.ContainsFunc(entries, func(e entry) bool { return e.name == name }) {
		return lookup{exists: true, kind: kind}, err
	}
	if _, err := d.lookUp(name); err != nil {
		return lookup{}, errChanging
	}
	return lookup{exists: true, kind: kind, alias: true}, nil
}

// mayBeAlias reports whether a folder that has a name also answers to another
// spelling of it, or whether the name is of a form that some systems shorten or trim.
func mayBeAlias(d dir, name string) bool {
	if strings.Contains(name, "~") || strings.TrimRight(name, ". ") != name {
		return true
	}
	if strings.ContainsFunc(name, func(r rune) bool { return unicode.Is(unicode.Cf, r) }) {
		return true
	}
	spellings := []string{strings.ToUpper(name), strings.ToLower(name), norm.NFC.String(name), norm.NFD.String(name)}
	return slices.ContainsFunc(spellings, func(other string) bool {
		if other == name {
			return false
		}
		_, err := d.lookUp(other)
		return !isMissing(err)
	})
}

// lookUpAll returns the entries that a folder has under some names.
func lookUpAll(d dir, names ...string) (entries []entry, err error) {
	for _, name := range names {
		kind, err := d.lookUp(name)
		if err == nil {
			entries = append(entries, entry{name, kind})
		} else if !isMissing(err) {
			return nil, err
		}
	}
	return entries, nil
}
