// Package search is the service that finds lines in every shared file, unsaved edits included.
package search

import (
	"context"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
)

// Spec answers with hits, in the order of their paths and lines.
var Spec = call.Spec[session.Query, []session.Hit]{Name: "search"}

// Limits.
const (
	MaxQuery   = 1 << 10 // in bytes
	hitsAtOnce = 256
)

// ErrLongQuery refuses one that is over MaxQuery.
var ErrLongQuery = service.Refusal(fmt.Sprintf("the search is over the limit of %d bytes; shorten it", MaxQuery))

// Files is the folder that is searched. It leaves out the live texts whose paths it does not share.
type Files interface {
	Search(ctx context.Context, q session.Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error
}

// Service searches a project's files.
func Service(project service.Project, files Files) service.Service {
	policy := service.Policy{Calls: "searches", PerHost: 16}
	return service.New(Spec, policy, func(ctx context.Context, c service.Call[session.Query, []session.Hit]) error {
		if len(c.Args.Text) > MaxQuery {
			return ErrLongQuery
		}
		live := map[string]*buffer.Buffer{}
		for _, d := range project.Documents() {
			if info := d.Info(); info.Unsaved && !info.Hidden {
				live[info.Path] = d.Snapshot()
			}
		}
		return files.Search(ctx, c.Args, live, func(found []session.Hit) {
			for hits := range slices.Chunk(found, hitsAtOnce) {
				c.Answer(hits) // When this fails, the context ends.
			}
		})
	})
}
