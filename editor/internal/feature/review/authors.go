package review

import (
	"slices"
	"strings"

	"tted/editor/internal/ui"
	"tted/editor/internal/ui/diffview"
	"tted/internal/service/changes/api"
)

// author is someone in a list of files, with the number of files that they have changed.
type author struct {
	api.Author
	files int
}

// authorsOf returns the people by name, and then the disk.
func authorsOf(files []api.File) (authors []author) {
	index := map[string]int{}
	for _, file := range files {
		for _, a := range file.Authors {
			i, known := index[a.Name]
			if !known {
				i = len(authors)
				index[a.Name] = i
				authors = append(authors, author{Author: a})
			}
			authors[i].files++
		}
	}
	slices.SortFunc(authors, compareAuthors)
	return authors
}

func compareAuthors(a, b author) int {
	switch {
	case a.Disk == b.Disk:
		return strings.Compare(a.Name, b.Name)
	case a.Disk:
		return 1
	}
	return -1
}

// mergeAuthors returns the known authors, and any of the present ones that are not among them.
func mergeAuthors(present, known []author) []author {
	merged := slices.Concat(known, present)
	slices.SortStableFunc(merged, compareAuthors)
	return slices.CompactFunc(merged, func(a, b author) bool { return a.Name == b.Name })
}

// item returns a menu's item for the author. The scope tells apart several items for one author.
func (a author) item(scope, detail string, do func()) ui.Item {
	item := ui.Item{ID: scope + ":" + a.Name, Label: a.Name + ", " + detail, Color: &a.Color, Do: do}
	if a.Disk {
		item.Label, item.Color = a.Name+" (other programs), "+detail, nil
	}
	return item
}

func viewAuthor(a api.Author) diffview.Author {
	return diffview.Author{Name: a.Name, Color: a.Color, Neutral: a.Disk}
}
