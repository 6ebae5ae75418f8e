package host

import (
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// OwnerDoor returns the way in for the host's own editor, for client.Attach.
// Whoever takes it answers knocks, and decides who stays.
func (h *Host) OwnerDoor() wire.Door {
	return h.door(func() wire.Role { return wire.Owner }, "")
}

// InviteDoor returns the way in for a guest in this process who has shown an
// invite's token, whole or as shortened for ssh, or false if it is not one.
func (h *Host) InviteDoor(token string) (wire.Door, bool) {
	t, err := identity.ParseToken(token)
	return h.guestDoor("", func(a *access) wire.Role {
		if err == nil && t.Pins(a.own) {
			return a.invited(t.Secret)
		}
		return a.invited(identity.ParseShort(token))
	})
}

// KeyDoor returns the way in for a guest in this process whose key the caller
// trusts to edit, or false if the owner has removed that key. One whom the owner
// has made a viewer stays one.
func (h *Host) KeyDoor(fingerprint string) (wire.Door, bool) {
	return h.guestDoor(fingerprint, func(a *access) wire.Role {
		if a.isRemoved(fingerprint) {
			return wire.NoRole
		}
		return a.limit(fingerprint, 0)
	})
}

// guestDoor judges the guest afresh each time that the door is used.
func (h *Host) guestDoor(key string, judge func(*access) wire.Role) (wire.Door, bool) {
	role := func() wire.Role {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.access == nil {
			return wire.NoRole
		}
		return judge(h.access)
	}
	return h.door(role, key), role() != wire.NoRole
}

func (h *Host) door(role func() wire.Role, key string) wire.Door {
	return func() (wire.Conn, error) {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.closing {
			return nil, errQuit
		}
		near, far := wire.Pair()
		h.workers.Go(func() {
			m, err := far.Recv(wire.Control)
			if err == nil && m.Hello != nil {
				h.enter(far, applicant{name: m.Hello.Name, key: key, role: role(), version: wire.Version, local: true, resume: m.Hello.Resume})
			}
		})
		return near, nil
	}
}
