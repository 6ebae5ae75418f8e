package sshd

import (
	"cmp"
	"crypto/rsa"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"time"

	gossh "golang.org/x/crypto/ssh"
)

// keyLine is one line of an authorized_keys file, read as sshd(8) describes it.
type keyLine struct {
	fingerprint string
	invalid     error // This is why the line is ignored.

	from    addressList // It is nil if the key may come from anywhere.
	expires time.Time   // It is zero if the key never expires.

	permitListen []string // It is nil if a remote forward may have any address.

	noPty, noForwarding, command, verify, noTouch bool
}

const minRSABits = 1024

func parseKeyLine(text []byte) keyLine {
	key, _, options, _, err := gossh.ParseAuthorizedKey(text)
	if err != nil {
		return keyLine{invalid: errors.New("it is not an OpenSSH public key")}
	}
	l := keyLine{fingerprint: gossh.FingerprintSHA256(key), invalid: checkKey(key)}
	for _, option := range options {
		l.invalid = cmp.Or(l.invalid, l.set(option))
	}
	return l
}

func checkKey(key gossh.PublicKey) error {
	switch key := key.(type) {
	case *gossh.Certificate:
		return errors.New("it is a certificate, and tted takes only plain keys")
	case gossh.CryptoPublicKey:
		if r, ok := key.CryptoPublicKey().(*rsa.PublicKey); ok && r.N.BitLen() < minRSABits {
			return fmt.Errorf("an RSA key needs at least %d bits", minRSABits)
		}
	}
	return nil
}

// set applies one option. A later one overrides an earlier one.
func (l *keyLine) set(option string) error {
	name, quoted, hasValue := strings.Cut(option, "=")
	name = strings.ToLower(name)
	if hasValue {
		return l.setValue(name, quoted)
	}
	switch flag, negated := strings.CutPrefix(name, "no-"); {
	case name == "restrict":
		l.noPty, l.noForwarding = true, true
	case name == "cert-authority":
		return errors.New("cert-authority is for certificates, and tted takes only plain keys")
	case flag == "pty":
		l.noPty = negated
	case flag == "port-forwarding":
		l.noForwarding = negated
	case flag == "touch-required":
		l.noTouch = negated
	case flag == "verify-required":
		l.verify = !negated
	case flag == "agent-forwarding", flag == "x11-forwarding", flag == "user-rc": // never offered
	default:
		return fmt.Errorf("the option %q is unknown, or lacks its value", name)
	}
	return nil
}

var quotedValue = regexp.MustCompile(`^"((?:\\"|[^"])*)"$`)

func (l *keyLine) setValue(name, quoted string) (err error) {
	match := quotedValue.FindStringSubmatch(quoted)
	if match == nil {
		return fmt.Errorf("the value of %q is not in double quotes", name)
	}
	switch value := match[1]; name {
	case "command":
		l.command = true
	case "principals":
		return errors.New("principals= is for certificates, and tted takes only plain keys")
	case "from":
		if l.from != nil {
			return errors.New("from= is given twice")
		}
		l.from, err = parseAddressList(value)
	case "expiry-time":
		var expires time.Time
		expires, err = parseExpiry(value)
		if l.expires.IsZero() || expires.Before(l.expires) {
			l.expires = expires
		}
	case "permitlisten":
		l.permitListen = append(l.permitListen, value)
	case "permitopen", "tunnel": // limits on what is never offered
	case "environment": // which sshd too ignores by default
	default:
		return fmt.Errorf("the option %q is unknown, or takes no value", name)
	}
	return err
}

func parseExpiry(text string) (time.Time, error) {
	zone := time.Local
	digits, utc := strings.CutSuffix(strings.ToUpper(text), "Z")
	if utc {
		zone = time.UTC
	}
	for _, layout := range []string{"20060102", "200601021504", "20060102150405"} {
		if t, err := time.ParseInLocation(layout, digits, zone); err == nil && len(digits) == len(layout) && t.Unix() > 0 {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("expiry-time=%q is not YYYYMMDD[HHMM[SS]][Z]", text)
}

// applies says why the line is passed over for a guest, if it is.
func (l keyLine) applies(from netip.Addr, now time.Time) error {
	if l.invalid == nil && l.from != nil && !l.from.admits(from) {
		if !from.IsValid() {
			return errors.New("from= admits nobody who comes through the forward")
		}
		return fmt.Errorf("from= does not admit %s", from)
	}
	return cmp.Or(l.invalid, l.expired(now))
}

func (l keyLine) expired(now time.Time) error {
	if !l.expires.IsZero() && now.After(l.expires) {
		return fmt.Errorf("it expired on %s", l.expires.Format(time.DateTime))
	}
	return nil
}

// barred says why the line does not give the editor, if it does not.
func (l keyLine) barred() error {
	switch {
	case l.command:
		return errors.New("command= allows only that command")
	case l.noPty:
		return errors.New("no-pty or restrict forbids the terminal that the editor needs; add pty after it")
	case l.verify:
		return errors.New("tted cannot check verify-required")
	}
	return nil
}

// useless says why the line admits nobody from anywhere, if it does not.
func (l keyLine) useless(use keyUse, now time.Time) error {
	return cmp.Or(l.invalid, l.expired(now), use.barred(l))
}
