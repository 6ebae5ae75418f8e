package identity

import (
	"bytes"
	"crypto/rand"
	"encoding/base32"
	"errors"
	"slices"
)

const (
	tokenVersion = 1
	partSize     = 16
)

// Lower-case letters and digits survive shells, URLs, ssh user names and a double click.
var tokenEncoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// Token is an invite: the start of the host key's Digest, and a secret.
type Token struct {
	pin    []byte
	Secret []byte
}

// NewSecret returns 128 random bits.
func NewSecret() []byte {
	secret := make([]byte, partSize)
	_, _ = rand.Read(secret) // It never fails.
	return secret
}

// NewToken returns the invite to a host for a secret.
func NewToken(host Digest, secret []byte) Token { return Token{host[:partSize], secret} }

// Pins reports whether the invite is from this host.
func (t Token) Pins(host Digest) bool { return bytes.Equal(t.pin, host[:partSize]) }

func (t Token) String() string {
	return tokenEncoding.EncodeToString(slices.Concat([]byte{tokenVersion}, t.pin, t.Secret))
}

// Short returns the secret alone, for ssh, which checks the host in its own way.
func (t Token) Short() string { return tokenEncoding.EncodeToString(t.Secret) }

// ParseShort returns the secret that Short wrote, or nil.
func ParseShort(text string) []byte {
	secret, err := tokenEncoding.DecodeString(text)
	if err != nil || len(secret) != partSize || tokenEncoding.EncodeToString(secret) != text {
		return nil
	}
	return secret
}

// ParseToken reads what String wrote, and nothing else.
func ParseToken(text string) (Token, error) {
	if ParseShort(text) != nil {
		return Token{}, errors.New("the invite is cut short, or is one for plain ssh; copy the one for tted --join, whole")
	}
	if data, err := tokenEncoding.DecodeString(text); err == nil && len(data) == 1+2*partSize {
		if t := (Token{data[1 : 1+partSize], data[1+partSize:]}); t.String() == text {
			return t, nil
		}
	}
	return Token{}, errors.New("the invite is cut short or mistyped; copy it again, whole")
}
