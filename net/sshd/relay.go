package sshd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"

	gossh "golang.org/x/crypto/ssh"

	"tted/internal/disk/home"
	"tted/net/internal/gate"
	"tted/net/internal/identity"
	"tted/net/internal/relay"
)

// Relay passes guests on to hosts that dial in with ssh. It cannot read what they send.
type Relay struct {
	server *relay.Server
	signer gossh.Signer
	keys   *keyFile
}

// NewRelay returns a relay at which the keys in opts.AuthorizedKeys may host.
func NewRelay(opts Options) (*Relay, error) {
	log := cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	keys, err := openKeyFileFor(hosting, opts.AuthorizedKeys, func(text string) { log.Warn(text) })
	if err != nil {
		return nil, err
	}
	key, err := identity.LoadKey(home.Dirs{ConfigDir: opts.ConfigDir}.Config("relay_host_key"))
	if err != nil {
		return nil, err
	}
	signer, err := gossh.NewSignerFromKey(key)
	if err != nil {
		return nil, fmt.Errorf("cannot use the relay's host key: %w", err)
	}
	r := &Relay{signer: signer, keys: keys}
	r.server = relay.New(relay.Config{
		HostKey:   func(v *gate.Visit) gossh.Signer { return hostKey{signer, v} },
		Authorize: r.authorize,
		Log:       log,
	})
	return r, nil
}

// Fingerprint returns the relay's host key's, as ssh shows it.
func (r *Relay) Fingerprint() string { return gossh.FingerprintSHA256(r.signer.PublicKey()) }

// Serve relays until ctx ends. It then closes the listener and every connection.
func (r *Relay) Serve(ctx context.Context, l net.Listener) { r.server.Serve(ctx, l) }

func (r *Relay) authorize(key gossh.PublicKey, from netip.Addr) (relay.Grant, error) {
	line, err := r.keys.find(gossh.FingerprintSHA256(key), from)
	if errors.Is(err, errUnlisted) {
		err = relay.ErrUnlisted
	}
	return relay.Grant{NoTouch: line.noTouch, MayListen: line.mayListen}, err
}
