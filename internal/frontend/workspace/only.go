package workspace

import (
	"cmp"
	"fmt"

	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
)

// onlyFile is the file of a one-file host. Its link carries it, so it has no path from
// the host, and it ends only when the host does.
type onlyFile struct {
	*file
	host   *host.Host
	abs    string // It is empty while the text has no name.
	parked bool   // The editor has closed the file, and it stays open for the guests.
}

func (f *onlyFile) isParked() bool { return f != nil && f.parked }

// adoptOnly gives the named host's one file its place among the others.
func (o *Owned) adoptOnly(h *host.Host, abs string) {
	only := &onlyFile{file: o.named.fileOf(o.named.link.Only()), host: h, abs: abs}
	o.only = only
	only.adjust = func(status *session.Status, from client.Status) {
		o.named.adjustShared(status, from)
		status.Path = o.onlyPath()
	}
	only.savedAs = func(path string) {
		o.tasks.add(func() func() {
			abs, err := textfile.Resolve(path)
			return func() {
				if err == nil {
					only.abs = abs
				}
			}
		})
	}
}

func (o *Owned) onlyPath() string {
	if o.alone || o.only == nil || o.only.abs == "" {
		return ""
	}
	return o.root.Show(o.only.abs)
}

// closeOnly ends the named host, unless guests may be using it.
func (o *Owned) closeOnly(drop session.Drop) {
	only := o.only
	if o.serving {
		only.parked = true
		if drop != (session.Drop{}) {
			o.alert(fmt.Errorf("%s is shared until you quit, so its changes stay for now", o.onlyPath()))
		}
		return
	}
	if o.named.saveAlls > 0 {
		o.saveFailures = append(o.saveFailures, o.onlyPath()+" was closed while it was being saved")
	}
	o.only, o.links = nil, []*Linked{o.private}
	o.tasks.add(func() func() {
		err := cmp.Or(o.named.Leave(drop), closeHost(only.host, drop))
		return func() {
			o.alert(err)
			o.failed = err
		}
	})
}

func closeHost(h *host.Host, drop session.Drop) error {
	if drop.File {
		return h.Discard()
	}
	return h.Close()
}
