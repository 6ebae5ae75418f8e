package replica

import (
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
)

// Copy is a session's text at one moment. Any goroutine may use it.
type Copy struct {
	name   string
	format textfile.Format
	text   *buffer.Buffer
	dirs   home.Dirs
}

// Copy returns the text as it is now, in constant time.
func (d *Document) Copy() Copy { return d.copyOf(d.text.Snapshot()) }

func (d *Document) copyOf(text *buffer.Buffer) Copy {
	return Copy{d.state.Name, d.state.Format, text, d.dirs}
}

// rescuer returns a function that writes a rescue file, on any goroutine, and says where
// that is. A guest in the host's process is told its name, and none of the host's folders.
func (d *Document) rescuer(text *buffer.Buffer) func() (where string, err error) {
	c := d.copyOf(text)
	if !d.link.IsHostedGuest() {
		return c.Rescue
	}
	return func() (string, error) {
		path, err := c.Rescue()
		if err != nil {
			return "", fmt.Errorf("cannot write a rescue file at the host: %w", textfile.Cause(err))
		}
		return "the host's rescue file " + filepath.Base(path), nil
	}
}

// Print writes the bytes that a save would, or nothing if the file's encoding
// cannot hold the text.
func (c Copy) Print(w io.Writer) error {
	if c.format.Encoding != "" {
		if err := c.format.Encode(io.Discard, c.text); err != nil {
			return err
		}
	}
	return c.format.Encode(w, c.text)
}

// Save writes a file on this machine, whole or not at all, and in UTF-8 if its
// own encoding cannot hold it. Without overwrite, the error may be fs.ErrExist.
func (c Copy) Save(path string, overwrite bool) error {
	stamp := textfile.StampOf(path)
	if stamp.Regular() && !overwrite {
		return fs.ErrExist
	}
	format := c.format.Holding(c.text)
	_, err := textfile.Save{
		Path: path, Expect: stamp, Force: overwrite, Scratch: c.dirs.State("rescue"),
		Write: func(w io.Writer) error { return format.Encode(w, c.text) },
	}.Do()
	return textfile.Cause(err)
}

// Rescue writes a new file in the user's rescue folder, and returns its path.
func (c Copy) Rescue() (string, error) { return c.dirs.Rescue(c.name, c.format, c.text) }
