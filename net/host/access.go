package host

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"tted/internal/home"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// access is who may come into one file. It is stored as JSON.
type access struct {
	Version int                  `json:"version"`
	Doc     string               `json:"doc"`
	Edit    []byte               `json:"edit"` // the invites' secrets
	View    []byte               `json:"view"`
	Keys    map[string]wire.Role `json:"keys"`    // fingerprints let in after a knock
	Removed []string             `json:"removed"` // and those shut out

	own     identity.Digest
	path    string
	address string // for a second tted on the same file
}

func (h *Host) accessPath() string { return h.dirs.Config("files", h.claim.id+".json") }

func loadAccess(path string, own identity.Digest) (*access, error) {
	a := &access{own: own, path: path}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		a.Version, a.Doc, a.Edit, a.View = 1, rand.Text(), identity.NewSecret(), identity.NewSecret()
		a.Keys = map[string]wire.Role{}
		return a, a.store()
	}
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(data, a) != nil || a.Version != 1 || len(a.Edit) != 16 || len(a.View) != 16 || a.Keys == nil {
		return nil, fmt.Errorf("%s is damaged or from a newer tted; delete it to start with new invites", path)
	}
	return a, nil
}

func (a *access) store() error {
	data, err := json.MarshalIndent(a, "", "  ")
	if err != nil {
		return err
	}
	return home.WriteFile(a.path, append(data, '\n'))
}

func (h *Host) storeAccess() {
	if err := h.access.store(); err != nil {
		h.alert("cannot store who may join (%v); the change ends when you quit", err)
	}
}

// moveAccess lets the invites follow the session to another file.
func (h *Host) moveAccess() {
	if a := h.access; a != nil {
		_ = os.Remove(a.path)
		a.path = h.accessPath()
		h.storeAccess()
		h.claim.publish(a.address)
	}
}

func (a *access) tokens() (edit, view string) {
	return identity.NewToken(a.own, a.Edit).String(), identity.NewToken(a.own, a.View).String()
}

func (a *access) invited(secret []byte) wire.Role {
	switch {
	case subtle.ConstantTimeCompare(secret, a.Edit) == 1:
		return wire.Editor
	case subtle.ConstantTimeCompare(secret, a.View) == 1:
		return wire.Viewer
	}
	return wire.NoRole
}

func (a *access) isRemoved(key string) bool { return slices.Contains(a.Removed, key) }
