// Package folderid owns telling whether two processes mean one folder, by whatever
// paths they know it, without either learning the other's path.
package folderid

import (
	"crypto/sha256"
	"fmt"
)

// Mark is the same for one folder on one running machine, and differs for any
// other. It is a hash, which says nothing of the folder. Empty means unknown.
type Mark string

// Of returns a folder's Mark.
func Of(dir string) Mark {
	machine, volume, file, err := identify(dir)
	if err != nil {
		return ""
	}
	return Mark(fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendln(nil, machine, volume, file))))
}
