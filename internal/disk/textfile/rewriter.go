package textfile

import (
	"bytes"
	"cmp"
	"io"
	"os"
)

// rewriter changes a file that another program may be appending to. It grows
// the file by appending too, so that the system keeps the two apart, and moves
// what the other has added to the end of the new contents.
type rewriter struct {
	file, appender *os.File
	end            int64  // The bytes before this offset may be overwritten.
	theirs         []byte // These are the bytes before end that other programs appended.
}

func newRewriter(in FileSystem, path string, size int64) (*rewriter, error) {
	file, err := in.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	appender, err := in.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	r := &rewriter{file: file, appender: appender, end: size}
	if stampOfOpen(file).inode != stampOfOpen(appender).inode {
		r.close()
		return nil, ErrChanged
	}
	return r, nil
}

func (r *rewriter) close() {
	_ = r.appender.Close()
	_ = r.file.Close()
}

// room is how long the contents can be, with their bytes still fitting after.
func (r *rewriter) room() int64 { return r.end - int64(len(r.theirs)) }

// become makes the file hold next, and then whatever was appended to it. It
// grows the file first, so that a full disk shows before an old byte is touched.
func (r *rewriter) become(next staged) error {
	if r.room() < next.size {
		if _, err := io.CopyBuffer(r, next.from(r.room()), make([]byte, 1<<20)); err != nil {
			return err
		}
	}
	if err := r.shrink(next.size); err != nil {
		return err
	}
	if _, err := io.Copy(io.NewOffsetWriter(r.file, 0), io.MultiReader(next.from(0), bytes.NewReader(r.theirs))); err != nil {
		return err
	}
	return r.file.Sync()
}

// Write appends, which makes room.
func (r *rewriter) Write(data []byte) (int, error) {
	n, writeErr := r.appender.Write(data)
	if n == 0 {
		return 0, writeErr
	}
	at := r.end
	if stampOfOpen(r.file).size != at+int64(n) {
		after, err := r.appender.Seek(0, io.SeekCurrent)
		if err != nil {
			return n, err
		}
		at = after - int64(n)
		if at < r.end { // Another program has begun to write the file afresh.
			return n, cmp.Or(r.file.Truncate(at), ErrChanged)
		}
	}
	if err := r.keepTheirs(at); err != nil {
		return n, err
	}
	r.end += int64(n)
	return n, writeErr
}

// keepTheirs takes in what others have appended, up to an offset.
func (r *rewriter) keepTheirs(upTo int64) error {
	more := make([]byte, upTo-r.end)
	if _, err := r.file.ReadAt(more, r.end); err != nil {
		return err
	}
	r.theirs, r.end = append(r.theirs, more...), upTo
	return nil
}

// shrink leaves just enough room for size bytes. Truncating drops an append that
// comes between it and the look before it, so where the file system can,
// it pads the excess to whole blocks and cuts those out.
func (r *rewriter) shrink(size int64) error {
	excess := r.room() - size
	if excess == 0 {
		return nil
	}
	if unit := cutUnit(r.file); unit > 0 && size > 0 {
		pad := (unit - excess%unit) % unit
		if _, err := r.Write(bytes.Repeat([]byte{'\n'}, int(pad))); err == nil && cut(r.file, (size-1)/unit*unit, excess+pad) == nil {
			r.end -= excess + pad
			return nil
		}
	}
	for now := stampOfOpen(r.file).size; now > r.end; now = stampOfOpen(r.file).size {
		if err := r.keepTheirs(now); err != nil {
			return err
		}
	}
	end := size + int64(len(r.theirs))
	if err := r.file.Truncate(end); err != nil {
		return err
	}
	r.end = end
	return nil
}
