package bridge

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"io"
	"os"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/ttf"
)

// disk is what is known of a file on the guest's machine.
type disk struct {
	path string         // Symbolic links in the path have been resolved.
	seen textfile.Stamp // This is the version that was there when the file was last examined.
	safe textfile.Stamp // This is the last version that could be overwritten without a rescue.
	kept *buffer.Buffer // This is the editor's text at the open, which needs no further rescue.

	permit func() error // It says whether the guest's rules let the file be read and written.
}

// writeResult is the result of an update.
type writeResult struct {
	disk
	wrote, again bool
	rescue       string // This is the rescue file that holds the overwritten version, if there is one.
	err          error
}

var errMoved = errors.New("a link has taken its place, or its folder's")

// update makes the file hold what encode writes, which is text in the host's format.
//
// Another program may be writing the file, such as an editor that saves after each edit.
// So unless this is the last chance, a file that has just changed is left for later.
func (d disk) update(dirs home.Dirs, encode func(io.Writer) error, text *buffer.Buffer, last bool) writeResult {
	w := writeResult{disk: d}
	w.seen = textfile.StampOf(d.path)
	if w.seen != d.seen && !last {
		w.again = true
		return w
	}
	w.err = textfile.Cause(w.replace(dirs, encode, text))
	if errors.Is(w.err, textfile.ErrChanged) && !last {
		w.err, w.again = nil, true
	}
	return w
}

func (w *writeResult) replace(dirs home.Dirs, encode func(io.Writer) error, text *buffer.Buffer) error {
	if err := w.unmoved(); err != nil {
		return err
	}
	if err := w.permit(); err != nil {
		return err
	}
	if w.seen.Regular() {
		same, err := holds(w.path, encode)
		if err == nil && !same && w.seen != w.safe {
			err = w.keep(dirs, text)
		}
		if err != nil {
			return err
		}
		w.safe, w.kept = w.seen, buffer.New("")
		if same {
			return nil
		}
	}
	stamp, err := textfile.Save{
		Path: w.path, Expect: w.seen, Scratch: dirs.State("rescue"),
		Write: func(to io.Writer) error { return cmp.Or(encode(to), w.unmoved()) }, // Check again just before the file is replaced.
	}.Do()
	if err == nil {
		w.seen, w.safe, w.wrote = stamp, stamp, true
	}
	return err
}

func (d disk) unmoved() error {
	if path, err := textfile.Resolve(d.path); err != nil || path != d.path {
		return cmp.Or(err, errMoved)
	}
	return nil
}

func holds(path string, encode func(io.Writer) error) (bool, error) {
	f, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer f.Close()
	has, wanted := sha256.New(), sha256.New()
	_, err = io.Copy(has, f)
	err = cmp.Or(err, encode(wanted))
	return bytes.Equal(has.Sum(nil), wanted.Sum(nil)), err
}

// keep rescues the file, unless its text is known.
func (w *writeResult) keep(dirs home.Dirs, text *buffer.Buffer) error {
	old, err := textfile.Read(w.path, "")
	if err != nil || nothingToLose(old.Text, text) || nothingToLose(old.Text, w.kept) {
		return err
	}
	w.rescue, err = dirs.Rescue(w.path, old.Format, old.Text)
	return err
}

// nothingToLose reports whether a text is another but for its line ends, or is blank.
// Neovim gives a new file as one line break.
func nothingToLose(text, other *buffer.Buffer) bool {
	if text.Len() == 0 || text.Len() == 1 && text.Lines() == 2 || text.SameText(other) {
		return true
	}
	return text.Len() == other.Len() && ttf.Plain(text.String()) == ttf.Plain(other.String())
}
