package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"strings"

	"tted/net/client"
)

// completeAddress lets a port or a host stand alone.
func completeAddress(address *string) error {
	text := *address
	if text == "" {
		return nil
	}
	if _, err := strconv.Atoi(text); err == nil {
		text = ":" + text
	} else if _, _, err := net.SplitHostPort(text); err != nil {
		text += ":" + strconv.Itoa(client.DefaultPort)
	}
	_, port, _ := net.SplitHostPort(text)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return fmt.Errorf("%s is not an address to listen at, such as :7337 or 127.0.0.1:0", *address)
	}
	*address = text
	return nil
}

// listen takes the first free port from the default one on, if there is no address.
func listen(address, flag string) (l net.Listener, err error) {
	const tries = 100
	for i := range tries {
		l, err = net.Listen("tcp", cmp.Or(address, fmt.Sprint(":", client.DefaultPort+i)))
		if err == nil {
			return l, nil
		}
		if address != "" {
			break
		}
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return nil, fmt.Errorf("cannot listen at %s (%w); pick another address with %s", cmp.Or(address, "the default ports"), err, flag)
}

// reachable returns a listener's address as another machine would write it.
func reachable(l net.Listener) (host, port string) {
	host, port, _ = net.SplitHostPort(l.Addr().String())
	if ip, err := netip.ParseAddr(host); err == nil && ip.IsUnspecified() {
		host = bestAddress(os.Getenv("SSH_CONNECTION"), interfaceAddresses())
	}
	return host, port
}

// namedAddress is an address of a network interface.
type namedAddress struct {
	name string
	ip   netip.Addr
}

func interfaceAddresses() (all []namedAddress) {
	interfaces, _ := net.Interfaces() // with none, localhost is the answer
	for _, i := range interfaces {
		addresses, _ := i.Addrs()
		for _, a := range addresses {
			if prefix, err := netip.ParsePrefix(a.String()); err == nil && i.Flags&net.FlagRunning != 0 {
				all = append(all, namedAddress{i.Name, prefix.Addr()})
			}
		}
	}
	return all
}

// inward matches the interfaces that lead only to containers and virtual machines.
var inward = regexp.MustCompile(`^(docker|br-|veth|virbr|vmnet|vboxnet|cni|lxc|lxd|podman|vEthernet)`)

// bestAddress prefers the one by which the user reached this machine, then IPv4.
func bestAddress(sshConnection string, addresses []namedAddress) string {
	if fields := strings.Fields(sshConnection); len(fields) == 4 {
		if ip, err := netip.ParseAddr(fields[2]); err == nil && ip.IsGlobalUnicast() {
			return ip.String()
		}
	}
	var other string
	for _, a := range addresses {
		if !a.ip.IsGlobalUnicast() || inward.MatchString(a.name) {
			continue
		}
		if a.ip.Is4() {
			return a.ip.String()
		}
		other = cmp.Or(other, a.ip.String())
	}
	return cmp.Or(other, "localhost")
}
