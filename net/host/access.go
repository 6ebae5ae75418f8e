package host

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"tted/internal/disk/home"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// access is who may come into one file, one folder or one set of named files. It is stored as JSON.
type access struct {
	Version int                  `json:"version"`
	Doc     string               `json:"doc"`
	Edit    []byte               `json:"edit"` // Edit and View are the invites' secrets.
	View    []byte               `json:"view"`
	Keys    map[string]wire.Role `json:"keys"`    // These are the fingerprints that were let in after a knock.
	Removed []string             `json:"removed"` // These are the fingerprints that were shut out.

	// The owner's orders that take rights away are numbered, and hold against every
	// ticket granted before them, even one from a journal that missed the order.
	Orders  uint64            `json:"orders,omitempty"`
	Renewed uint64            `json:"renewed,omitempty"` // This is the order that made these invites.
	Demoted map[string]uint64 `json:"demoted,omitempty"` // It has the order that made each key a viewer.

	own       identity.Digest
	path      string                      // Host.storing guards it.
	serverTLS func() (*tls.Config, error) // It makes the settings once, for all listeners.
	address   string                      // A second tted on the same file is told to join here.
}

func loadAccess(path string, own identity.Digest) (*access, error) {
	a := &access{own: own, path: path, Demoted: map[string]uint64{}}
	data, err := home.ReadNew(path)
	if errors.Is(err, fs.ErrNotExist) {
		a.Version, a.Doc, a.Edit, a.View = 1, rand.Text(), identity.NewSecret(), identity.NewSecret()
		a.Keys = map[string]wire.Role{}
		return a, home.WriteNew(path, a.encode())
	}
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(data, a) != nil || a.Version != 1 || len(a.Edit) != 16 || len(a.View) != 16 || a.Keys == nil || a.Demoted == nil {
		return nil, fmt.Errorf("%s is damaged or from a newer tted; delete it to start with new invites", path)
	}
	return a, nil
}

func (a *access) encode() []byte {
	data, err := json.MarshalIndent(a, "", "  ")
	if err != nil {
		panic(err) // Every value of this type can be encoded.
	}
	return append(data, '\n')
}

// storeAccess writes the access file, once the file is shared.
func (h *Host) storeAccess() {
	h.storing.Lock()
	defer h.storing.Unlock()
	h.writeAccess()
}

func (h *Host) writeAccess() {
	h.mu.Lock()
	path, data := h.access.path, h.access.encode()
	h.mu.Unlock()
	err := home.WriteFile(path, data)
	if err != nil {
		h.Alert(fmt.Sprintf("cannot store who may join (%v); the change ends when you quit", err))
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

// isGuest reports whether a key stands for someone other than the owner. What is
// done to one of the owner's terminals is not done to the owner.
func (a *access) isGuest(key string) bool { return key != "" && key != a.own.String() }

func (a *access) isRemoved(key string) bool { return a.isGuest(key) && slices.Contains(a.Removed, key) }

// keyRole returns the role of a key that shows no invite.
func (a *access) keyRole(key string) wire.Role {
	if key == a.own.String() {
		return wire.Editor
	}
	return min(a.Keys[key], wire.Editor)
}

// limit returns the highest role left to a key, by a right granted at some order.
func (a *access) limit(key string, granted uint64) wire.Role {
	if a.Demoted[key] > granted {
		return wire.Viewer
	}
	return wire.Editor
}

// credential names an invite's secret, or the lack of one, and does not reveal it.
func credential(secret []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(secret)) }

// honours reports whether a member's ticket is enough to let it back in. It is not
// once the invites were renewed in its absence, nor beside another invite.
func (a *access) honours(m *member, shown string) bool {
	return m.Granted >= a.Renewed && (m.Shown == "" || m.Shown == shown)
}

// grant settles the role of a member that is being let in. A session from before
// its person was made a viewer stays a viewer's, whichever invite it shows.
func (a *access) grant(m *member, who applicant) {
	if who.role != wire.NoRole {
		m.Role = min(m.Role, who.role)
	}
	if who.resume != nil {
		m.Role = min(m.Role, a.limit(m.Key, m.Granted))
	}
	m.Granted, m.Shown = a.Orders, who.shown
}

// awaits returns the role that an absent member can come back with, unaided.
func (a *access) awaits(m *member) wire.Role {
	if m.Local || m.Granted < a.Renewed && a.keyRole(m.Key) == wire.NoRole {
		return wire.NoRole
	}
	return min(m.Role, a.limit(m.Key, m.Granted))
}

func (a *access) setRole(key string, role wire.Role) {
	if _, known := a.Keys[key]; known {
		a.Keys[key] = role
	}
	delete(a.Demoted, key)
	if role == wire.Viewer && a.isGuest(key) {
		a.Orders++
		a.Demoted[key] = a.Orders
	}
}

func (a *access) shutOut(key string) {
	delete(a.Keys, key)
	if a.isGuest(key) && !a.isRemoved(key) {
		a.Removed = append(a.Removed, key)
	}
}

func (a *access) renew() {
	a.Orders++
	a.Edit, a.View, a.Renewed = identity.NewSecret(), identity.NewSecret(), a.Orders
}
