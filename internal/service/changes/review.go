package changes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"tted/internal/disk/base"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/service/changes/store"
	"tted/internal/text/authors"
	"tted/internal/text/trailer"
)

const (
	// maxFiles is the most files that a list has.
	maxFiles = 10_000
	// partBytes is about the size of one answer, which must stay well below the wire's limit.
	partBytes = 64 << 10
	// maxFileAuthors is the most authors that are listed for one file.
	maxFileAuthors = 64
)

var errTooMany = fmt.Errorf("over %d files have changed, and the rest are left out", maxFiles)

// filter is an api.Filter for one caller.
type filter struct {
	byAuthor bool
	author   authors.ID
	unseen   bool
	caller   authors.ID
	since    time.Time
}

// filterFor looks up what a filter names.
func (h *Host) filterFor(caller service.Person, asked api.Filter) (f filter, err error) {
	h.lock()
	defer h.mu.Unlock()
	if asked.Unseen {
		f.unseen, f.caller = true, h.people.idOf(caller.Site)
		person, _ := h.store.Person(store.ID(f.caller))
		f.since = time.Unix(0, max(person.Joined, person.Looked, person.Left))
	}
	if asked.Author != "" {
		f.author, f.byAuthor = h.people.names().find(asked.Author)
		if !f.byAuthor && !h.people.isHere(asked.Author) {
			return f, service.Refusal(fmt.Sprintf("nobody called %.60s has been here; check the name in the list of changes", asked.Author))
		}
		if !f.byAuthor {
			f.author, f.byAuthor = nobody, true
		}
	}
	return f, nil
}

// keeps reports whether a line passes. One whose time is not known goes by its file's.
func (f filter) keeps(l authors.Line, modified time.Time) bool {
	if f.byAuthor && !slices.Contains(l.Authors, f.author) {
		return false
	}
	if !l.When.IsZero() {
		modified = l.When
	}
	return !f.unseen || l.Latest() != f.caller && modified.After(f.since)
}

// narrow returns the changes of a diff that pass, and the file's entry for them. It reports false
// if the file is to be left out.
func (f filter) narrow(d *diff, names names) (entry api.File, changes []authors.Change, listed bool) {
	entry = d.File
	keeps := func(l authors.Line) bool { return f.keeps(l, d.modified) }
	var ids []authors.ID
	for _, c := range d.changes {
		if !slices.ContainsFunc(c.OldLines, keeps) && !slices.ContainsFunc(c.NewLines, keeps) {
			continue
		}
		changes = append(changes, c)
		entry.Added += len(c.NewLines)
		entry.Removed += len(c.OldLines)
		ids = appendAuthors(ids, c)
	}
	// A file can differ with no changed line, as when it is empty, binary or only renamed.
	whole := len(d.changes) == 0 && d.Kind != 0 && keeps(authors.Line{Authors: []authors.ID{authors.Disk}})
	if whole && d.Kind != api.Renamed && !d.Unsaved {
		ids = append(ids, authors.Disk)
	}
	for _, id := range ids[:min(len(ids), maxFileAuthors)] {
		entry.Authors = append(entry.Authors, names.of(id))
	}
	return entry, changes, whole || len(changes) > 0
}

// survey takes in every change on disk so far.
func (h *Host) survey(ctx context.Context) survey {
	refreshed := make(chan struct{})
	go func() {
		defer close(refreshed)
		h.refresh("")
	}()
	s := takeSurvey(ctx, h.project, h.base)
	<-refreshed
	h.lock()
	h.files.adopt(s)
	h.mu.Unlock()
	h.noticeCommit()
	return s
}

// each calls visit, under mu, for each shared file that may differ from its base, in the order of
// the paths. After each it calls then, if that is not nil, without the lock. It returns why some
// were left out, if they were.
func (h *Host) each(ctx context.Context, s survey, visit func(*file, *diff), then func() bool) error {
	candidates := h.candidates(s)
	paths, failure := slices.Sorted(maps.Keys(candidates)), s.err
	if len(paths) > maxFiles {
		paths, failure = paths[:maxFiles], errTooMany
	}
	for i, path := range paths {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if i%readAheadFiles == 0 {
			h.lock()
			h.files.readAhead(ctx, paths[i:min(i+readAheadFiles, len(paths))], candidates)
			h.mu.Unlock()
		}
		if _, listed := slices.BinarySearch(s.shared, path); !listed && !h.shares(path) {
			continue
		}
		h.lock()
		f, err := h.files.at(ctx, path)
		if err == nil {
			visit(f, h.files.dated(f, f.diffGiven(candidates[path])))
		} else if errors.Is(err, base.ErrGit) {
			failure = cmp.Or(failure, err)
		}
		h.mu.Unlock()
		if then != nil && !then() {
			break
		}
	}
	return failure
}

// candidates returns the files that differ on disk, and the open ones that may differ by now.
func (h *Host) candidates(s survey) map[string]base.File {
	all := map[string]base.File{}
	for _, d := range s.differing {
		all[d.Path] = d
	}
	h.lock()
	defer h.mu.Unlock()
	for path, f := range h.files.byPath {
		if _, differs := all[path]; !differs && (f.tracker != nil || f.document.Info().Unsaved) {
			all[path] = base.File{}
		}
	}
	for path := range all {
		if from := h.files.originOf(path); from != "" && all[from].Kind == base.Deleted {
			delete(all, from)
		}
	}
	return all
}

