package host

import (
	"encoding/json"
	"fmt"
	"os"

	"tted/internal/disk/home"
)

// migrate moves a resume store that an earlier release stored under the extension of an
// access file. Where the config and state folders are the same, that release wrote
// both to one path, so only the contents tell which of them was written last.
// The caller holds the resume store's lock, which both releases take at the same path.
func (l *resumeStore) migrate() error {
	overwritten, err := l.moveFrom(l.host.project.sharing.accessPath())
	if err != nil {
		return err
	}
	if overwritten {
		l.host.Alert("an earlier tted overwrote the record of who may join this folder, so the invites are new; " +
			"send them again, and remove again anyone whom you had removed")
	}
	_, err = l.moveFrom(l.stem + ".json")
	return err
}

// moveFrom makes the file at a former path the resume store, if it is one. It replaces a resume store
// at the present path, which is older: whoever wrote that one had cleared the former path.
func (l *resumeStore) moveFrom(former string) (moved bool, err error) {
	data, _ := os.ReadFile(former) // a file that cannot be read is left where it is
	if !isResumeFile(data) {
		return false, nil
	}
	// A rename needs no free space, but it cannot reach another file system.
	if os.Rename(former, l.path()) == nil {
		return true, nil
	}
	err = home.WriteFile(l.path(), data)
	if err == nil {
		err = os.Remove(former)
	}
	if err != nil {
		return false, fmt.Errorf("cannot move %s to %s: %w; check both folders, or delete the file, and guests who are away will join afresh", former, l.path(), err)
	}
	return true, nil
}

// isResumeFile tells a resume store from an access file, by a field that only a resume store has.
func isResumeFile(data []byte) bool {
	var fields map[string]json.RawMessage
	return json.Unmarshal(data, &fields) == nil && fields["next_site"] != nil
}
