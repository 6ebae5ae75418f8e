// Package identity owns each user's key, the TLS settings made from it, invite tokens, and the pinned
// keys of the hosts that a guest has joined.
package identity

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"time"

	"tted/internal/disk/home"
)

// keyHeader starts a key file. PKCS #8 in PEM follows.
const keyHeader = "tted key 1\n"

// LoadKey reads a private key, making it on first use.
func LoadKey(path string) (ed25519.PrivateKey, error) { return loadKey(path, home.WriteFile) }

// LoadKeyUnsynced is LoadKey for a caller that will home.Sync the path before anyone sees the key.
func LoadKeyUnsynced(path string) (ed25519.PrivateKey, error) { return loadKey(path, home.WriteNew) }

func loadKey(path string, write func(path string, data []byte) error) (ed25519.PrivateKey, error) {
	data, err := home.ReadNew(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = home.WithLock(path, func() error {
			data, err = home.ReadNew(path)
			if err == nil {
				return nil // Another process created the key first.
			}
			data, err = newKeyFile()
			if err != nil {
				return err
			}
			return write(path, data)
		})
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep your key: %w; set XDG_CONFIG_HOME to a folder of yours", err)
	}
	if block, _ := pem.Decode(data); block != nil && bytes.HasPrefix(data, []byte(keyHeader)) {
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, ok := parsed.(ed25519.PrivateKey); ok {
			return key, nil
		}
	}
	return nil, fmt.Errorf("%s is not a key that this tted can read; restore it, or move it away to get a new one", path)
}

func newKeyFile() ([]byte, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	return append([]byte(keyHeader), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})...), err
}

// Digest is the SHA-256 of a public key, and stands for it everywhere.
type Digest [sha256.Size]byte

// DigestOf returns the Digest of a key's public half.
func DigestOf(key ed25519.PrivateKey) Digest { return sha256.Sum256(key[ed25519.SeedSize:]) }

// String returns the fingerprint that people compare.
func (d Digest) String() string { return "SHA256:" + base64.RawStdEncoding.EncodeToString(d[:]) }

const protocol = "tted"

// TLS returns the settings for either end. A certificate only wraps a key: TLS proves that the peer
// holds the key, and trust decides whether to accept it.
func TLS(key ed25519.PrivateKey, trust func(Digest) error) (*tls.Config, error) {
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	return &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}},
		NextProtos:             []string{protocol},
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, // No authority signs these keys. VerifyConnection still checks them.
		VerifyConnection: func(state tls.ConnectionState) error {
			digest, ok := Peer(state)
			if !ok || state.NegotiatedProtocol != protocol {
				return errors.New("the peer is not tted")
			}
			return trust(digest)
		},
	}, nil
}

// Peer returns the key at the far end of a connection.
func Peer(state tls.ConnectionState) (Digest, bool) {
	if len(state.PeerCertificates) == 0 {
		return Digest{}, false
	}
	key, ok := state.PeerCertificates[0].PublicKey.(ed25519.PublicKey)
	return sha256.Sum256(key), ok
}
