package query

import (
	"context"
	"errors"
	"slices"
	"time"

	"tted/internal/service/language/api"
	"tted/internal/service/language/server"
)

// slowServerTime is how long the other servers are waited for, once one has found a symbol.
const slowServerTime = 3 * time.Second

// searchProject asks every running server for its symbols. It fails only if they all do.
func (r *request) searchProject(ctx context.Context) (api.Answer, error) {
	if len(r.Text) > maxProse {
		return api.Answer{}, errLongText
	}
	var ownErr error
	if r.Path != "" { // The server of the caller's file is waited for, and comes first.
		r.view, ownErr = r.servers.For(ctx, r.Path)
	}
	views, err := r.running(ctx)
	switch {
	case err != nil && ownErr != nil:
		return api.Answer{}, ownErr
	case err != nil:
		return api.Answer{}, err
	}
	if own := slices.IndexFunc(views, func(v *server.View) bool { return r.view != nil && serverOf(v) == serverOf(r.view) }); own > 0 {
		views[0], views[own] = views[own], views[0]
	}
	views = slices.DeleteFunc(views, func(v *server.View) bool { return !offered(v.Capabilities.WorkspaceSymbolProvider) })
	if len(views) == 0 {
		return api.Answer{}, errors.New("no running language server can search for symbols")
	}
	answers, errs := r.searchEach(ctx, views)
	if !slices.Contains(errs, nil) {
		return api.Answer{}, errs[0]
	}
	whole := interleave(answers)
	whole.Incomplete = errors.Join(errs...) != nil
	return whole, nil
}

// searchEach asks the servers at once, and returns the answer and the error of each.
func (r *request) searchEach(ctx context.Context, views []*server.View) ([]api.Answer, []error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	answers, errs := make([]api.Answer, len(views)), make([]error, len(views))
	finished := make(chan int)
	for i, view := range views {
		go func() {
			one := r.begin(r.by, r.Request)
			one.view = view
			answers[i], errs[i] = one.projectSymbols(ctx)
			finished <- i
		}()
	}
	for range views {
		if i := <-finished; len(answers[i].Symbols) > 0 {
			defer time.AfterFunc(slowServerTime, cancel).Stop()
		}
	}
	return answers, errs
}

// interleave takes each server's best symbol, then each one's second, and so on, as their ranks cannot be
// compared. Two servers may know the same symbol, which is listed once.
func interleave(answers []api.Answer) (whole api.Answer) {
	type identity struct {
		name, path   string
		line, column int
	}
	seen, longest := map[identity]bool{}, 0
	for _, answer := range answers {
		longest, whole.Cut = max(longest, len(answer.Symbols)), whole.Cut || answer.Cut
	}
	for rank := range longest {
		for _, answer := range answers {
			if rank >= len(answer.Symbols) {
				continue
			}
			s := answer.Symbols[rank]
			if id := (identity{s.Name, s.Place.Path, s.Place.Line, s.Place.Column}); !seen[id] {
				seen[id] = true
				whole.Symbols = append(whole.Symbols, s)
			}
		}
	}
	if len(whole.Symbols) > maxPlaces {
		whole.Symbols, whole.Cut = whole.Symbols[:maxPlaces], true
	}
	return whole
}
