package sshd

import (
	"errors"
	"net/netip"
	"regexp"
	"strings"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"tted/net/internal/gate"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// admission is what authentication settles. It travels in the permissions of
// the method that succeeded, since a key may be offered and never proved.
type admission struct {
	name string
	key  string // This is the fingerprint of the key that let the guest in, if one did.
	door wire.Door
}

type admissionKey struct{}

func admit(name, key string, door wire.Door) *gossh.Permissions {
	return &gossh.Permissions{ExtraData: map[any]any{admissionKey{}: admission{name, key, door}}}
}

// splitUser reads NAME+TOKEN, or TOKEN.
func splitUser(user string) (name, token string) {
	if i := strings.LastIndexByte(user, '+'); i >= 0 {
		return user[:i], user[i+1:]
	}
	return "", user
}

// User returns the ssh user name for an invite's token. It is shorter than the
// token, which also works, since ssh may have to fit it in the path of a socket.
func User(token string) string {
	t, err := identity.ParseToken(token)
	if err != nil {
		return token
	}
	return t.Short()
}

// inviteLike matches an invite, even a mistyped one, and hardly any login name.
var inviteLike = regexp.MustCompile(`(?s)[[:alnum:]]{20}|.{33}`)

var errDenied = errors.New("denied")

func (c *connection) authentication(ssh.Context) *gossh.ServerConfig {
	return &gossh.ServerConfig{
		MaxAuthTries:         20, // an agent may hold many keys
		NoClientAuth:         true,
		NoClientAuthCallback: c.byInvite,
		PublicKeyCallback:    c.byKey,
		AuthLogCallback: func(_ gossh.ConnMetadata, _ string, err error) {
			if err == nil {
				c.visit.Allow(gate.HandshakeTime) // The guest has no more questions to answer.
			}
		},
	}
}

func (c *connection) byInvite(meta gossh.ConnMetadata) (*gossh.Permissions, error) {
	c.tried = true
	name, token := splitUser(meta.User())
	if door, ok := c.host.InviteDoor(token); ok {
		return admit(name, "", door), nil
	}
	if c.keys != nil && !inviteLike.MatchString(token) {
		return nil, errDenied
	}
	return nil, &gossh.BannerError{Err: errDenied, Message: "tted: the invite is missing, wrong or renewed; ask the host for the current one\n"}
}

func (c *connection) byKey(meta gossh.ConnMetadata, key gossh.PublicKey) (*gossh.Permissions, error) {
	c.tried = true
	if c.keys == nil {
		return nil, errDenied
	}
	fingerprint := gossh.FingerprintSHA256(key)
	from, _ := netip.ParseAddrPort(meta.RemoteAddr().String()) // A forwarded guest has none, and no from= admits that.
	line, err := c.keys.find(fingerprint, from.Addr())
	door, welcome := c.host.KeyDoor(fingerprint)
	if err == nil && !welcome {
		err = errors.New("the host has removed it")
	}
	if err != nil {
		if !errors.Is(err, errUnlisted) && (!c.visit.Forwarded() || c.visit.Strike()) {
			c.opts.Log.Info("refused an ssh key", "key", fingerprint, "why", err)
		}
		return nil, errDenied
	}
	name, login := splitUser(meta.User())
	if name == "" && !inviteLike.MatchString(login) {
		name = login
	}
	permissions := admit(name, fingerprint, door)
	if line.noTouch {
		permissions.Extensions = map[string]string{"no-touch-required": ""}
	}
	return permissions, nil
}
