package base

import (
	"context"
	"path/filepath"
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// The limits on what is kept of the files outside git. The first three are for the files that nobody has opened.
const (
	maxCopySize  = 256 << 10
	maxCopyBytes = 16 << 20
	maxCopies    = 2000
	maxKeptBytes = 128 << 20
)

// initialFile is a file outside git, as it was when the project was opened.
type initialFile struct {
	stamp textfile.Stamp // It is zero if there was no such file.
	late  bool           // The file had changed before its stamp was taken.
	racy  bool           // It may have changed since and kept its stamp.
	kept  bool
	data  string
}

// initialFiles is the base of the files outside git, by their absolute paths.
type initialFiles struct {
	opened time.Time

	mu     sync.Mutex
	files  map[string]initialFile
	listed bool            // The whole folder has been stamped, so any other file is new.
	inGit  map[string]bool // These folders were in a repository then, and so were not stamped.
	size   int
	// wasInGit reports that the whole folder has been in a repository. Without that, its base is what is seen next.
	wasInGit bool
}

// Remember takes the stamps of the shared files that are outside git, and copies of as many small
// ones as its limits allow. Call it, away from the first paint, with the project's first whole list.
// Later calls take no more.
func (p *Project) Remember(ctx context.Context, shared []string) {
	in := &p.initial
	in.mu.Lock()
	listed := in.listed
	in.mu.Unlock()
	if listed {
		return
	}
	top, inGit := p.files.Dir(), map[string]bool{}
	if r, err := p.repoAround(top); (r != nil || err != nil) && !p.files.Some() {
		in.mu.Lock()
		defer in.mu.Unlock()
		in.wasInGit = true
		return // If the repository is removed, a later call takes the stamps.
	}
	var small []string
	copyBytes := int64(0)
	for _, path := range shared {
		abs := absolute(top, path)
		dir := filepath.Dir(abs)
		if _, known := inGit[dir]; !known {
			r, err := p.repoAround(dir)
			inGit[dir] = r != nil || err != nil
		}
		if ctx.Err() != nil {
			return
		}
		if inGit[dir] && !p.namedAndIgnored(abs) {
			continue
		}
		size := in.of(abs, p.files.Some()).stamp.Size()
		if size <= maxCopySize && copyBytes+size <= maxCopyBytes && len(small) < maxCopies {
			small, copyBytes = append(small, abs), copyBytes+size
		}
	}
	in.mu.Lock()
	in.listed, in.inGit = true, inGit
	in.mu.Unlock()
	for _, abs := range small {
		if ctx.Err() == nil {
			in.keep(abs, readDisk(abs))
		}
	}
}

// namedAndIgnored reports whether a file in a repository has its base outside git all the same.
func (p *Project) namedAndIgnored(abs string) bool {
	if !p.files.Some() {
		return false
	}
	c, err := p.commitAround(filepath.Dir(abs))
	return err == nil && !p.inGit(c, abs)
}

// of returns what is known of a file, and takes its stamp if this is the first sight of it.
// A file that was named, and is not part of a whole folder, has its base from that moment.
func (in *initialFiles) of(abs string, named bool) initialFile {
	in.mu.Lock()
	defer in.mu.Unlock()
	file, known := in.files[abs]
	if known || in.listed && !named && !in.inGit[filepath.Dir(abs)] {
		return file
	}
	if stamp := textfile.StampOfLink(abs); stamp.Regular() {
		modified, changed := stamp.Times()
		if changed == 0 {
			changed = modified
		}
		file = initialFile{stamp: stamp, late: !named && !in.wasInGit && changed > in.opened.UnixNano(), racy: git.Racy(stamp, time.Now())}
	}
	if in.files == nil {
		in.files = map[string]initialFile{}
	}
	in.files[abs] = file
	return file
}

// keep makes a file's bytes its base, if it is still as it was and there is room.
func (in *initialFiles) keep(abs string, disk diskFile) initialFile {
	in.mu.Lock()
	defer in.mu.Unlock()
	file := in.files[abs]
	if !file.kept && !file.late && disk.why == "" && disk.stamp == file.stamp && in.size+len(disk.data) <= maxKeptBytes {
		file.kept, file.data = true, disk.data
		in.files[abs] = file
		in.size += len(disk.data)
	}
	return file
}

// paths returns those of the files that existed.
func (in *initialFiles) paths() (all []string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for abs, file := range in.files {
		if file.stamp.Exists() {
			all = append(all, abs)
		}
	}
	return all
}

func (p *Project) initialText(abs string) Text {
	file := p.initial.of(abs, p.files.Some())
	switch {
	case !file.stamp.Exists():
		return Text{Buffer: buffer.New("")}
	case file.stamp.Size() > MaxSize:
		return noDiff(whyLarge)
	}
	disk := readDisk(abs)
	if file = p.initial.keep(abs, disk); !file.kept {
		return noDiff(whyNotKept)
	}
	return decode(file.data, p.encoding, disk.data)
}
