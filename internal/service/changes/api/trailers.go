package api

import (
	"context"
	"slices"

	"tted/internal/service/call"
	"tted/internal/text/trailer"
)

// Trailers returns a Co-authored-by line for each co-author who has a valid address, none twice, and the
// names of the others. The lines are safe to print, but the names are not.
func Trailers(authors []CoAuthor) (lines, noAddress []string) {
	for _, a := range authors {
		if line, ok := trailer.Line(a.Name, a.Address); ok {
			lines = append(lines, line)
		} else if !slices.Contains(noAddress, a.Name) {
			noAddress = append(noAddress, a.Name)
		}
	}
	return trailer.Missing("", lines), noAddress
}

// AddressRequest tells the host the caller's address, and again after each reconnect, until
// the call is cancelled. Each attempt that the link does not cut short ends in onEnd.
func AddressRequest(address string, onEnd func(error)) call.Request {
	r := SetAddress.Request(address, func(struct{}) {}, nil)
	r.Doing, r.Lasting, r.Repeated = "set your address", true, true
	r.End = func(err error, last bool) {
		if last {
			onEnd(err)
		}
	}
	return r
}

// CoAuthorFinder is a workspace that git may have opened on a commit message. Only the owner's is one.
type CoAuthorFinder interface {
	// FindCoAuthors returns the others who have uncommitted changes in that message's work tree. It
	// reads the disk, and any goroutine may call it.
	FindCoAuthors(context.Context) ([]CoAuthor, error)
}
