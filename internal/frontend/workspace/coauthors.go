package workspace

import (
	"context"

	"tted/internal/service/changes/api"
	"tted/internal/service/changes/coauthors"
)

// FindCoAuthors makes an api.CoAuthorFinder. It takes the first named file for the message.
func (o *Owned) FindCoAuthors(ctx context.Context) ([]api.CoAuthor, error) {
	return coauthors.Find(ctx, o.commit)
}
