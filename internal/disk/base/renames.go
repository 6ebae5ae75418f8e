package base

import (
	"cmp"
	"context"
	"hash/maphash"
	"path"
	"slices"
	"strings"

	"tted/internal/disk/textfile"
)

// The limits on looking for renames. Past them, files are listed as deleted and added.
const (
	maxRenameBytes = 64 << 20 // This many bytes of new files are read, and as many of deleted ones.
	maxSimilar     = 200      // This many deleted files are compared with as many new ones.
)

// renameCache keeps the renames that were found, until the new or deleted files change.
type renameCache struct {
	among []version
	from  map[string]string // It maps a new path to an old one.
}

type version struct {
	File
	blob string
}

// pair returns the files, with each deleted one that has become a new one made into a rename.
func (r *renameCache) pair(ctx context.Context, p *Project, all []*candidate) (files []File) {
	slices.SortFunc(all, func(a, b *candidate) int { return strings.Compare(a.Path, b.Path) })
	var among []version
	byKind := map[Kind][]*candidate{}
	for _, c := range all {
		if c.Kind != Changed {
			among, byKind[c.Kind] = append(among, version{c.File, c.blob()}), append(byKind[c.Kind], c)
		}
	}
	if !slices.Equal(among, r.among) {
		r.among, r.from = among, findRenames(ctx, p, byKind[Deleted], byKind[Added])
	}
	if ctx.Err() != nil {
		r.among, r.from = nil, nil
	}
	moved := map[string]bool{}
	for _, from := range r.from {
		moved[from] = true
	}
	for _, c := range all {
		if from := r.from[c.Path]; from != "" {
			c.Kind, c.From = Renamed, from
		}
		if !moved[c.Path] {
			files = append(files, c.File)
		}
	}
	return files
}

// findRenames pairs files that have the same bytes, and then files that have at least half of their text in common.
func findRenames(ctx context.Context, p *Project, deleted, added []*candidate) map[string]string {
	if len(deleted) == 0 || len(added) == 0 {
		return nil
	}
	from, taken := map[string]string{}, map[string]bool{}
	like, byID := "", map[string][]string{}
	for _, c := range deleted {
		like = cmp.Or(like, c.blob())
	}
	notKept := map[textfile.Identity]string{} // A move is all that can be seen of these.
	for _, c := range deleted {
		id := c.blob()
		if c.commit == nil {
			initial := p.initial.of(c.abs, false)
			if !initial.kept {
				notKept[initial.stamp.Identity()] = c.Path
				continue
			}
			id = blobID(like, initial.data)
		}
		byID[id] = append(byID[id], c.Path)
	}
	seed, budget := maphash.MakeSeed(), int64(maxRenameBytes)
	var newTexts []fingerprint
	for _, c := range added {
		if old := notKept[c.Stamp.Identity()]; old != "" && !taken[old] && c.Stamp.Identity().Inode != 0 {
			from[c.Path], taken[old] = old, true
			continue
		}
		if size := c.Stamp.Size(); size == 0 || size > min(budget, MaxSize) || ctx.Err() != nil {
			continue
		}
		budget -= c.Stamp.Size()
		disk := readDisk(c.abs)
		if disk.why != "" {
			continue
		}
		id := blobID(like, disk.data)
		if same := byID[id]; len(same) > 0 {
			at := max(slices.IndexFunc(same[:min(len(same), maxSimilar)], func(old string) bool { return path.Base(old) == path.Base(c.Path) }), 0)
			same[0], same[at] = same[at], same[0]
			from[c.Path], taken[same[0]], byID[id] = same[0], true, same[1:]
		} else if len(newTexts) < maxSimilar && c.NoDiff == "" {
			newTexts = append(newTexts, fingerprintOf(seed, c.Path, decode(disk.data, p.encoding, "")))
		}
	}
	var oldTexts []fingerprint
	budget = maxRenameBytes
	for _, c := range deleted {
		if taken[c.Path] || len(newTexts) == 0 || len(oldTexts) == maxSimilar || budget < 0 {
			continue
		}
		var old Text
		if c.commit == nil {
			old = p.initialText(c.abs)
		} else {
			old, _ = p.committedText(ctx, c.commit, c.name, diskFile{why: whyUnreadable}) // Without its text, it stays deleted.
		}
		oldTexts = append(oldTexts, fingerprintOf(seed, c.Path, old))
		budget -= int64(oldTexts[len(oldTexts)-1].size)
	}
	for _, m := range similarPairs(ctx, oldTexts, newTexts) {
		if !taken[m.from] && from[m.to] == "" {
			from[m.to], taken[m.from] = m.from, true
		}
	}
	return from
}

// fingerprint is the lines of a text, in the order of their hashes.
type fingerprint struct {
	path  string
	lines []hashedLine
	size  int
}

type hashedLine struct {
	hash uint64
	size int
}

func fingerprintOf(seed maphash.Seed, path string, text Text) fingerprint {
	f := fingerprint{path: path}
	if text.Buffer == nil {
		return f
	}
	for line := range strings.Lines(text.Buffer.String()) {
		f.lines = append(f.lines, hashedLine{maphash.String(seed, line), len(line)})
		f.size += len(line)
	}
	slices.SortFunc(f.lines, func(a, b hashedLine) int { return cmp.Compare(a.hash, b.hash) })
	return f
}

// common returns the bytes in the lines that two texts share.
func (f fingerprint) common(other fingerprint) (size int) {
	for a, b := f.lines, other.lines; len(a) > 0 && len(b) > 0; {
		switch {
		case a[0].hash < b[0].hash:
			a = a[1:]
		case a[0].hash > b[0].hash:
			b = b[1:]
		default:
			size += a[0].size
			a, b = a[1:], b[1:]
		}
	}
	return size
}

type match struct {
	from, to   string
	similarity float64
}

// similarPairs returns the pairs that have at least half of the larger text in common, the most alike first.
func similarPairs(ctx context.Context, oldTexts, newTexts []fingerprint) (matches []match) {
	for _, before := range oldTexts {
		for _, after := range newTexts {
			larger := max(before.size, after.size)
			if larger == 0 || 2*min(before.size, after.size) < larger || ctx.Err() != nil {
				continue
			}
			if common := before.common(after); 2*common >= larger {
				matches = append(matches, match{before.path, after.path, float64(common) / float64(larger)})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(b.similarity, a.similarity) })
	return matches
}
