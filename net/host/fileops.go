package host

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"tted/internal/disk/folder"
	"tted/internal/disk/trash"
	"tted/internal/service"
	"tted/internal/service/fileops"
	"tted/internal/service/layout"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// fileChanger makes, moves, deletes and restores the files of a folder. It is a fileops.Project.
type fileChanger struct {
	folder  *sharedFolder
	trash   *trash.Trash
	layouts *layout.Keeper // It is nil unless a whole folder is shared.
	turn    sync.Mutex     // It is held for the whole of a change, and is taken before every other lock.
}

// registerFileOps adds the services that change which files there are.
func (h *Host) registerFileOps() {
	f, shared := h.project.files.(*sharedFolder)
	if !shared {
		h.register(fileops.Refusing("only the files of a shared folder can be moved, deleted or restored; start tted on the folder for that")...)
		return
	}
	h.register(fileops.Services(respelling{f.changer, h.project})...)
	h.workers.Go(f.changer.trash.Prune)
}

func isGuest(who service.Person) bool { return who.Role != wire.Owner }

func (c *fileChanger) abs(path string) string {
	return filepath.Join(c.folder.Dir(), filepath.FromSlash(path))
}

// tell shows everyone else what someone has done.
func (c *fileChanger) tell(who service.Person, ownerOnly bool, format string, args ...any) {
	notice := wire.Notice{Text: who.Name + " " + fmt.Sprintf(format, args...)}
	c.folder.project.host.notify(notice, func(p *peer) bool { return p.Site != who.Site && (!ownerOnly || p.Role == wire.Owner) })
}

func (c *fileChanger) EmptyFolders(ctx context.Context) ([]string, error) {
	return c.folder.EmptyFolders(ctx)
}

func (c *fileChanger) MakeFolder(who service.Person, path string) error {
	c.turn.Lock()
	defer c.turn.Unlock()
	if c.isOpen(path) {
		return errTargetOpen
	}
	if err := c.folder.MakeFolder(path, isGuest(who)); err != nil {
		return err
	}
	c.tell(who, false, "made the folder %s", path)
	return nil
}

// isOpen reports whether a shared file with unsaved work has a path, even if it is not on disk yet.
func (c *fileChanger) isOpen(path string) bool {
	p := c.folder.project
	p.host.mu.Lock()
	defer p.host.mu.Unlock()
	r := p.registry.settled(path)
	return r != nil && r.modified && !r.hidden
}

func (c *fileChanger) Move(who service.Person, from, to string) error {
	c.turn.Lock()
	defer c.turn.Unlock()
	plan, err := c.folder.PlanMove(from, to, isGuest(who))
	if err != nil {
		return err
	}
	defer c.openAwaited(plan.Items)()
	err = c.folder.project.registry.whilePaused([]string{from, to}, func(docs []pausedDoc) error {
		return c.movePaused(who, from, to, docs)
	})
	if err == nil {
		c.tell(who, false, "%s %s to %s", moveVerb(from, to), from, to)
	}
	return err
}

func moveVerb(from, to string) string {
	if filepath.Dir(from) == filepath.Dir(to) {
		return "renamed"
	}
	return "moved"
}

// openAwaited opens the closed files that guests who are away may have edits for, so that their
// journals follow a move. It returns the function that lets go of them.
func (c *fileChanger) openAwaited(items folder.Inventory) (release func()) {
	p := c.folder.project
	var opened []*hostedDoc
	for _, item := range items {
		if item.Hidden || !item.Kind.IsRegular() || !document.AwaitsGuests(p.host.dirs, c.abs(item.Path)) {
			continue
		}
		// If it does not open, its guests' edits are merged at the old path.
		file := folder.File{Path: item.Path, Abs: c.abs(item.Path), Rules: item.Rules}
		if r, err := p.registry.take(file, opening{}); err == nil {
			opened = append(opened, r)
		}
	}
	return func() {
		for _, r := range opened {
			p.registry.release(r, false)
		}
	}
}

// movePaused renames in one step, and then has each open file follow.
func (c *fileChanger) movePaused(who service.Person, from, to string, docs []pausedDoc) error {
	var moving []pausedDoc
	for _, d := range docs {
		if d.path == to {
			return errTargetOpen
		}
		if !folder.Holds(from, d.path) || d.Removed() {
			continue
		}
		if err := c.prepareMove(who, d, to+d.path[len(from):]); err != nil {
			return err
		}
		moving = append(moving, d)
	}
	// The rules are asked again, as pausing may have taken a while.
	plan, err := c.folder.PlanMove(from, to, isGuest(who))
	if err != nil {
		return err
	}
	if plan.Items == nil && moving == nil {
		return folder.ErrMissing
	}
	var listed []string
	for _, item := range plan.Items {
		if !item.Hidden && !item.Kind.IsDir() {
			listed = append(listed, item.Path, to+item.Path[len(from):])
		}
	}
	if err := c.folder.project.noticeBatcher.announced(listed, plan.Do); err != nil {
		return err
	}
	c.moveTabs(from, to)
	isOpen := map[string]bool{}
	for _, d := range moving {
		d.Moved()
		isOpen[d.path] = true
	}
	for _, item := range plan.Items {
		if !item.Hidden && !item.Kind.IsDir() && !isOpen[item.Path] {
			c.folder.project.host.changes.Moved(item.Path, to+item.Path[len(from):])
		}
	}
	return nil
}

// prepareMove judges an open file by itself, since it may not be on disk yet.
func (c *fileChanger) prepareMove(who service.Person, d pausedDoc, to string) error {
	if err := c.permit(who, d.path); err != nil {
		return err
	}
	if _, err := c.folder.Judge(d.path, false); err == nil {
		target, err := c.folder.Judge(to, false)
		if err != nil {
			return err
		}
		if target.Rules && isGuest(who) {
			return folder.ErrRules
		}
	} else if _, err := c.folder.Judge(to, false); !errors.Is(err, folder.ErrNotShared) {
		return errors.New("that could share an open file that is hidden now; close it first")
	}
	if err := d.Settle(); err != nil {
		return err
	}
	return d.PrepareMove(c.abs(to))
}

// permit returns why someone may not move or delete an open file, or nil.
func (c *fileChanger) permit(who service.Person, paths ...string) error {
	if !isGuest(who) {
		return nil
	}
	items := make([]folder.Item, len(paths))
	for i, path := range paths {
		items[i].Path = path
	}
	judged, err := c.folder.JudgeAll(items)
	if err != nil {
		return err
	}
	return judged.Permit()
}

// removedBy says who deleted the file at an absolute path, if the trash has it.
func (c *fileChanger) removedBy(abs string) (name string, removed bool) {
	path := c.folder.show(abs)
	for _, record := range c.trash.List() {
		if slices.ContainsFunc(record.Items, func(item trash.Item) bool { return item.Path == path }) {
			return record.By, true
		}
	}
	return "", false
}
