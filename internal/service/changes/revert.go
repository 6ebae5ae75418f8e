package changes

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/text/authors"
	"tted/ttf"
)

type revertCall = service.Call[api.RevertRequest, api.Reverted]

// reversal is a revert that is being planned.
type reversal struct {
	files     []edits.File
	answer    api.Reverted
	keptBytes int
	losses    map[authors.ID][]string // It has the paths in which each author loses lines.
}

func (r *reversal) add(d *diff, plan authors.Plan, losers []authors.ID) {
	if len(plan.Changes) == 0 {
		return
	}
	r.files = append(r.files, edits.File{Path: d.Path, Base: d.text, Changes: plan.Changes})
	r.answer.Lines += plan.Lines
	for _, id := range losers {
		r.losses[id] = append(r.losses[id], d.Path)
	}
}

func (r *reversal) keep(path string, line int, why string) {
	kept := api.Kept{Path: path, Line: line, Why: why}
	if n := len(r.answer.Kept); n > 0 && r.answer.Kept[n-1] == kept { // A removed line has the number of the line after it.
		return
	}
	r.keptBytes += len(path) + len(why)
	if len(r.answer.Kept) < call.MaxElements && r.keptBytes < partBytes {
		r.answer.Kept = append(r.answer.Kept, kept)
	}
}

func (h *Host) serveRevert(ctx context.Context, c revertCall) error {
	q, caller := c.Args, c.Caller()
	r := &reversal{losses: map[authors.ID][]string{}}
	kind := api.TookBack
	var err error
	switch {
	case q.At != nil && q.Path != "" && q.Author == "":
		kind = api.RevertedOne
		err = h.planRevert(ctx, q, r)
	case q.At == nil && q.Author != "":
		err = h.planTakeBack(ctx, caller, q, r)
	default:
		err = service.Refusal("say either which lines of a file to revert, or whose changes to take back")
	}
	if err != nil {
		return err
	}
	r.answer.Receipt, err = h.applyRevert(ctx, caller, kind, r)
	if err != nil {
		return err
	}
	if r.answer.Receipt == nil {
		r.answer.Lines = 0
	}
	c.Answer(r.answer)
	return nil
}

// applyRevert makes the edits of a revert, and tells those who have lost lines.
func (h *Host) applyRevert(ctx context.Context, caller service.Person, kind api.RevertKind, r *reversal) (*edits.Receipt, error) {
	h.lock()
	followed := h.files.reverts.expect(caller, r)
	h.mu.Unlock()
	receipt, err := h.edits.Apply(ctx, caller, r.files)
	h.lock()
	defer h.mu.Unlock()
	if receipt == nil {
		h.files.reverts.forget(followed)
	} else {
		h.files.reverts.announce(followed, caller, kind, r.losses)
	}
	return receipt, err
}

// planRevert plans to revert the changes at a place.
func (h *Host) planRevert(ctx context.Context, q api.RevertRequest, r *reversal) error {
	var failure error
	err := h.one(ctx, q.Path, func(f *file, d *diff) {
		if f.tracker == nil {
			failure = fmt.Errorf("this file has no diff, as %s", d.NoDiff)
			return
		}
		first, last, err := f.linesAt(*q.At)
		if failure = err; err != nil {
			return
		}
		picked := map[lineKey]bool{}
		var losers []authors.ID
		for _, c := range d.changes {
			if !touches(c, first, last, d.text) {
				continue
			}
			// With all of a change's added lines go all of its removed ones.
			whole := !q.OnlyLines || c.Added == 0 || first <= c.New && c.New+c.Added-1 <= last
			for l := range linesOf(c) {
				if whole || first <= l.At && l.At <= last {
					picked[keyOf(l)] = true
					losers = appendNew(losers, l.Authors)
				}
			}
		}
		r.add(d, f.tracker.Revert(func(l authors.Line) bool { return picked[keyOf(l)] }), losers)
	})
	return errors.Join(err, failure)
}

// planTakeBack plans to revert what one author changed alone.
func (h *Host) planTakeBack(ctx context.Context, caller service.Person, q api.RevertRequest, r *reversal) error {
	var author authors.ID
	var shown *preview
	var err error
	if q.Plan != 0 {
		if shown = h.plans.find(caller.Site, q.Plan); shown == nil {
			return errors.New("the host no longer has that preview, so nothing was changed; look again")
		}
		author = shown.author
	} else if author, err = h.authorCalled(ctx, caller, q); err != nil {
		return err
	}
	return h.visit(ctx, q.Path, func(f *file, d *diff) {
		hasPart := func(c authors.Change) bool { return slices.Contains(appendAuthors(nil, c), author) }
		if !slices.ContainsFunc(d.changes, hasPart) && (author != authors.Disk || d.NoDiff == "" || d.Kind == 0) {
			return
		}
		if why := h.whyKept(f, d, caller); why != "" {
			r.keep(d.Path, 0, why)
			return
		}
		plan := f.tracker.TakeBack(author, shown.allowed(d, author))
		r.add(d, plan, []authors.ID{author})
		for _, l := range plan.Kept {
			r.keep(d.Path, l.At, whyLineStays(l, author, h.people.names()))
		}
	}, nil)
}

