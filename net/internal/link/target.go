package link

import (
	"cmp"
	"errors"
	"net"
	"strconv"
	"strings"

	"tted/internal/forward"
	"tted/internal/openssh"
)

// DefaultPort is where a host listens unless told otherwise.
const DefaultPort = 7337

// target is where to join.
type target struct {
	address, token string
	// With ssh://, the address is as seen from this machine.
	user, machine, sshPort string
}

// CheckTarget reports whether Join could make sense of a target.
func CheckTarget(text string) error {
	_, err := parseTarget(text)
	return err
}

// The target is left out, as it may hold a secret.
var errTarget = errors.New("the target is malformed; write host[:port][/TOKEN], with IPv6 in brackets, or ssh://[user@]machine[:port]/ and that")

func parseTarget(text string) (t target, err error) {
	text = strings.TrimSpace(text)
	if rest, ok := strings.CutPrefix(text, "ssh://"); ok {
		var login string
		login, text, _ = strings.Cut(rest, "/")
		text = cmp.Or(text, "localhost")
		m, err := openssh.ParseMachine("ssh://" + login)
		if err != nil {
			return t, errTarget
		}
		t.user, t.machine, t.sshPort = m.User, m.Host, m.Port
	}
	text, t.token, _ = strings.Cut(text, "/")
	host, port, ok := openssh.SplitHost(text)
	if !ok {
		return t, errTarget
	}
	t.address = net.JoinHostPort(strings.ToLower(host), cmp.Or(port, strconv.Itoa(DefaultPort)))
	return t, nil
}

// login returns the machine that an ssh:// target goes through.
func (t target) login() openssh.Machine {
	return openssh.Machine{User: t.user, Host: t.machine, Port: t.sshPort}
}

// isAtRelay reports whether the target is a name at a relay, and logs in there as a guest.
func (t target) isAtRelay() bool {
	return t.user == forward.RelayUser && t.hasRelayName()
}

// hasRelayName reports whether the address has the form that a relay gives to its hosts.
func (t target) hasRelayName() bool {
	host, _, _ := net.SplitHostPort(t.address)
	return strings.HasSuffix(host, forward.RelaySuffix)
}

// place names the host in messages, and among the known hosts.
func (t target) place() string {
	if t.machine == "" {
		return t.address
	}
	return "ssh://" + t.login().Address() + "/" + t.address
}
