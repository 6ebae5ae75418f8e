package sshd

import (
	"errors"
	"net"
	"path"
	"slices"
	"strconv"
	"strings"
)

// keyUse is what the keys in a file are for, which decides the options that bar a key.
type keyUse int

const (
	editing keyUse = iota
	hosting
)

// needs completes "keys that may".
func (u keyUse) needs() string {
	if u == hosting {
		return "forward ports"
	}
	return "have a terminal"
}

// barred says why a line does not allow this use, if it does not.
func (u keyUse) barred(l keyLine) error {
	if u == hosting {
		return l.barredFromHosting()
	}
	return l.barred()
}

// barredFromHosting says why the line does not give a remote forward, if it does not.
func (l keyLine) barredFromHosting() error {
	switch {
	case l.noForwarding:
		return errors.New("no-port-forwarding or restrict forbids the forward that a host needs, unless port-forwarding follows")
	case l.verify:
		return errors.New("tted cannot check verify-required")
	}
	return nil
}

// mayListen reports whether the line's permitlisten= options allow a remote forward.
// Each is [HOST:]PORT, where HOST is a pattern and PORT may be *.
func (l keyLine) mayListen(host string, port uint32) bool {
	return l.permitListen == nil || slices.ContainsFunc(l.permitListen, func(permitted string) bool {
		hostPattern, permittedPort, err := net.SplitHostPort(permitted)
		if err != nil {
			hostPattern, permittedPort = "*", permitted
		}
		matched, _ := path.Match(hostPattern, strings.ToLower(host))
		return matched && (permittedPort == "*" || permittedPort == strconv.Itoa(int(port)))
	})
}
