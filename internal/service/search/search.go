// Package search is the service that finds lines in every shared file, unsaved edits included.
package search

import (
	"context"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
)

// Spec answers with hits, in the order of their paths and lines.
var Spec = call.Spec[session.Query, []session.Hit]{Name: "search"}

// Query has more switches than the released session.Query.
type Query = scan.Query

// Filtered is Spec for a Query. It has a name of its own, so that an older host refuses it
// and does not ignore the switches.
var Filtered = call.Spec[Query, []session.Hit]{Name: "search-filtered"}

// Limits.
const (
	MaxQuery   = 1 << 10 // in bytes
	hitsAtOnce = 256
)

// ErrLongQuery refuses one that is over MaxQuery.
var ErrLongQuery = service.Refusal(fmt.Sprintf("the search is over the limit of %d bytes; shorten it", MaxQuery))

// Files is the folder that is searched. It leaves out the live texts whose paths it does not share.
type Files interface {
	Search(ctx context.Context, q Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error
}

// Check returns why a query is too long, or its filter on paths is wrong, or nil.
func Check(q Query) error {
	if max(len(q.Text), len(q.Paths)) > MaxQuery {
		return ErrLongQuery
	}
	_, err := scan.ParseFilter(q.Paths)
	return err
}

var policy = service.Policy{Calls: "searches", PerHost: 16}

// Service searches a project's files.
func Service(project service.Project, files Files) service.Service {
	return service.New(Spec, policy, func(ctx context.Context, c service.Call[session.Query, []session.Hit]) error {
		return serve(ctx, project, files, Query{Text: c.Args.Text, Regex: c.Args.Regex}, c.Answer)
	})
}

// FilteredService is the host's end of Filtered.
func FilteredService(project service.Project, files Files) service.Service {
	return service.New(Filtered, policy, func(ctx context.Context, c service.Call[Query, []session.Hit]) error {
		return serve(ctx, project, files, c.Args, c.Answer)
	})
}

func serve(ctx context.Context, project service.Project, files Files, q Query, answer func([]session.Hit) bool) error {
	if err := Check(q); err != nil {
		return err
	}
	live := map[string]*buffer.Buffer{}
	for _, d := range project.Documents() {
		if info := d.Info(); info.Unsaved && !info.Hidden {
			live[info.Path] = d.Snapshot()
		}
	}
	return files.Search(ctx, q, live, func(found []session.Hit) {
		for hits := range slices.Chunk(found, hitsAtOnce) {
			answer(hits) // When this fails, the context ends.
		}
	})
}