// authorCalled returns whom a name means. Of several who call themselves that, it is the one who has changes.
func (h *Host) authorCalled(ctx context.Context, caller service.Person, q api.RevertRequest) (authors.ID, error) {
	named, err := h.filterFor(caller, api.Filter{Author: q.Author})
	if err != nil {
		return 0, err
	}
	h.lock()
	ids, names := h.people.namesakes(q.Author), h.people.names()
	h.mu.Unlock()
	if ids = appendNew(ids, []authors.ID{named.author}); len(ids) == 1 {
		return ids[0], nil
	}
	active, err := h.authorsIn(ctx, q.Path)
	ids = slices.DeleteFunc(ids, func(id authors.ID) bool { return !slices.Contains(active, id) })
	switch {
	case err != nil || len(ids) == 0:
		return named.author, err
	case len(ids) == 1:
		return ids[0], nil
	}
	var choices []string
	for _, id := range ids {
		name := names.of(id).Name
		if name == q.Author {
			name = numbered(name, 1)
		}
		choices = append(choices, fmt.Sprintf("%q", name))
	}
	slices.Sort(choices)
	return 0, service.Refusal(fmt.Sprintf("several authors are called %s, so nothing was changed; say %s", q.Author, strings.Join(choices, " or ")))
}

// whyKept returns why none of a file's changes can be taken back by a caller, if none can.
func (h *Host) whyKept(f *file, d *diff, caller service.Person) string {
	switch {
	case f.tracker == nil:
		return "it has no diff, as " + d.NoDiff
	case d.Kind == api.Deleted:
		return "the file has been deleted"
	case caller.Role == session.Owner:
		return ""
	}
	resolved, err := h.project.Resolve(f.path)
	if err != nil || resolved.Rules || f.document != nil && f.document.MayChange(session.Writer) != nil {
		return "only the host can change this file"
	}
	return ""
}

func whyLineStays(l authors.Line, author authors.ID, names names) string {
	for _, id := range slices.Backward(l.Authors) {
		if id == authors.Disk && id != author {
			return "it was also changed on disk"
		}
		if id != author {
			return names.of(id).Name + " also changed it"
		}
	}
	return "it has changed since the preview"
}

// lineKey names a changed line within one diff.
type lineKey struct {
	removed bool
	number  int
}

func keyOf(l authors.Line) lineKey { return lineKey{l.Removed, l.Number} }

// shownLine names a changed line in a way that outlasts edits to other lines.
type shownLine struct {
	path    string
	removed bool
	hash    uint64
	when    int64
}

func shownAs(path string, l authors.Line) shownLine {
	return shownLine{path, l.Removed, l.Hash, l.When.UnixMilli()}
}

// preview is the lines that a caller has been shown would go.
type preview struct {
	id     uint64
	site   ttf.Site
	author authors.ID

	mu    sync.Mutex
	lines map[shownLine]int // It counts the lines that are alike.
}

func (p *preview) note(d *diff, goes func(authors.Line) bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range d.changes {
		for l := range linesOf(c) {
			if goes(l) {
				p.lines[shownAs(d.Path, l)]++
			}
		}
	}
}

// allowed returns which of an author's lines were shown. With no preview it returns nil, for all.
func (p *preview) allowed(d *diff, author authors.ID) func(authors.Line) bool {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	shown, seen := map[lineKey]bool{}, map[shownLine]int{}
	for _, c := range d.changes {
		for l := range linesOf(c) {
			if as := shownAs(d.Path, l); l.Only(author) {
				seen[as]++
				shown[keyOf(l)] = seen[as] <= p.lines[as]
			}
		}
	}
	return func(l authors.Line) bool { return shown[keyOf(l)] }
}

// A host keeps this many previews, and this many of one site's.
const (
	maxPreviews     = 64
	maxPreviewsEach = 4
)

// previews is the latest previews, the oldest first. The zero value is ready.
type previews struct {
	mu   sync.Mutex
	kept []*preview
}

func (all *previews) add(site ttf.Site, author authors.ID) *preview {
	all.mu.Lock()
	defer all.mu.Unlock()
	// The id is random, so that one from an earlier run of the host names nothing.
	p := &preview{id: rand.Uint64() | 1, site: site, author: author, lines: map[shownLine]int{}}
	kept, own := []*preview{p}, 1
	for _, old := range slices.Backward(all.kept) {
		if old.site == site {
			own++
		}
		if len(kept) < maxPreviews && (old.site != site || own <= maxPreviewsEach) {
			kept = append(kept, old)
		}
	}
	slices.Reverse(kept)
	all.kept = kept
	return p
}

func (all *previews) find(site ttf.Site, id uint64) *preview {
	all.mu.Lock()
	defer all.mu.Unlock()
	for _, p := range all.kept {
		if p.id == id && p.site == site {
			return p
		}
	}
	return nil
}
