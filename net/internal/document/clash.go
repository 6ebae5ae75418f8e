package document

import (
	"slices"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/net/internal/wire"
	"tted/ttf"
)

// maxClashes is how many stay open. Of more, the disk's version goes to a rescue file.
const maxClashes = 1000

// clash is some live lines for which the disk had another version.
type clash struct {
	ID    uint32  `cbor:"1,keyasint"`
	From  ttf.Pos `cbor:"2,keyasint"` // From and To bound the live lines.
	To    ttf.Pos `cbor:"3,keyasint"`
	Place ttf.Pos `cbor:"4,keyasint"` // This is where the disk's lines belong.
	Disk  []byte  `cbor:"5,keyasint"`
	// Back takes the file's text to what the live edit was made on. It is nil
	// once the file has been saved over.
	Back []merge.Patch `cbor:"6,keyasint"`
}

// clashes is the open ones. A list is replaced, never changed, once the journal has it.
type clashes []clash

// moved returns the clashes with each position converted.
func (cs clashes) moved(start, end func(ttf.Pos) ttf.Pos) clashes {
	cs = slices.Clone(cs)
	for i, c := range cs {
		cs[i].From, cs[i].To, cs[i].Place = start(c.From), end(c.To), end(c.Place)
		if c.From == c.To {
			cs[i].From = cs[i].To
		}
	}
	return cs
}

func (cs clashes) after(op ttf.Op) clashes { return cs.moved(op.Follow, op.Shift) }

// onDisk reports whether the file still holds a version that is in a clash.
func (cs clashes) onDisk() bool {
	return slices.ContainsFunc(cs, func(c clash) bool { return c.Back != nil })
}

func (cs clashes) savedOver() clashes {
	cs = slices.Clone(cs)
	for i := range cs {
		cs[i].Back = nil
	}
	return cs
}

// origin returns the base of the next merge: the file's text, but as it was
// before wherever it is in a clash. That merge thus finds each clash again, or
// finds that the disk has gone back.
func (cs clashes) origin(onDisk *buffer.Buffer) *buffer.Buffer {
	var back []merge.Patch
	for _, c := range cs {
		back = append(back, c.Back...)
	}
	if back == nil {
		return onDisk
	}
	return merge.Patched(onDisk, back...)
}

// renewed returns the clashes after a merge, whose result text has. One that was
// open before keeps its number, and fresh lists the others.
func (cs clashes) renewed(text *buffer.Buffer, found []merge.Clash, number func() uint32) (all, fresh clashes) {
	type version struct {
		line int
		disk string
	}
	known := map[version]uint32{}
	for _, c := range cs {
		if c.Back == nil {
			all = append(all, c)
		} else {
			known[version{c.line(text), string(c.Disk)}] = c.ID
		}
	}
	found = found[:min(len(found), maxClashes)]
	all = all[max(len(all)+len(found)-maxClashes, 0):]
	start := func(line int) ttf.Pos { return text.ToModel(text.LineStart(line)) }
	for _, f := range found {
		c := clash{known[version{f.Line, f.Other}], start(f.Line), start(f.Line + f.Lines), start(f.Place), []byte(f.Other), f.Back}
		if c.ID == 0 {
			c.ID = number()
			fresh = append(fresh, c)
		}
		all = append(all, c)
	}
	slices.SortStableFunc(all, func(a, b clash) int { return int(a.From - b.From) })
	return all, fresh
}

func (c clash) line(text *buffer.Buffer) int { return text.LineOf(text.ToView(c.From)) }

// picked returns the text with the clash settled.
func (c clash) picked(text *buffer.Buffer, pick wire.Pick) *buffer.Buffer {
	below := func(p ttf.Pos) int { // the first line that starts at p or later
		at := text.ToView(p)
		if at == 0 {
			return 0
		}
		return text.LineOf(at-1) + 1
	}
	first, end := c.line(text), below(c.To)
	disk := merge.Patch{Line: below(c.Place), Text: string(c.Disk)}
	switch {
	case pick == wire.PickBoth || pick == wire.PickDisk && text.ToView(c.From) == text.ToView(c.To):
		return merge.Patched(text, disk)
	case pick == wire.PickDisk:
		return merge.Patched(text, merge.Patch{Line: first, Lines: end - first}, disk)
	}
	return text
}

// listed returns the first clashes as people are shown them, after entry seq.
func (cs clashes) listed(seq uint64) (list []wire.Clash) {
	for _, c := range cs[:min(len(cs), wire.MaxClashes)] {
		disk := string(c.Disk)
		shown := disk[:ttf.Skip(disk, wire.MaxText)]
		list = append(list, wire.Clash{ID: c.ID, Seq: seq, From: c.From, To: c.To, Disk: ttf.Plain(shown), Cut: shown != disk})
	}
	return list
}
