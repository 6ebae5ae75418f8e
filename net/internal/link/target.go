package link

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"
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
		if at := strings.LastIndexByte(login, '@'); at >= 0 {
			t.user, login = login[:at], login[at+1:]
			if !isWord(t.user, "@+") {
				return t, errTarget
			}
		}
		t.machine, t.sshPort, err = splitHost(login)
		if err != nil {
			return t, err
		}
	}
	text, t.token, _ = strings.Cut(text, "/")
	host, port, err := splitHost(text)
	t.address = net.JoinHostPort(strings.ToLower(host), cmp.Or(port, strconv.Itoa(DefaultPort)))
	return t, err
}

func splitHost(text string) (host, port string, err error) {
	host, port, err = net.SplitHostPort(text)
	if err != nil {
		host, _, err = net.SplitHostPort(text + ":1")
	} else if n, bad := strconv.ParseUint(port, 10, 16); bad != nil || n == 0 {
		return "", "", errTarget
	}
	if port != "" && host == "" {
		host = "localhost"
	}
	ip, notIP := netip.ParseAddr(host)
	if err != nil || notIP != nil && !isWord(host, "") || ip.Zone() != "" && !isWord(ip.Zone(), "") {
		return "", "", errTarget
	}
	return host, port, nil
}

// isWord reports whether text can mean nothing to ssh, or to a shell that its
// config starts, but a name.
func isWord(text, extra string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"
	return text != "" && text[0] != '-' && strings.Trim(text, letters+extra) == ""
}

// place names the host in messages, and among the known hosts.
func (t target) place() string {
	if t.machine == "" {
		return t.address
	}
	return "ssh://" + strings.TrimSuffix(net.JoinHostPort(t.machine, t.sshPort), ":") + "/" + t.address
}
