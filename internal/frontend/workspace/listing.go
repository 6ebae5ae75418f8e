package workspace

import "tted/internal/service/call"

// ListingHost returns the host of the private files if it is the one that lists and searches.
func (o *Owned) ListingHost() call.Caller {
	if o.lister == o.named {
		return nil
	}
	o.alone = false
	return o.lister
}
