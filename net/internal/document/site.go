package document

import (
	"bytes"
	"maps"

	"github.com/fxamacker/cbor/v2"

	"tted/ttf"
)

// Badge is what the caller wants kept with a site across restarts. The document
// does not read it. It shares a CBOR map with the site's own fields, so the keys
// 1 and 7 to 10 are taken.
type Badge map[int]cbor.RawMessage

// site is one that is here or may come back.
type site struct {
	position
	badge Badge
}

// position is a site's own fields.
type position struct {
	ID      ttf.Site `cbor:"1,keyasint"`
	Seen    uint64   `cbor:"7,keyasint"`  // The site needs no entry up to this one.
	Left    int64    `cbor:"8,keyasint"`  // It is in Unix time, and 0 while the site is here.
	Local   bool     `cbor:"9,keyasint"`  // The site is in this process, and ends with it.
	Counter uint64   `cbor:"10,keyasint"` // only filled in for the journal's opening
}

// NewBadge returns the badge that holds a struct with integer CBOR keys.
func NewBadge(value any) (b Badge) {
	if err := recode(value, &b); err != nil {
		panic(err) // Every value of this type can be encoded.
	}
	return b
}

// Decode fills in the struct that NewBadge was given.
func (b Badge) Decode(value any) error { return recode(b, value) }

// Has reports whether b holds all that part does.
func (b Badge) Has(part Badge) bool {
	for key, value := range part {
		if !bytes.Equal(b[key], value) {
			return false
		}
	}
	return true
}

func recode(from, to any) error {
	data, err := cbor.Marshal(from)
	if err != nil {
		return err
	}
	return cbor.Unmarshal(data, to)
}

func (s site) MarshalCBOR() ([]byte, error) {
	all := Badge{}
	maps.Copy(all, s.badge)
	maps.Copy(all, NewBadge(s.position))
	return cbor.Marshal(all)
}

func (s *site) UnmarshalCBOR(data []byte) error {
	if err := cbor.Unmarshal(data, &s.badge); err != nil {
		return err
	}
	return s.badge.Decode(&s.position)
}

// Absentee is a site that is away, and may come back.
type Absentee struct {
	Site  ttf.Site
	Badge Badge
	Left  int64 // in Unix time
	Wrote bool
}

// Absentees returns the sites that are away, and the first number from which on
// the document has never had a site.
func (d *Document) Absentees() (away []Absentee, unused ttf.Site) {
	d.mu.Lock()
	defer d.unlock()
	for id, s := range d.sites {
		if s.Left != 0 {
			away = append(away, Absentee{id, s.badge, s.Left, d.order.Counter(id) > 0})
		}
	}
	return away, d.nextSite
}

// SetBadge replaces a site's badge, if the document knows the site.
func (d *Document) SetBadge(id ttf.Site, badge Badge) {
	d.mu.Lock()
	defer d.unlock()
	if s := d.sites[id]; s != nil {
		s.badge = badge
		d.journal.record(kindSite, *s)
	}
}

// Forget drops a site for good. If it has a subscription, nothing more is taken from it.
func (d *Document) Forget(id ttf.Site) {
	d.mu.Lock()
	defer d.unlock()
	d.drop(id)
}

func (d *Document) drop(id ttf.Site) {
	if d.sites[id] != nil {
		d.forget(id)
		d.journal.record(kindGone, id)
	}
}
