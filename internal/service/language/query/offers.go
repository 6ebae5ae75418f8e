package query

import (
	"errors"
	"slices"
	"sync"

	"tted/ttf"
)

// A person's older lists are forgotten, and so are the oldest of everyone's.
const (
	maxOffersEach = 3
	maxOffers     = 64
)

var errStale = errors.New("that choice is out of date; ask again")

// offers keeps the lists that people were sent, so that they can name an item by its ID.
type offers[List any] struct {
	mu     sync.Mutex
	lastID uint64
	recent []offer[List] // The latest is first.
}

type offer[List any] struct {
	site        ttf.Site
	path        string
	first, last uint64
	list        List
}

// add returns the ID of the list's first item. The others follow it.
func (o *offers[List]) add(site ttf.Site, path string, list List, items int) (first uint64) {
	o.mu.Lock()
	defer o.mu.Unlock()
	first = o.lastID + 1
	o.lastID += uint64(items)
	kept := []offer[List]{{site, path, first, o.lastID, list}}
	own := 1
	for _, old := range o.recent {
		if old.site == site {
			own++
		}
		if len(kept) < maxOffers && (old.site != site || own <= maxOffersEach) {
			kept = append(kept, old)
		}
	}
	o.recent = kept
	return first
}

func (o *offers[List]) find(site ttf.Site, path string, id uint64) (list List, index int, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	i := slices.IndexFunc(o.recent, func(o offer[List]) bool { return o.site == site && o.path == path && o.first <= id && id <= o.last })
	if i < 0 {
		return list, 0, errStale
	}
	return o.recent[i].list, int(id - o.recent[i].first), nil
}