// one calls visit, under mu, for the file at a path that a caller has sent, as it is on disk now.
func (h *Host) one(ctx context.Context, path string, visit func(*file, *diff)) error {
	resolved, err := h.project.Resolve(path)
	if err != nil {
		return err
	}
	h.refresh(resolved.Path)
	h.lock()
	defer h.mu.Unlock()
	if open := h.files.byPath[resolved.Path]; open != nil && open.document.Info().Hidden {
		return folder.ErrNotShared
	}
	f, err := h.files.at(ctx, resolved.Path)
	if err == nil && f.document == nil && !f.base.Exists && h.files.guessed == nil && !h.project.Some() {
		h.files.scan(ctx) // It may have been renamed.
		f, err = h.files.at(ctx, resolved.Path)
	}
	if err == nil {
		visit(f, h.files.dated(f, f.diffGiven(base.File{})))
	}
	return err
}

func (h *Host) serveReview(ctx context.Context, c service.Call[api.ReviewRequest, api.ReviewPart]) error {
	filter, err := h.filterFor(c.Caller(), c.Args.Filter)
	if err != nil {
		return err
	}
	var s survey
	var nextSurvey time.Time
	var sent *api.ReviewPart
	for {
		if began := time.Now(); began.After(nextSurvey) {
			s = h.survey(ctx)
			nextSurvey = began.Add(max(pollEvery/2, min(restAfter(began), 5*pollEvery)))
		}
		h.lock()
		began, changed := time.Now(), h.changed
		h.mu.Unlock()
		var whole api.ReviewPart
		err := h.each(ctx, s, func(_ *file, d *diff) {
			if entry, _, listed := filter.narrow(d, h.people.names()); listed {
				whole.Files = append(whole.Files, entry)
			}
		}, nil)
		whole.Warning = c.Redact(err)
		rest := min(restAfter(began), 5*pollEvery)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if !reflect.DeepEqual(sent, &whole) && !sendReview(c, whole) {
			return nil
		}
		sent = &whole
		if !c.Args.Watch || !pause(ctx, rest, changed) {
			return nil
		}
	}
}

func sendReview(c service.Call[api.ReviewRequest, api.ReviewPart], whole api.ReviewPart) bool {
	const entryBytes, authorBytes = 128, 128
	first, size := 0, 0
	for i, f := range whole.Files {
		if size > partBytes || i-first == call.MaxElements {
			if !c.Answer(api.ReviewPart{Files: whole.Files[first:i]}) {
				return false
			}
			first, size = i, 0
		}
		size += entryBytes + len(f.Path) + len(f.From) + authorBytes*len(f.Authors)
	}
	return c.Answer(api.ReviewPart{Files: whole.Files[first:], Last: true, Warning: whole.Warning})
}

func (h *Host) serveSeen(_ context.Context, c service.Call[struct{}, struct{}]) error {
	site := c.Caller().Site
	h.lock()
	defer h.mu.Unlock()
	h.people.update(h.people.idOf(site), func(p *store.Person) { p.Looked = time.Now().UnixNano() })
	return nil
}

func (h *Host) serveSetAddress(_ context.Context, c service.Call[string, struct{}]) error {
	if err := trailer.CheckAddress(c.Args); err != nil {
		return service.Refusal(err.Error())
	}
	site := c.Caller().Site
	h.lock()
	defer h.mu.Unlock()
	h.people.update(h.people.idOf(site), func(p *store.Person) { p.Address = c.Args })
	return nil
}

func (h *Host) serveCoAuthors(ctx context.Context, c service.Call[struct{}, []api.CoAuthor]) error {
	ids, err := h.authorsIn(ctx, "")
	if err != nil && !errors.Is(err, errTooMany) {
		return err
	}
	site := c.Caller().Site
	h.lock()
	caller := h.people.idOf(site)
	h.mu.Unlock()
	calling, _ := h.store.Person(store.ID(caller))
	var list []api.CoAuthor
	for _, person := range h.store.People() {
		if person.Owner && calling.Key == OwnKey {
			continue // The owner's hook may call under another name.
		}
		author := api.CoAuthor{Name: person.Name, Address: person.Address}
		if id := authors.ID(person.ID); id != caller && slices.Contains(ids, id) && !slices.Contains(list, author) {
			list = append(list, author)
		}
	}
	const most = 256 // Their addresses must fit in one answer.
	c.Answer(list[:min(len(list), most)])
	return nil
}

// authorsIn returns who has changes in the file at a path, or in any file if the path is empty.
func (h *Host) authorsIn(ctx context.Context, path string) (ids []authors.ID, err error) {
	err = h.visit(ctx, path, func(_ *file, d *diff) {
		for _, c := range d.changes {
			ids = appendAuthors(ids, c)
		}
	}, nil)
	return ids, err
}

// visit is one for a path, and each for an empty path.
func (h *Host) visit(ctx context.Context, path string, visit func(*file, *diff), then func() bool) error {
	if path == "" {
		return h.each(ctx, h.survey(ctx), visit, then)
	}
	err := h.one(ctx, path, visit)
	if err == nil && then != nil {
		then()
	}
	return err
}
