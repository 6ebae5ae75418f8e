package relay

import (
	"errors"
	"fmt"

	"golang.org/x/crypto/ssh"

	"tted/internal/text/safe"
	"tted/net/internal/gate"
)

const (
	guestUser = "guest"

	// ssh does not say which key is its last, so this is shown before it tries any.
	hostsBanner = "tted relay: only listed keys may host. If yours is refused, ask the relay's owner to list it. To join a host, log in as guest.\n"
)

var errDenied = errors.New("denied")

// login is the authentication of one connection.
type login struct {
	server *Server
	conn   *conn
	banner ssh.ServerPreAuthConn

	tried   bool          // The peer has tried to log in as a host.
	offered string        // This is the fingerprint of the last key that was offered.
	key     ssh.PublicKey // It is set only once the peer has proved that it holds a listed key.
}

func (l *login) config() *ssh.ServerConfig {
	config := &ssh.ServerConfig{
		ServerVersion:             "SSH-2.0-tted-relay",
		MaxAuthTries:              20, // An agent may hold many keys.
		NoClientAuth:              true,
		NoClientAuthCallback:      l.withoutKey,
		PublicKeyCallback:         l.keyOffered,
		VerifiedPublicKeyCallback: l.keyProved,
		PreAuthConnCallback:       func(c ssh.ServerPreAuthConn) { l.banner = c },
	}
	config.AddHostKey(l.server.config.HostKey(l.conn.visit))
	return config
}

func (l *login) withoutKey(meta ssh.ConnMetadata) (*ssh.Permissions, error) {
	if meta.User() == guestUser {
		return &ssh.Permissions{}, nil
	}
	l.tried = true
	return nil, &ssh.BannerError{Err: errDenied, Message: hostsBanner}
}

// keyOffered asks for the signature of any key in the file, so that only the
// key's owner learns why its line does not apply.
func (l *login) keyOffered(_ ssh.ConnMetadata, key ssh.PublicKey) (*ssh.Permissions, error) {
	l.tried = true
	l.offered = ssh.FingerprintSHA256(key)
	grant, err := l.server.config.Authorize(key, l.conn.from.Addr())
	if errors.Is(err, ErrUnlisted) {
		return nil, errDenied
	}
	if grant.NoTouch {
		return &ssh.Permissions{Extensions: map[string]string{"no-touch-required": ""}}, nil
	}
	return &ssh.Permissions{}, nil
}

func (l *login) keyProved(_ ssh.ConnMetadata, key ssh.PublicKey, permissions *ssh.Permissions, _ string) (*ssh.Permissions, error) {
	if _, err := l.server.config.Authorize(key, l.conn.from.Addr()); err != nil {
		fingerprint, why := ssh.FingerprintSHA256(key), safe.Line(err.Error(), 200)
		l.server.logRefusal("refused a key", "key", fingerprint, "from", l.conn.from, "why", why)
		message := fmt.Sprintf("tted relay: the key %s may not host, as %s; ask the relay's owner to change its line\n", fingerprint, why)
		return nil, &ssh.BannerError{Err: errDenied, Message: message}
	}
	if err := l.banner.SendAuthBanner("tted-relay 1 " + nameOf(key) + "\n"); err != nil {
		return nil, err
	}
	l.key = key
	return permissions, nil
}

// serveVisit serves one connection, from its handshake to its end.
func (s *Server) serveVisit(visit *gate.Visit) {
	c := newConn(visit, s.limits)
	defer c.drop()
	l := &login{server: s, conn: c}
	sshConn, channels, requests, err := ssh.NewServerConn(c, l.config())
	if err != nil {
		if l.tried {
			visit.Strike()
			s.logRefusal("refused a login", "from", c.from, "last_key", l.offered)
		}
		return
	}
	// Anyone can log in as a guest, so the gate's limits hold until the peer is a host or has reached one.
	visit.Allow(gate.HandshakeTime)
	p := &peer{server: s, conn: c, ssh: sshConn, key: l.key}
	p.serve(channels, requests)
}
