package base

import (
	"cmp"
	"context"
	"slices"

	"tted/internal/disk/git"
)

// compare reads the candidates that it has no verdict on, and returns those that do differ.
func (s *scan) compare(ctx context.Context, all []*candidate) []*candidate {
	verdicts := make(map[string]verdict, len(all))
	var unread []*candidate
	for _, c := range all {
		if v, known := s.verdicts[c.abs]; known && v.stamp == c.Stamp && v.blob == c.blob() && v.staged == c.staged() {
			c.Kind, c.NoDiff, verdicts[c.abs] = v.kind, v.noDiff, v
		} else if c.Kind != Deleted {
			unread = append(unread, c)
		}
	}
	inParallel(ctx, len(unread), 4, func(i int) {
		if c := unread[i]; c.Kind == Changed && c.hasBytesOfBlob() {
			c.Kind = 0
		}
	})
	names := map[*commit][]string{}
	for _, c := range all {
		if c.Kind != 0 && c.blob() != "" && c.Stamp.Size() <= MaxSize {
			names[c.commit] = append(names[c.commit], c.name)
		}
	}
	for c, some := range names {
		s.failure = cmp.Or(s.failure, s.project.fetch(ctx, c, some))
	}
	failures := make([]error, len(unread))
	inParallel(ctx, len(unread), 4, func(i int) {
		if unread[i].Kind != 0 {
			failures[i] = s.compareTexts(ctx, unread[i])
		}
	})
	for i, c := range unread {
		s.failure = cmp.Or(s.failure, failures[i])
		if failures[i] == nil && c.NoDiff != whyUnreadable && !git.Racy(c.Stamp, s.began) {
			verdicts[c.abs] = verdict{c.Stamp, c.blob(), c.staged(), c.Kind, c.NoDiff}
		}
	}
	if ctx.Err() == nil {
		s.verdicts = verdicts
	}
	return slices.DeleteFunc(all, func(c *candidate) bool { return c.Kind == 0 })
}

// hasBytesOfBlob reports whether a file is exactly its committed blob.
func (c *candidate) hasBytesOfBlob() bool {
	if c.commit == nil {
		return false
	}
	// Hashing is spared if the size has changed since git staged that blob. The texts are compared anyway.
	if staged := c.staged(); staged.Blob == c.blob() && staged.Resized(c.Stamp) {
		return false
	}
	f, ok := openRegular(c.abs, c.Stamp)
	if !ok {
		return false
	}
	defer f.Close()
	id, err := git.BlobID(c.blob(), c.Stamp.Size(), f)
	return err == nil && id == c.blob()
}

// compareTexts sets a candidate's NoDiff, and clears its Kind if it is unchanged after all.
func (s *scan) compareTexts(ctx context.Context, c *candidate) error {
	p, disk := s.project, readDisk(c.abs)
	now := noDiff(disk.why)
	if disk.why == "" {
		now = decode(disk.data, p.encoding, "")
	}
	c.NoDiff = now.NoDiff
	if c.Kind == Added {
		return nil
	}
	if c.commit == nil {
		initial := p.initial.of(c.abs, s.named)
		c.settle(initial.kept && disk.why == "" && initial.data == disk.data, p.initialText(c.abs), now)
		return nil
	}
	old, err := p.committedText(ctx, c.commit, c.name, disk)
	if err != nil {
		return err
	}
	all, err := c.commit.attributes.of(c.name)
	attributes, staged := all[c.name], c.staged()
	unchanged := attributes.Filter != "" && staged.Blob == c.blob() && staged.Matches(c.Stamp)
	if !unchanged && sameText(old, now) {
		unchanged = attributes != git.Attributes{} || blobID(c.blob(), disk.data) == c.blob()
	}
	c.settle(unchanged, old, now)
	return err
}

func (c *candidate) settle(unchanged bool, old, now Text) {
	switch {
	case unchanged:
		c.Kind = 0
	case sameText(old, now):
		c.NoDiff = whyFormat
	default:
		c.NoDiff = cmp.Or(now.NoDiff, old.NoDiff)
	}
}

func sameText(a, b Text) bool {
	return a.Buffer != nil && b.Buffer != nil && a.Buffer.Len() == b.Buffer.Len() && a.Buffer.SameText(b.Buffer)
}
