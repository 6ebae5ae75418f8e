package base

import (
	"cmp"
	"context"
	"io"
	"os"
	"regexp"
	"strings"
	"syscall"

	"tted/buffer"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// diskFile is the bytes of a file on disk.
type diskFile struct {
	stamp textfile.Stamp
	data  string
	why   string // This is why there is no data.
}

// openRegular opens a file, unless it is no longer the regular file that a stamp was taken of.
func openRegular(abs string, stamp textfile.Stamp) (*os.File, bool) {
	if !stamp.Regular() {
		return nil, false
	}
	f, err := os.OpenFile(abs, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, false
	}
	if !stamp.IsOf(f) {
		_ = f.Close()
		return nil, false
	}
	return f, true
}

func readDisk(abs string) diskFile {
	stamp := textfile.StampOfLink(abs)
	if stamp.Size() > MaxSize {
		return diskFile{stamp: stamp, why: whyLarge}
	}
	f, ok := openRegular(abs, stamp)
	if !ok {
		return diskFile{stamp: stamp, why: whyUnreadable}
	}
	defer f.Close()
	data := make([]byte, stamp.Size())
	if _, err := io.ReadFull(f, data); err != nil {
		return diskFile{stamp: stamp, why: whyUnreadable}
	}
	return diskFile{stamp: stamp, data: string(data)}
}

// blobID returns the id that git would give to some bytes, in the form of another id.
func blobID(like, data string) string {
	id, _ := git.BlobID(like, int64(len(data)), strings.NewReader(data)) // Reading a string cannot fail.
	return id
}

var expandedIdent = regexp.MustCompile(`\$Id: [0-9a-f]+ \$`)

// committedText returns the base of a file that a commit has.
func (p *Project) committedText(ctx context.Context, c *commit, name string, disk diskFile) (Text, error) {
	all, err := c.attributes.of(name)
	if err != nil {
		return Text{}, err
	}
	attributes, id := all[name], c.tree[name]
	if attributes.Filter != "" {
		staged := c.index[name]
		switch {
		case disk.why == whyLarge:
			return noDiff(whyLarge), nil
		case disk.why == "" && (staged.Blob == id && staged.Matches(disk.stamp) || blobID(id, disk.data) == id):
			return decode(disk.data, p.encoding, ""), nil
		}
		return noDiff(whyFiltered), nil
	}
	blob, found, err := p.blob(ctx, c, name)
	switch {
	case err != nil:
		return Text{}, err
	case !found:
		return noDiff(whyMissing), nil
	case blob.TooLarge:
		return noDiff(whyLarge), nil
	}
	data, encoding := blob.Data, p.encoding
	if attributes.Ident { // The file has the id that it had when git last wrote it, if git ever did.
		data = strings.ReplaceAll(data, "$Id$", cmp.Or(expandedIdent.FindString(disk.data), "$Id$"))
	}
	if attributes.Encoding != "" {
		data, encoding = inWorkTreeEncoding(data, attributes.Encoding, encoding)
	}
	if attributes.LineEnds {
		data = withLineEndsOf(disk.data, data)
	}
	return decode(data, encoding, disk.data), nil
}

func noDiff(why string) Text { return Text{Exists: true, NoDiff: why} }

// decode returns the text that a document would hold for some bytes. If their encoding has to be
// guessed, it goes by the guess for the bytes now on disk, since the document did.
func decode(data, encoding, onDisk string) Text {
	text, format, err := textfile.Decode([]byte(data), encoding)
	if err != nil {
		return noDiff(whyBinary)
	}
	if encoding == "" && format.Encoding != "" && !format.BOM && onDisk != "" && onDisk != data {
		_, now, _ := textfile.Decode([]byte(onDisk), "") // Detection cannot fail.
		if now.Encoding != "" && !now.BOM && now.Encoding != format.Encoding {
			if other, _, err := textfile.Decode([]byte(data), now.Encoding); err == nil {
				text = other
			}
		}
	}
	const sniffed = 8000 // Git looks at this many bytes for a NUL.
	if strings.Contains(text[:min(len(text), sniffed)], "\x00") {
		return noDiff(whyBinary)
	}
	return Text{Buffer: buffer.New(text), Exists: true}
}

// inWorkTreeEncoding takes a blob, which is UTF-8, and returns bytes and an encoding that decode
// to what a document would make of the file that git writes.
func inWorkTreeEncoding(data, workTree, document string) (converted, encoding string) {
	_, format, err := textfile.Decode(nil, workTree)
	if err != nil || strings.HasPrefix(format.Encoding, "utf-") {
		return data, "utf-8"
	}
	var out strings.Builder
	if format.Encode(&out, buffer.New(data)) != nil {
		return data, "utf-8"
	}
	return out.String(), document
}

// withLineEndsOf gives each line of a blob the line end that the same line has on disk. A document
// tells the kinds apart in a file that has several, but to git they are no change.
func withLineEndsOf(onDisk, blob string) string {
	crlf, all := strings.Count(onDisk, "\r\n"), strings.Count(onDisk, "\n")
	if strings.Contains(onDisk, "\x00") || strings.Contains(blob, "\x00") || (crlf == 0 || crlf == all) && !strings.Contains(blob, "\r") {
		return blob
	}
	usual := "\n"
	if crlf > all-crlf {
		usual = "\r\n"
	}
	ends := map[string][]string{}
	for line := range strings.Lines(onDisk) {
		if body, end := cutLineEnd(line); end != "" {
			ends[body] = append(ends[body], end)
		}
	}
	var out strings.Builder
	for line := range strings.Lines(blob) {
		body, end := cutLineEnd(line)
		switch left := ends[body]; {
		case end == "":
		case len(left) > 0:
			end, ends[body] = left[0], left[1:]
		default:
			end = usual
		}
		out.WriteString(body)
		out.WriteString(end)
	}
	return out.String()
}

func cutLineEnd(line string) (body, end string) {
	body, ended := strings.CutSuffix(line, "\n")
	if ended {
		body = strings.TrimSuffix(body, "\r")
	}
	return body, line[len(body):]
}
