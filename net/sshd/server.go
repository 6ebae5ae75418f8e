// Package sshd owns the SSH door: a server on Wish through which a guest with
// nothing but ssh becomes a site of a Host. It is handed the editor to run.
//
// It offers one terminal session a connection, and no shell, command, subsystem
// or forwarding.
package sshd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"sync"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"tted/internal/disk/home"
	"tted/net/client"
	"tted/net/host"
	"tted/net/internal/gate"
	"tted/net/internal/identity"
)

// Options says how to serve. The zero value lets in those with an invite.
type Options struct {
	ConfigDir, StateDir string       // default: tted's XDG folders
	AuthorizedKeys      string       // a file of OpenSSH public keys that may edit, read at each attempt; a pipe is read once
	Log                 *slog.Logger // default: none
}

// Size is a terminal's, in cells.
type Size = struct{ Width, Height int }

// Terminal is a guest's.
type Terminal struct {
	In      io.Reader
	Out     io.Writer
	Env     []string
	Size    Size
	Resizes <-chan Size // It holds only the latest size.
}

// Editor runs for one guest until they quit or ctx ends, and reports whether
// they chose to drop the edits that they were holding.
type Editor func(ctx context.Context, s *client.Session, t Terminal) (drop bool, err error)

// ProjectEditor is an Editor for a host of a folder, or of one file.
type ProjectEditor func(ctx context.Context, link *client.Link, t Terminal) (drop bool, err error)

// Server is the door of one Host.
type Server struct {
	host   *host.Host
	editor ProjectEditor
	opts   Options
	signer gossh.Signer
	keys   *keyFile // nil if there is none

	returnAlerts *returnAlerts
}

// New returns a server for a Host of one file that is being shared.
func New(h *host.Host, editor Editor, opts Options) (*Server, error) {
	return NewProject(h, func(ctx context.Context, link *client.Link, t Terminal) (bool, error) {
		if link.Only() == nil {
			return false, errors.New("the host has a folder, which needs sshd.NewProject")
		}
		return editor(ctx, link.Only(), t)
	}, opts)
}

// NewProject returns a server for any Host that is being shared.
func NewProject(h *host.Host, editor ProjectEditor, opts Options) (*Server, error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	key, err := identity.LoadKey(home.Dirs{ConfigDir: opts.ConfigDir}.Config("ssh_host_key"))
	if err != nil {
		return nil, err
	}
	signer, err := gossh.NewSignerFromKey(key)
	if err != nil {
		return nil, fmt.Errorf("cannot use the SSH host key: %w", err)
	}
	s := &Server{host: h, editor: editor, opts: opts, signer: signer, returnAlerts: &returnAlerts{send: h.AlertGuest}}
	if opts.AuthorizedKeys != "" {
		s.keys, err = openKeyFile(opts.AuthorizedKeys, h.Alert)
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Fingerprint returns the host key's, as ssh shows it.
func (s *Server) Fingerprint() string { return gossh.FingerprintSHA256(s.signer.PublicKey()) }

// PublicKey returns the host key as a known hosts file has it: its type, a space, and the key in base64.
func (s *Server) PublicKey() string {
	return strings.TrimSpace(string(gossh.MarshalAuthorizedKey(s.signer.PublicKey())))
}

// farewellTime is how long a guest's terminal is given to be put back.
const farewellTime = time.Second

// Serve lets guests in until ctx ends. It then closes the listener, tells the
// guests, and waits for their editors. Close the Host after that.
func (s *Server) Serve(ctx context.Context, l net.Listener) {
	gate.Serve(ctx, l, func(v *gate.Visit) {
		c := &connection{Server: s, serving: ctx, visit: v, ended: make(chan struct{})}
		c.serve()
	})
}

// connection is one visitor, from the handshake on.
type connection struct {
	*Server
	serving context.Context
	visit   *gate.Visit
	tried   bool      // The guest has tried to authenticate.
	claimed sync.Once // It is used by the first session, or by the connection's end.
	ended   chan struct{}
}

// loginTime is how long a person has for ssh's questions, as with sshd: whether to
// trust the host key, and the passphrase of their own.
const loginTime = 120 * time.Second

// hostKey starts a visitor's loginTime as it signs, which is when ssh may ask.
type hostKey struct {
	gossh.Signer
	visit *gate.Visit
}

func (k hostKey) Sign(rand io.Reader, data []byte) (*gossh.Signature, error) {
	k.visit.Allow(loginTime)
	return k.Signer.Sign(rand, data)
}

func (c *connection) serve() {
	// A server for each connection lets its callbacks be plain methods.
	server, err := wish.NewServer(func(s *ssh.Server) error {
		s.AddHostKey(hostKey{c.signer, c.visit})
		s.Version = "tted"
		s.ServerConfigCallback = c.authentication
		s.ChannelHandlers = map[string]ssh.ChannelHandler{"session": c.onSession} // The other handlers stay nil.
		s.ConnectionFailedCallback = func(net.Conn, error) {
			if !c.tried {
				return
			}
			if c.visit.Strike() || !c.visit.Forwarded() { // Nothing slows forwarded strangers, who could fill the log.
				c.opts.Log.Info("turned away over ssh", "from", c.visit.RemoteAddr().String())
			}
		}
		return nil
	})
	if err != nil {
		return // the option cannot fail
	}
	server.HandleConn(c.visit)
	c.claimed.Do(func() { close(c.ended) })
	<-c.ended
}
