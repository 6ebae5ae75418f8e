package folder

import (
	"context"
	"maps"
	"runtime"
	"slices"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/session"
)

// SearchTexts is Folder.Search for texts in memory, under any names. It reads no file.
func SearchTexts(ctx context.Context, q scan.Query, texts map[string]*buffer.Buffer, found func([]session.Hit)) error {
	f := &Folder{maxHits: MaxHits, cores: newCores(runtime.GOMAXPROCS(0))}
	f.named.Store(new(slices.Collect(maps.Keys(texts))))
	return f.Search(ctx, q, texts, found)
}
