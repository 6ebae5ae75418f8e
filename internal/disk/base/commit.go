package base

import (
	"context"
	"errors"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// commit is the last commit of a work tree, and its index. It never changes. A name is a path from the top, with "/".
type commit struct {
	repo       *git.Repo
	id         string
	tree       map[string]string
	index      map[string]git.Staged
	indexStamp textfile.Stamp

	// These last until the commit changes, or git is asked for its settings again.
	attributes *attributeCache
	ignored    *sync.Map // It maps a name to whether git ignores it.
	lacking    *sync.Map // Its keys are the blobs that git could not give.
}

func (c *commit) ignores(name string) bool {
	ignored, known := c.ignored.Load(name)
	if !known {
		ignored = c.repo.Ignores(name)
		c.ignored.Store(name, ignored)
	}
	return ignored.(bool)
}

func (c *commit) lacks(name string) bool {
	_, lacking := c.lacking.Load(c.tree[name])
	return lacking
}

func (c *commit) name(abs string) string {
	return filepath.ToSlash(strings.TrimPrefix(abs[len(c.repo.Top):], string(filepath.Separator)))
}

// commitCache keeps the tree and the index of a work tree until they change.
type commitCache struct {
	mu     sync.Mutex
	latest commit
	racy   bool // The index was read so soon after a change that it must be read again.
}

// repoAround returns the repository whose work tree holds a folder. It is nil if there is none, or no git.
func (p *Project) repoAround(dir string) (*git.Repo, error) {
	if !filepath.IsAbs(dir) { // The project is a text that has no file.
		return nil, nil
	}
	top := git.WorkTreeAround(dir)
	if top == "" || slices.Contains(strings.Split(filepath.ToSlash(dir[len(top):]), "/"), ".git") {
		return nil, nil
	}
	r, err := p.repos.Around(top)
	switch {
	case err != nil:
		return nil, ErrGit
	case r.Dir == "" || errors.Is(r.Failure, exec.ErrNotFound):
		return nil, nil
	case r.Failure != nil:
		return nil, ErrGit
	}
	return r, nil
}

// ReadCommit reads the last commit and the index of a whole folder, so that the first scan need not.
func (p *Project) ReadCommit() {
	if !p.files.Some() {
		_, _ = p.commitAround(p.files.Dir()) // A failure is reported by the call that needs the commit.
	}
}

// commitAround returns the last commit of the repository around a folder, or nil outside git.
func (p *Project) commitAround(dir string) (*commit, error) {
	r, err := p.repoAround(dir)
	if r == nil {
		return nil, err
	}
	stored, _ := p.commits.LoadOrStore(r.Top, new(commitCache))
	cache := stored.(*commitCache)
	cache.mu.Lock()
	defer cache.mu.Unlock()
	c, asked := cache.latest, time.Now()
	var indexErr, treeErr error
	var reading sync.WaitGroup
	if stamp := textfile.StampOf(r.IndexFile()); c.index == nil || stamp != c.indexStamp || cache.racy {
		c.indexStamp = stamp
		reading.Go(func() { c.index, indexErr = r.Staged() })
	}
	id, err := r.Commit()
	if err == nil && (c.tree == nil || id != c.id) {
		c.tree, treeErr = r.Tree(id)
	}
	reading.Wait()
	if errors.Join(err, indexErr, treeErr) != nil {
		return nil, ErrGit
	}
	if c.repo != r || c.id != id {
		c.repo, c.id, c.attributes = r, id, &attributeCache{repo: r, known: map[string]knownAttributes{}}
		c.ignored, c.lacking = new(sync.Map), new(sync.Map)
	}
	cache.latest, cache.racy = c, git.Racy(c.indexStamp, asked)
	return &c, nil
}

// attributeCache keeps the attributes of files until a file that sets them changes.
type attributeCache struct {
	repo  *git.Repo
	mu    sync.Mutex
	known map[string]knownAttributes
}

type knownAttributes struct {
	git.Attributes
	sources []textfile.Stamp
}

// of returns the attributes of some files, with one command at most.
func (a *attributeCache) of(names ...string) (map[string]git.Attributes, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	all, sources := map[string]git.Attributes{}, map[string][]textfile.Stamp{}
	var unknown []string
	for _, name := range names {
		if known, found := a.known[name]; slices.Equal(known.sources, a.sources(path.Dir(name), sources)) && found {
			all[name] = known.Attributes
		} else {
			unknown = append(unknown, name)
		}
	}
	answers, err := a.repo.Attributes(unknown)
	if err != nil {
		return nil, ErrGit
	}
	for name, answer := range answers {
		all[name], a.known[name] = answer, knownAttributes{answer, sources[path.Dir(name)]}
	}
	return all, nil
}

// sources returns the versions of the files that set the attributes in a folder, and notes them in seen.
func (a *attributeCache) sources(dir string, seen map[string][]textfile.Stamp) []textfile.Stamp {
	if seen[dir] == nil {
		var above []textfile.Stamp
		if dir == path.Dir(dir) {
			above = append(above, textfile.StampOf(filepath.Join(a.repo.Common, "info", "attributes")))
		} else {
			above = a.sources(path.Dir(dir), seen)
		}
		seen[dir] = append(slices.Clip(above), textfile.StampOf(filepath.Join(a.repo.Top, dir, ".gitattributes")))
	}
	return seen[dir]
}

// maxCached bounds the bytes of the blobs that are kept.
const maxCached = 64 << 20

// blobCache keeps blobs by their ids. When it is full, it drops the oldest.
type blobCache struct {
	mu    sync.Mutex
	blobs map[string]git.Blob
	order []string
	size  int
}

func (b *blobCache) get(id string) (git.Blob, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	blob, found := b.blobs[id]
	return blob, found
}

func (b *blobCache) put(id string, blob git.Blob) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if _, found := b.blobs[id]; found {
		return
	}
	if b.blobs == nil {
		b.blobs = map[string]git.Blob{}
	}
	b.blobs[id], b.order = blob, append(b.order, id)
	b.size += len(id) + len(blob.Data)
	for b.size > maxCached {
		oldest := b.order[0]
		b.size -= len(oldest) + len(b.blobs[oldest].Data)
		b.order = b.order[1:]
		delete(b.blobs, oldest)
	}
}

