package host

import (
	"errors"
	"fmt"

	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/session"
)

// readerView is the host as a service.Reader.
type readerView struct{ projectView }

func (v readerView) ReadText(path string, role session.Role, maxSize int64) (service.Text, error) {
	file, err := v.host.project.files.Resolve(path)
	if err != nil {
		return service.Text{}, err
	}
	if open := v.openAt(file.Path); open != nil {
		d := documentView{open}
		status := open.doc.Status()
		return service.Text{Text: d.Snapshot(), Encoding: status.State().Format.Encoding, Locked: d.MayChange(role)}, nil
	}
	switch stamp := textfile.StampOf(file.Abs); {
	case !stamp.Exists():
		return service.Text{}, errors.New("there is no such file")
	case stamp.Size() > maxSize:
		return service.Text{}, fmt.Errorf("it is over %d MiB; open it first", maxSize>>20)
	}
	read, err := changesView(v).Read(file)
	text := service.Text{Text: read.Text, Encoding: read.Format.Encoding}
	if file.Rules && role != session.Owner {
		text.Locked = errRules
	}
	return text, err
}

// openAt returns the open file that is shared under a path, or nil.
func (v readerView) openAt(path string) *hostedDoc {
	v.host.mu.Lock()
	defer v.host.mu.Unlock()
	for _, r := range v.host.docs {
		if r.path == path && !r.hidden {
			return r
		}
	}
	return nil
}
