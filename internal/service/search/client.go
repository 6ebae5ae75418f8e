package search

import (
	"fmt"

	"tted/internal/service/call"
	"tted/internal/session"
)

// Limits on the results of one search. They are above a host's own.
const (
	maxHits     = 200_000
	maxHitBytes = 64 << 20
	maxPlace    = 1 << 30 // a line or column
)

var errManyHits = fmt.Errorf("the results are over the limit of %d lines or %d MiB; search for something rarer", maxHits, maxHitBytes>>20)

// Start calls the service. Only hits whose paths are valid reach found, with their numbers in range.
func Start(caller call.Caller, q session.Query, valid func(string) bool, found func([]session.Hit), ended func(error)) call.Handle {
	return start(caller, Spec, q, valid, found, ended)
}

// StartFiltered is Start for Filtered.
func StartFiltered(caller call.Caller, q Query, valid func(string) bool, found func([]session.Hit), ended func(error)) call.Handle {
	return start(caller, Filtered, q, valid, found, ended)
}

func start[Q any](caller call.Caller, spec call.Spec[Q, []session.Hit], q Q, valid func(string) bool, found func([]session.Hit), ended func(error)) call.Handle {
	f := filter{valid: valid}
	request := spec.Request(q, found, ended)
	request.Doing = "search"
	request.Begin = func() (*call.Payload, call.Receiver) {
		return call.Pack(q), spec.Receive(func(all []session.Hit) (func(), error) {
			hits, err := f.pass(all)
			return func() { found(hits) }, err
		})
	}
	return caller.Call(request)
}

// filter lets through those hits of one search that are fit to use.
type filter struct {
	valid        func(string) bool
	count, bytes int
}

func (f *filter) pass(all []session.Hit) (hits []session.Hit, err error) {
	for _, h := range all {
		f.count, f.bytes = f.count+1, f.bytes+len(h.Path)+len(h.Text)
		if f.count > maxHits || f.bytes > maxHitBytes {
			return hits, errManyHits
		}
		if !f.valid(h.Path) {
			continue
		}
		h.Line, h.Column, h.Len = min(max(h.Line, 1), maxPlace), min(max(h.Column, 1), maxPlace), min(max(h.Len, 0), maxPlace)
		h.Skipped = min(max(h.Skipped, 0), h.Column-1)
		hits = append(hits, h)
	}
	return hits, nil
}
