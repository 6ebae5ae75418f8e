package session

import "tted/internal/service/call"

// ListsElsewhere is a Workspace whose list and search may come from another host than its calls reach.
type ListsElsewhere interface {
	// ListingHost returns that host, or nil if it is the same one.
	ListingHost() call.Caller
}

// ListingHost returns the host that knows the paths in a Workspace's list and in its search's hits.
func ListingHost(w Workspace) call.Caller {
	if other, ok := w.(ListsElsewhere); ok && other.ListingHost() != nil {
		return other.ListingHost()
	}
	return w
}
