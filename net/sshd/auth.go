package sshd

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"tted/internal/textfile"
	"tted/net/internal/wire"
)

// admission is what authentication settles. It travels in the permissions of
// the method that succeeded, since a key may be offered and never proved.
type admission struct {
	name string
	door wire.Door
}

type admissionKey struct{}

func admit(name string, door wire.Door) *gossh.Permissions {
	return &gossh.Permissions{ExtraData: map[any]any{admissionKey{}: admission{name, door}}}
}

// splitUser reads NAME+TOKEN, or TOKEN.
func splitUser(user string) (name, token string) {
	if i := strings.LastIndexByte(user, '+'); i >= 0 {
		return user[:i], user[i+1:]
	}
	return "", user
}

// minToken is a length that no login name has, and any mistyped invite.
const minToken = 33

var errDenied = errors.New("denied")

func (c *connection) authentication(ssh.Context) *gossh.ServerConfig {
	return &gossh.ServerConfig{
		MaxAuthTries: 20, // an agent may hold many keys
		NoClientAuth: true,
		NoClientAuthCallback: func(meta gossh.ConnMetadata) (*gossh.Permissions, error) {
			c.tried = true
			name, token := splitUser(meta.User())
			if door, ok := c.host.InviteDoor(token); ok {
				return admit(name, door), nil
			}
			if len(token) < minToken && c.opts.AuthorizedKeys != "" {
				return nil, errDenied
			}
			return nil, &gossh.BannerError{Err: errDenied, Message: "tted: the invite is missing, wrong or renewed; ask the host for the current one\n"}
		},
		PublicKeyCallback: func(meta gossh.ConnMetadata, key gossh.PublicKey) (*gossh.Permissions, error) {
			c.tried = true
			fingerprint := gossh.FingerprintSHA256(key)
			listed, _ := readAuthorized(c.opts.AuthorizedKeys) // none, on an error
			door, ok := c.host.KeyDoor(fingerprint)
			if !ok || !slices.Contains(listed, fingerprint) {
				return nil, errDenied
			}
			name, login := splitUser(meta.User())
			if name == "" && len(login) < minToken {
				name = login
			}
			return admit(name, door), nil
		},
	}
}

// readAuthorized returns the fingerprints of the keys that may edit. A key with
// a condition that tted does not enforce, such as from=, is left out.
func readAuthorized(path string) (fingerprints []string, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the keys in %s: %w; give a file of OpenSSH public keys", path, textfile.Cause(err))
	}
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte("\uFEFF"))) {
		key, _, options, _, err := gossh.ParseAuthorizedKey(line)
		if err == nil && !slices.ContainsFunc(options, isCondition) {
			fingerprints = append(fingerprints, gossh.FingerprintSHA256(key))
		}
	}
	if fingerprints == nil {
		return nil, fmt.Errorf("%s has no key that tted can use; give OpenSSH public keys with no from=, command= or like condition", path)
	}
	return fingerprints, nil
}

func isCondition(option string) bool {
	option = strings.ToLower(option)
	return option != "restrict" && option != "pty" && !strings.HasPrefix(option, "no-") && !strings.HasSuffix(option, "-forwarding")
}
