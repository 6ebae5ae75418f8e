package workspace

import (
	"context"
	"errors"

	"tted/internal/session"
)

// ListHidden makes a session.HiddenLister.
func (o *Owned) ListHidden(ctx context.Context) ([]session.Hidden, error) {
	if o.folder == nil || o.folder.Some() {
		return nil, errors.New("no folder is open, so only the files that you named can be shared")
	}
	found, err := o.folder.Hidden(ctx)
	hidden := make([]session.Hidden, len(found))
	for i, h := range found {
		hidden[i] = session.Hidden(h)
	}
	return hidden, err
}
