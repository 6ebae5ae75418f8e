package host

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/disk/trash"
	"tted/internal/service"
	"tted/internal/service/fileops"
)

var errNotKept = errors.New("it is not among the deleted files; it may have been restored already")

func describeRemoved(record trash.Record) fileops.Removed {
	top := record.Items[0]
	return fileops.Removed{ID: record.ID, Path: top.Path, Folder: top.Mode.IsDir(), Files: record.Files(), By: record.By, At: record.At.Unix()}
}

func (c *fileChanger) Remove(who service.Person, target fileops.Target) (fileops.Removed, error) {
	c.turn.Lock()
	defer c.turn.Unlock()
	path := target.Path
	items, err := c.inventory(who, path)
	if err != nil {
		return fileops.Removed{}, err
	}
	if target.OnlyFile && items != nil && items[0].Kind.IsDir() {
		return fileops.Removed{}, errors.New("it is a folder; name a file")
	}
	var record trash.Record
	err = c.folder.project.registry.whilePaused([]string{path}, func(docs []pausedDoc) (err error) {
		record, err = c.removePaused(who, path, docs)
		return err
	})
	c.folder.Rescan()
	if err != nil {
		return fileops.Removed{}, err
	}
	for _, item := range record.Items {
		c.folder.project.host.changes.Removed(item.Path, who.Site)
	}
	c.tell(who, false, "deleted %s", path)
	return describeRemoved(record), nil
}

// inventory lists what someone may delete. It is empty for a shared path that is not on disk.
func (c *fileChanger) inventory(who service.Person, path string) (folder.Inventory, error) {
	items, err := c.folder.Inventory(path)
	if refusal := items.Permit(); refusal != nil && isGuest(who) {
		return nil, refusal
	}
	if errors.Is(err, folder.ErrMissing) {
		return nil, nil
	}
	return items, err
}

func (c *fileChanger) removePaused(who service.Person, path string, docs []pausedDoc) (trash.Record, error) {
	docs = slices.DeleteFunc(slices.Clone(docs), func(d pausedDoc) bool { return d.Removed() })
	unsaved, err := c.unsavedTexts(who, docs)
	if err != nil {
		return trash.Record{}, err
	}
	items, err := c.inventory(who, path) // The rules are asked again, as pausing may have taken a while.
	if err != nil {
		return trash.Record{}, err
	}
	root, err := c.folder.OpenRoot()
	if err != nil {
		return trash.Record{}, err
	}
	defer root.Close()
	paths, err := pathsOf(root, items)
	if err != nil {
		return trash.Record{}, err
	}
	if items == nil && !slices.ContainsFunc(docs, func(d pausedDoc) bool { return d.path == path }) {
		return trash.Record{}, folder.ErrMissing
	}
	for _, d := range docs {
		if !slices.Contains(paths, d.path) { // It has not been saved yet.
			paths = append(paths, d.path)
		}
	}
	var record trash.Record
	err = c.folder.project.noticeBatcher.announced(paths, func() (err error) {
		record, err = c.trash.Remove(root, trash.Removal{By: who.Name, Private: items.HasHidden(), Paths: paths, Unsaved: unsaved})
		return err
	})
	if err != nil {
		return record, err
	}
	for _, d := range docs {
		d.FinishRemoval(who.Name)
	}
	return record, nil
}

// unsavedTexts prepares open files for their deletion, and returns the texts that the disk lacks.
func (c *fileChanger) unsavedTexts(who service.Person, docs []pausedDoc) (map[string]func(io.Writer) error, error) {
	unsaved := map[string]func(io.Writer) error{}
	for _, d := range docs {
		err := c.permit(who, d.path)
		if err == nil {
			err = d.Settle()
		}
		if err == nil {
			unsaved[d.path], err = d.PrepareRemoval()
		}
		if err != nil {
			return nil, err
		}
	}
	return unsaved, nil
}

// pathsOf returns the paths of some items, with all that is in the hidden folders among them.
func pathsOf(root *os.Root, items folder.Inventory) (paths []string, err error) {
	for _, item := range items {
		if !item.Hidden || !item.Kind.IsDir() {
			paths = append(paths, item.Path)
			continue
		}
		err := fs.WalkDir(root.FS(), item.Path, func(path string, _ fs.DirEntry, err error) error {
			paths = append(paths, path)
			if len(paths) > folder.MaxItems {
				return folder.ErrTooMany
			}
			return err
		})
		if err != nil {
			return nil, textfile.Cause(err)
		}
	}
	return paths, nil
}

// judge applies today's rules to a deletion. It reports false if someone may not learn of it.
func (c *fileChanger) judge(who service.Person, record trash.Record) (items folder.Inventory, visible bool, err error) {
	if !isGuest(who) {
		return nil, true, nil
	}
	if record.Private {
		return nil, false, nil
	}
	for _, item := range record.Items {
		items = append(items, folder.Item{Path: item.Path, Kind: item.Mode.Type()})
	}
	items, err = c.folder.JudgeAll(items)
	return items, err == nil && !items.HasHidden(), err
}

func (c *fileChanger) ListRemoved(who service.Person) (list []fileops.Removed, err error) {
	for _, record := range c.trash.List() {
		_, visible, err := c.judge(who, record)
		if err != nil {
			return nil, err
		}
		if visible {
			list = append(list, describeRemoved(record))
		}
	}
	return list, nil
}

func (c *fileChanger) Restore(who service.Person, id string) (fileops.Removed, error) {
	c.turn.Lock()
	defer c.turn.Unlock()
	records := c.trash.List()
	i := slices.IndexFunc(records, func(record trash.Record) bool { return record.ID == id })
	if i < 0 {
		return fileops.Removed{}, fmt.Errorf("cannot restore that: %w", errNotKept)
	}
	record, restored := records[i], describeRemoved(records[i])
	items, visible, err := c.judge(who, record)
	if err == nil && !visible {
		err = errNotKept
	}
	if err != nil {
		return fileops.Removed{}, fmt.Errorf("cannot restore that: %w", err)
	}
	err = items.Permit()
	if err == nil {
		err = c.folder.project.registry.whilePaused([]string{restored.Path}, func(docs []pausedDoc) error { return c.restorePaused(record, docs) })
	}
	if err != nil {
		return fileops.Removed{}, fmt.Errorf("cannot restore %s: %w", restored.Path, err)
	}
	for _, item := range record.Items {
		c.folder.project.host.changes.Restored(item.Path)
	}
	_, hidden := c.folder.Judge(restored.Path, restored.Folder)
	c.tell(who, hidden != nil, "restored %s", restored.Path)
	return restored, nil
}

// restorePaused writes the files, and has those that are still open take them in.
func (c *fileChanger) restorePaused(record trash.Record, docs []pausedDoc) error {
	for _, d := range docs {
		samePath := slices.ContainsFunc(record.Items, func(item trash.Item) bool { return item.Path == d.path })
		if samePath && d.hosted.doc.Edited() { // It is a new file that has not been saved yet.
			return trash.ErrInTheWay
		}
	}
	root, err := c.folder.OpenRoot()
	if err != nil {
		return err
	}
	defer root.Close()
	defer c.folder.Rescan()
	var paths []string
	for _, item := range record.Items {
		paths = append(paths, item.Path)
	}
	err = c.folder.project.noticeBatcher.announced(paths, func() error { return c.trash.Restore(root, record) })
	if err != nil {
		return err
	}
	for _, d := range docs {
		_ = d.Settle() // If another program is writing it, the document looks again by itself.
	}
	return nil
}
