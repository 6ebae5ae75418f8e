package changes

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/authors"
	"tted/internal/text/merge"
	"tted/ttf"
)

// Turn is a run of one site's edits in a recovered journal.
type Turn struct {
	Site          ttf.Site
	Before, After *buffer.Buffer
}

// explain returns a tracker in which lines that were the disk's for want of a record go to their
// authors. A document's text knows who last changed each line, and its journal who deleted one.
func explain(t *authors.Tracker, turns []Turn, idOf func(ttf.Site) authors.ID) *authors.Tracker {
	text := t.Text().Snapshot()
	var deleters map[int]authors.ID
	authorOf := func(l authors.Line) authors.ID {
		switch {
		case !l.Only(authors.Disk):
			return authors.Disk
		case l.Paired || !l.Removed:
			site, _ := text.Author(l.At)
			return idOf(site)
		case deleters == nil:
			deleters = deletersIn(t.Base(), turns, idOf)
		}
		return deleters[l.Number]
	}
	var ids []authors.ID
	for _, c := range t.Changes() {
		for l := range linesOf(c) {
			if id := authorOf(l); id != authors.Disk && !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
	}
	if len(ids) == 0 {
		return t
	}
	// Each person's lines are reverted, and then made again in their name.
	for _, id := range ids {
		plan := t.Revert(func(l authors.Line) bool { return authorOf(l) == id })
		_ = t.Apply(t.Text().Plan(0, plan.Changes...), authors.Disk, time.Now()) // It was planned on that text.
		become(t, text, id)
	}
	return authors.New(t.Base(), text, t.Record())
}

// deletersIn returns who removed each of the base's lines that went in some turns.
func deletersIn(base *buffer.Buffer, turns []Turn, idOf func(ttf.Site) authors.ID) map[int]authors.ID {
	deleters := map[int]authors.ID{}
	if len(turns) == 0 || slices.ContainsFunc(turns, func(turn Turn) bool { return !authors.Fits(turn.Before) }) {
		return deleters
	}
	t := authors.New(base, turns[0].Before, authors.Record{})
	for _, turn := range turns {
		become(t, turn.After, idOf(turn.Site))
	}
	for _, c := range t.Changes() {
		for _, l := range c.OldLines {
			deleters[l.Number] = l.Latest()
		}
	}
	return deleters
}

// become edits a tracker's text into another.
func become(t *authors.Tracker, text *buffer.Buffer, by authors.ID) {
	op := t.Text().Plan(0, merge.Changes(t.Text(), text)...)
	_ = t.Apply(op, by, time.Now()) // It was planned on that text.
}