// fetch brings the blobs and the attributes of some committed files into the caches.
func (p *Project) fetch(ctx context.Context, c *commit, names []string) error {
	var ids []string
	for _, name := range names {
		if _, found := p.blobs.get(c.tree[name]); !found && !c.lacks(name) {
			ids = append(ids, c.tree[name])
		}
	}
	var blobsErr error
	var reading sync.WaitGroup
	if len(ids) > 0 {
		reading.Go(func() { blobsErr = c.read(ctx, ids, p.blobs.put) })
	}
	_, err := c.attributes.of(names...)
	reading.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if blobsErr != nil {
		return ErrGit
	}
	return err
}

// read asks git for some blobs, and notes those that it lacks.
func (c *commit) read(ctx context.Context, ids []string, found func(string, git.Blob)) error {
	given := map[string]bool{}
	err := c.repo.Blobs(ctx, ids, MaxSize, func(id string, blob git.Blob) {
		given[id] = true
		found(id, blob)
	})
	for _, id := range ids {
		if err == nil && !given[id] {
			c.lacking.Store(id, true)
		}
	}
	return err
}

// blob returns the bytes of a committed file, and false if the repository lacks them.
func (p *Project) blob(ctx context.Context, c *commit, name string) (git.Blob, bool, error) {
	blob, found := p.blobs.get(c.tree[name])
	if found || c.lacks(name) {
		return blob, found, nil
	}
	err := c.read(ctx, []string{c.tree[name]}, func(id string, read git.Blob) {
		blob, found = read, true
		p.blobs.put(id, read)
	})
	if err != nil {
		return blob, false, ErrGit
	}
	return blob, found, nil
}
