// Package openssh owns running the user's own ssh: naming a machine to it, keeping it
// from prompting or from outliving tted, and explaining why it failed.
package openssh

import (
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// Machine is somewhere to log in. The user's ssh config fills in an empty User or Port.
type Machine struct{ User, Host, Port string }

var errMachine = errors.New("the machine is malformed; write ssh://[user@]machine[:port], with IPv6 in brackets")

// ParseMachine reads ssh://[user@]machine[:port]. No part of the result can mean
// anything but a name to ssh or to a shell.
func ParseMachine(text string) (m Machine, err error) {
	login, ok := strings.CutPrefix(strings.TrimSuffix(text, "/"), "ssh://")
	if !ok {
		return Machine{}, errMachine
	}
	if at := strings.LastIndexByte(login, '@'); at >= 0 {
		m.User, login = login[:at], login[at+1:]
		if !isWord(m.User, "@+") {
			return Machine{}, errMachine
		}
	}
	m.Host, m.Port, ok = SplitHost(login)
	if !ok {
		return Machine{}, errMachine
	}
	return m, nil
}

// SplitHost reads host[:port], and reports whether both parts are safe to give to ssh.
func SplitHost(text string) (host, port string, ok bool) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, _, err = net.SplitHostPort(text + ":1")
	} else if n, bad := strconv.ParseUint(port, 10, 16); bad != nil || n == 0 {
		return "", "", false
	}
	if port != "" && host == "" {
		host = "localhost"
	}
	ip, notIP := netip.ParseAddr(host)
	if err != nil || notIP != nil && !isWord(host, "") || ip.Zone() != "" && !isWord(ip.Zone(), "") {
		return "", "", false
	}
	return host, port, true
}

// isWord reports whether text can mean nothing to ssh, or to a shell that its
// config starts, but a name.
func isWord(text, extra string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-"
	return text != "" && text[0] != '-' && strings.Trim(text, letters+extra) == ""
}

// Address returns machine[:port].
func (m Machine) Address() string { return strings.TrimSuffix(net.JoinHostPort(m.Host, m.Port), ":") }

// String returns [user@]machine[:port], which is what follows ssh:// and ssh's -J.
func (m Machine) String() string {
	if m.User == "" {
		return m.Address()
	}
	return m.User + "@" + m.Address()
}

// Args returns the last arguments of an ssh that logs in to the machine.
func (m Machine) Args() (args []string) {
	if m.User != "" {
		args = append(args, "-l", m.User)
	}
	if m.Port != "" {
		args = append(args, "-p", m.Port)
	}
	return append(args, "--", m.Host)
}

// Options returns the arguments for some settings, which then override the user's config.
func Options(settings ...string) (args []string) {
	for _, setting := range settings {
		args = append(args, "-o", setting)
	}
	return args
}
