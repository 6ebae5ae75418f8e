package document

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"tted/buffer"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
	"tted/net/soct4"
	"tted/ttf"
)

// A document's journal, version 1. It opens with the first four kinds, in order.
const (
	kindOpening journal.Kind = iota + 1
	kindLogged               // This is an entry that the opening text already has.
	kindText                 // This is the text.
	kindOnDisk               // This is the text on disk, if the two differ.
	kindEntry
	kindSite    // A site has come, left or changed.
	kindGone    // A site will not be back.
	kindSaving  // The text at this point is being written to the file.
	kindSaved   // That text has been written, in this format.
	kindOutside // Another program changed the file, or a clash with it was settled.
	kindPurged  // The tombstones were dropped.
)

type opening struct {
	Path     string          `cbor:"1,keyasint"` // quoted as in Go
	Format   textfile.Format `cbor:"2,keyasint"`
	Encoding string          `cbor:"3,keyasint"`
	Oldest   uint64          `cbor:"4,keyasint"`
	Runs     []run           `cbor:"5,keyasint"`
	Sites    []site          `cbor:"6,keyasint"`
	NextSite ttf.Site        `cbor:"7,keyasint"`
	Clashes  clashes         `cbor:"8,keyasint,omitempty"`
	Orphaned bool            `cbor:"9,keyasint,omitempty"`

	// Journals from releases up to 4f6cd1a lack these, and those releases ignore them.
	From      string            `cbor:"10,keyasint,omitempty"` // the path before a move, quoted as in Go
	Identity  textfile.Identity `cbor:"11,keyasint,omitzero"`
	Transient bool              `cbor:"12,keyasint,omitempty"`
	MovedAt   int64             `cbor:"14,keyasint,omitempty"` // in Unix nanoseconds
	Origin    string            `cbor:"13,keyasint,omitempty"` // quoted as in Go
}

type entry struct {
	Seq     uint64 `cbor:"1,keyasint"`
	Counter uint64 `cbor:"2,keyasint"`
	Op      ttf.Op `cbor:"3,keyasint"`
}

// outside is one record, so that a crash cannot have a change merged twice.
type outside struct {
	Entries []entry         `cbor:"1,keyasint"` // This is what the change did to the text.
	OnDisk  ttf.Op          `cbor:"2,keyasint"` // This is what it did to state.onDisk.
	Format  textfile.Format `cbor:"3,keyasint"`
	// As they are afterwards.
	Encoding *string `cbor:"4,keyasint,omitempty"` // nil for no change
	Clashes  clashes `cbor:"5,keyasint,omitempty"`
	Orphaned bool    `cbor:"6,keyasint,omitempty"`

	Identity textfile.Identity `cbor:"7,keyasint,omitzero"` // zero for no change
}

// snapshot returns a function that writes s as it is now, and needs no lock.
func (s *state) snapshot(path string) func(*journal.Writer) {
	o := opening{
		Path: fmt.Sprintf("%q", path), Format: s.format, Encoding: s.encoding,
		Oldest: s.order.Oldest(), Runs: slices.Clone(s.runs), NextSite: s.nextSite, Clashes: s.clashes, Orphaned: s.orphaned,
		Identity: s.identity, Transient: s.transient,
	}
	if s.origin != "" {
		o.Origin = strconv.Quote(s.origin)
	}
	if s.lastMove.from != "" {
		o.From, o.MovedAt = strconv.Quote(s.lastMove.from), s.lastMove.when.UnixNano()
	}
	for _, m := range s.sites {
		o.Sites = append(o.Sites, *m)
		o.Sites[len(o.Sites)-1].Counter = s.order.Counter(m.ID)
	}
	logged, _ := s.order.Since(o.Oldest)
	text, onDisk := s.text.Snapshot(), s.onDisk.Snapshot()
	differs := s.modified()
	return func(w *journal.Writer) {
		w.Append(kindOpening, o)
		for _, e := range logged {
			w.Append(kindLogged, entry(e))
		}
		w.AppendDoc(kindText, text)
		if differs {
			w.AppendDoc(kindOnDisk, onDisk)
		}
	}
}

