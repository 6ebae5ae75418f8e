package folder

import (
	"io/fs"
	"strings"
)

// entry is a name in a folder. Its kind is 0 for a regular file.
type entry struct {
	name string
	kind fs.FileMode
}

// cursor opens folders by their paths, one name at a time and through no link.
// It keeps the folders above the last one open, as the next is usually near.
type cursor struct {
	folder *Folder
	path   string // This is the path of the last open folder. It ends in "/" unless it is the top.
	open   []dir
}

// at returns a folder, which stays open until the next call.
func (c *cursor) at(path string) (dir, error) {
	if len(c.open) == 0 {
		root, err := c.folder.OpenRoot()
		if err != nil {
			return dir{}, err
		}
		defer root.Close()
		top, err := openTop(root)
		if err != nil {
			return top, err
		}
		c.path, c.open = "", append(c.open, top)
	}
	for !strings.HasPrefix(path, c.path) {
		c.open[len(c.open)-1].close()
		c.open = c.open[:len(c.open)-1]
		c.path, _ = split(c.path[:len(c.path)-1])
	}
	for len(c.path) < len(path) {
		name, _, _ := strings.Cut(path[len(c.path):], "/")
		sub, err := c.open[len(c.open)-1].sub(name)
		if err != nil {
			return sub, err
		}
		c.path, c.open = path[:len(c.path)+len(name)+1], append(c.open, sub)
	}
	return c.open[len(c.open)-1], nil
}

func (c *cursor) close() {
	for _, d := range c.open {
		d.close()
	}
	c.open = nil
}

// split cuts a path after its last "/".
func split(path string) (dir, name string) {
	at := strings.LastIndexByte(path, '/') + 1
	return path[:at], path[at:]
}
