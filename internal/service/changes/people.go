package changes

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"tted/internal/service/changes/api"
	"tted/internal/service/changes/store"
	"tted/internal/session"
	"tted/internal/text/authors"
	"tted/ttf"
)

// Guest is someone who has come to the host. The owner is one too.
type Guest struct {
	Site ttf.Site
	// Name and Key together tell one person from another. The Key is a fingerprint, OwnKey, or empty.
	Name, Key string
	Owner     bool
	Color     int
}

// OwnKey is the Key of the owner, and of anyone who joins with the owner's key.
const OwnKey = "own"

const (
	// nobody is an ID that no line has.
	nobody authors.ID = 1<<31 - 1
	// maxAway is how many sites that have left are remembered. An edit can still come in the name of one.
	maxAway = 1024
	// unknownName stands for a person whom the store has lost.
	unknownName = "someone"
)

type authorStore = store.Store[authors.Record]

// people knows which person each site is. Host.mu guards it.
type people struct {
	store  *authorStore
	failed func(error) // It is given the result of each write.
	sites  map[ttf.Site]*visit
	away   []ttf.Site // The latest to leave is last.
	named  map[authors.ID]api.Author
}

// visit is one site's stay.
type visit struct {
	Guest
	id      authors.ID // It is 0 until the person has been looked up.
	here    bool
	arrived time.Time
}

// arrive returns the notices that have waited for a guest. An owner whom the store does not
// know is added only at their first edit, so that looking at a file writes nothing.
func (p *people) arrive(g Guest, at time.Time) (notices []string) {
	p.sites[g.Site] = &visit{Guest: g, arrived: at, here: true}
	if _, known := p.find(g); !known && g.Owner {
		return nil
	}
	p.update(p.idOf(g.Site), func(person *store.Person) {
		notices, person.Notices = person.Notices, nil
	})
	return notices
}

func (p *people) depart(site ttf.Site, at time.Time) {
	v := p.sites[site]
	if v == nil {
		return
	}
	v.here = false
	if v.id != authors.Disk && len(p.sitesOf(v.id)) == 0 {
		p.update(v.id, func(person *store.Person) { person.Left = at.UnixNano() })
	}
	p.away = append(p.away, site)
	if len(p.away) > maxAway {
		if oldest := p.sites[p.away[0]]; oldest != nil && !oldest.here {
			delete(p.sites, oldest.Site)
		}
		p.away = p.away[1:]
	}
}

func (p *people) find(g Guest) (store.Person, bool) {
	for _, person := range p.store.People() {
		if person.Name == g.Name && person.Key == g.Key {
			return person, true
		}
	}
	return store.Person{}, false
}

// idOf returns whom to credit with a site's edit. A site that has not come in this run is
// looked for among those of earlier runs.
func (p *people) idOf(site ttf.Site) authors.ID {
	site &^= session.OnBehalfOf(0)
	if site == 0 {
		return authors.Disk
	}
	v := p.sites[site]
	if v == nil {
		person, _ := p.store.BySite(site)
		return authors.ID(person.ID)
	}
	if v.id == authors.Disk {
		v.id = p.identify(v.Guest, v.arrived)
	}
	return v.id
}

func (p *people) identify(g Guest, arrived time.Time) authors.ID {
	person, known := p.find(g)
	if !known {
		var err error
		person, err = p.store.Identify(store.Identity{Name: g.Name, Key: g.Key, Owner: g.Owner})
		p.failed(err)
	}
	p.update(authors.ID(person.ID), func(person *store.Person) {
		if !known {
			person.Joined = arrived.UnixNano()
		}
		person.Color = g.Color
		person.Owner = person.Owner || g.Owner
		if !slices.Contains(person.Sites, g.Site) {
			person.Sites = append(person.Sites, g.Site)
		}
	})
	p.named = nil
	return authors.ID(person.ID)
}

func (p *people) update(id authors.ID, change func(*store.Person)) {
	p.failed(p.store.Update(store.ID(id), change))
}

// sitesOf returns the sites at which a person is here.
func (p *people) sitesOf(id authors.ID) (sites []ttf.Site) {
	for site, v := range p.sites {
		if v.here && v.id == id {
			sites = append(sites, site)
		}
	}
	return sites
}

// isHere reports whether someone of a name has come in this run.
func (p *people) isHere(name string) bool {
	for _, v := range p.sites {
		if v.Name == name {
			return true
		}
	}
	return false
}

// names returns everyone as answers show them. The map never changes. No two have one name:
// the second bob is "bob (2)", and a person called "disk" is "disk (2)".
func (p *people) names() names {
	if p.named != nil {
		return p.named
	}
	p.named = names{authors.Disk: {Name: api.DiskName, Disk: true}}
	taken := map[string]bool{api.DiskName: true, unknownName: true}
	for _, person := range p.store.People() {
		name := person.Name
		for n := 2; taken[name]; n++ {
			name = numbered(person.Name, n)
		}
		taken[name] = true
		p.named[authors.ID(person.ID)] = api.Author{Name: name, Color: person.Color}
	}
	return p.named
}

func numbered(name string, n int) string { return fmt.Sprintf("%s (%d)", name, n) }

// names is how each author is shown.
type names map[authors.ID]api.Author

func (n names) of(id authors.ID) api.Author {
	if author, known := n[id]; known {
		return author
	}
	return api.Author{Name: unknownName}
}

// find returns the author who is shown under a name. "bob (1)" also means the first bob.
func (n names) find(name string) (authors.ID, bool) {
	ids := slices.Sorted(maps.Keys(n))
	i := slices.IndexFunc(ids, func(id authors.ID) bool { return n[id].Name == name })
	if i < 0 {
		i = slices.IndexFunc(ids, func(id authors.ID) bool { return numbered(n[id].Name, 1) == name })
	}
	if i < 0 {
		return authors.Disk, false
	}
	return ids[i], true
}

// namesakes returns the people who call themselves by a name.
func (p *people) namesakes(name string) (ids []authors.ID) {
	for _, person := range p.store.People() {
		if person.Name == name {
			ids = append(ids, authors.ID(person.ID))
		}
	}
	return ids
}

// authorList gathers the authors that one answer indexes into.
type authorList struct {
	names names
	ids   []authors.ID
}

func (l *authorList) index(id authors.ID) int {
	i := slices.Index(l.ids, id)
	if i < 0 {
		i = len(l.ids)
		l.ids = append(l.ids, id)
	}
	return i
}

func (l *authorList) indexes(ids []authors.ID) (indexes []int) {
	for _, id := range ids {
		indexes = append(indexes, l.index(id))
	}
	return indexes
}

// take returns the authors so far, and starts afresh.
func (l *authorList) take() (list []api.Author) {
	for _, id := range l.ids {
		list = append(list, l.names.of(id))
	}
	l.ids = nil
	return list
}