// writeJournal puts a durable journal of s at the place that its file is moving to.
func (s *state) writeJournal(to Place) (*journal.Writer, error) {
	w, err := journal.Create(to.Journal())
	if err != nil {
		return nil, err
	}
	s.snapshot(to.path)(w)
	err = cmp.Or(w.Flush(), w.Sync())
	if err == nil {
		err = w.Commit()
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	textfile.SyncDir(filepath.Dir(to.Journal()))
	return w, nil
}

// saved notes that the text in s.saving is now the file's.
func (s *state) saved(format textfile.Format) {
	if format.Encoding != s.format.Encoding {
		s.encoding = ""
	}
	s.onDisk, s.saving, s.format = s.saving.WithoutTombstones(), nil, format
	s.clashes, s.orphaned = s.clashes.savedOver(), false
}

var errOrder = errors.New("a record is out of order")

// replay applies one record. After an error, s is as the records before left it.
func (s *state) replay(r journal.Record) (err error) {
	if (s.order == nil) != (r.Kind == kindOpening) || (s.text == nil) != (r.Kind <= kindText) {
		return errOrder
	}
	switch r.Kind {
	case kindOpening:
		return journal.Use(r, s.open)
	case kindLogged, kindEntry:
		return journal.Use(r, s.take)
	case kindText:
		s.text, err = r.Doc()
		if err == nil {
			s.onDisk = s.text.WithoutTombstones()
		}
	case kindOnDisk:
		var doc *buffer.Buffer
		doc, err = r.Doc()
		if err == nil {
			s.onDisk = doc
		}
	case kindSite:
		return journal.Use(r, func(m site) error {
			s.sites[m.ID], s.nextSite = &m, max(s.nextSite, m.ID+1)
			return nil
		})
	case kindGone:
		return journal.Use(r, func(id ttf.Site) error {
			s.forget(id)
			return nil
		})
	case kindSaving:
		s.saving = s.text.Snapshot()
	case kindSaved:
		return journal.Use(r, func(format *textfile.Format) error { // nil if the save failed
			if s.saving != nil && format != nil {
				s.saved(*format)
			}
			s.saving = nil
			return nil
		})
	case kindOutside:
		return journal.Use(r, s.takeOutside)
	case kindPurged:
		s.purge()
	default:
		return fmt.Errorf("a record is of unknown kind %d", r.Kind)
	}
	return err
}

func (s *state) open(o opening) error {
	*s = state{
		order: soct4.NewSequencer(o.Oldest), format: o.Format, encoding: o.Encoding,
		runs: o.Runs, sites: map[ttf.Site]*site{}, nextSite: max(o.NextSite, FirstGuest), orphaned: o.Orphaned,
		identity: o.Identity, transient: o.Transient,
	}
	s.origin, _ = strconv.Unquote(o.Origin)
	s.setClashes(o.Clashes)
	for _, m := range o.Sites {
		s.sites[m.ID] = &m
		s.order.SetCounter(m.ID, m.Counter)
	}
	return nil
}

func (s *state) take(e entry) error {
	if s.text != nil {
		s.turns.note(e.Op.Site(), s.text)
	}
	if e.Seq != s.order.Seq()+1 {
		return errOrder
	}
	if s.text != nil {
		if err := s.text.Apply(e.Op); err != nil {
			return err
		}
		s.clashes = s.clashes.after(e.Op)
	}
	s.order.Append(soct4.Entry(e))
	s.order.Trim(0, MaxLogBytes)
	return nil
}

func (s *state) takeOutside(o outside) error {
	for _, e := range o.Entries {
		if err := s.take(e); err != nil {
			return err
		}
	}
	s.format, s.orphaned = o.Format, o.Orphaned
	s.identity = cmp.Or(o.Identity, s.identity)
	s.setClashes(o.Clashes)
	if o.Encoding != nil {
		s.encoding = *o.Encoding
	}
	if o.OnDisk.Empty() {
		return nil
	}
	next := s.onDisk.Snapshot()
	err := next.Apply(o.OnDisk)
	s.onDisk = next.WithoutTombstones()
	return err
}
