package replica

import (
	"errors"
	"fmt"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/text/merge"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// diskSite is the author of what other programs do to the host's file.
const diskSite ttf.Site = 0

// clashes is the host's open ones, in the confirmed text.
type clashes []wire.Clash

func (cs clashes) after(entries ...soct4.Entry) {
	for i := range cs {
		c := &cs[i]
		for _, e := range entries {
			if e.Seq > c.Seq {
				sel := buffer.Selection{Anchor: c.From, Caret: c.To}.Shift(e.Op)
				c.Seq, c.From, c.To = e.Seq, sel.Anchor, sel.Caret
			}
		}
	}
}

func (cs clashes) listed(unconfirmed []ttf.Op) (list []session.Clash) {
	for _, c := range cs {
		sel := buffer.Selection{Anchor: c.From, Caret: c.To}
		for _, op := range unconfirmed {
			sel = sel.Shift(op)
		}
		list = append(list, session.Clash{ID: c.ID, Live: sel, Disk: c.Disk, Cut: c.Cut})
	}
	return list
}

// SettleClash has the host close a clash. A failure comes as a Notice.
func (d *Document) SettleClash(id uint32, pick session.Pick) {
	d.order(wire.Request{Clash: id, Pick: pick})
}

// Reopen has the host read the file again in a named encoding, keeping unsaved
// edits. A failure comes as a Notice.
func (d *Document) Reopen(encoding string) { d.order(wire.Request{Encoding: encoding}) }

func (d *Document) order(r wire.Request) {
	d.request(r, func(reply wire.Reply) {
		err := link.ReplyError(reply)
		if err == nil && !reply.Done {
			err = errors.New("the host's tted is too old for that; ask them to upgrade")
		}
		if err != nil {
			d.notices.Add(session.Notice{Text: err.Error(), Alert: true})
		}
	})
	d.push()
}

// meetDisk takes a change on disk that the host merged without this site's
// unconfirmed edits. The exchange blends the two letter by letter, so where that
// differs from a merge by lines, this site mends its lines with another edit.
func (d *Document) meetDisk(entries []soct4.Entry) {
	base, live := d.hostText(), d.local()
	d.takeEntries(entries)
	if !d.endpoint.Online() {
		return
	}
	disk, blended := d.hostText(), d.local()
	want, found := merge.ThreeWay(base, live, disk)
	if !merge.SameLines(blended, want) {
		mend := blended.Plan(d.site.ID(), merge.Changes(blended, want)...)
		d.behind = append(d.behind, mend)
		d.site.Edit(mend)
		d.mends++
		d.spool.record(kindEdit, mend)
	}
	if len(found) == 0 {
		return
	}
	line, rescue := found[0].Line+1, d.rescuer(disk)
	d.request(wire.Request{Clashed: line}, func(wire.Reply) {})
	d.spool.then(func() {
		what := fmt.Sprintf("your edit at line %d is in a clash with a change on disk, and stays", line)
		path, err := rescue()
		if err != nil {
			d.alert("%s; %v", what, err)
			return
		}
		d.alert("%s; the disk's version is in %s", what, path)
	})
}
