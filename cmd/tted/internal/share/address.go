package share

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tted/net/client"
)

// CompleteAddress lets a port or a host stand alone in an address to listen at.
func CompleteAddress(address string) (string, error) {
	if address == "" {
		return "", nil
	}
	text := address
	if _, err := strconv.Atoi(text); err == nil {
		text = ":" + text
	} else if _, _, err := net.SplitHostPort(text); err != nil {
		text += ":" + strconv.Itoa(client.DefaultPort)
	}
	_, port, _ := net.SplitHostPort(text)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("%s is not an address to listen at, such as :7337 or 127.0.0.1:0", address)
	}
	return text, nil
}

// CheckAdvertised reports whether a guest could join an address.
func CheckAdvertised(address string) error {
	host, port, err := net.SplitHostPort(address)
	ip, _ := netip.ParseAddr(host)
	if err != nil || host == "" || port == "" || ip.IsUnspecified() || strings.ContainsAny(address, "/ \t\r\n") || client.CheckTarget(address) != nil {
		return fmt.Errorf("--advertise takes the HOST:PORT that guests can reach, such as example.com:7337 or [2001:db8::1]:7337, and not %s", address)
	}
	return nil
}

// namedAddress is an address of a network interface.
type namedAddress struct {
	name string
	ip   netip.Addr
}

func interfaceAddresses() (all []namedAddress) {
	interfaces, _ := net.Interfaces() // With none, localhost is the answer.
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

var (
	// inward matches the interfaces that lead only to containers and virtual machines.
	inward = regexp.MustCompile(`^(docker|br-|veth|virbr|vmnet|vboxnet|cni|lxc|lxd|podman|vEthernet)`)
	// tunnels matches the interfaces of VPNs.
	tunnels = regexp.MustCompile(`(?i)^(wg|wireguard|tailscale|tun|utun|tap|zt|zerotier|nebula|nordlynx|wt\d)`)
	// sharedSpace is the addresses of RFC 6598, which Tailscale and carriers' NAT use.
	sharedSpace = netip.MustParsePrefix("100.64.0.0/10")
)

// scope says who can reach an address.
type scope int

const (
	thisMachine scope = iota
	thisNetwork
	thisVPN
	internet
)

func (a namedAddress) scope() scope {
	switch {
	case !a.ip.IsValid() || a.ip.IsLoopback() || inward.MatchString(a.name):
		return thisMachine
	case sharedSpace.Contains(a.ip) || a.ip.IsPrivate() && tunnels.MatchString(a.name):
		return thisVPN
	case a.ip.IsPrivate() || !a.ip.IsGlobalUnicast():
		return thisNetwork
	}
	return internet
}

// host returns the address as an invite has it. The zero value is localhost.
func (a namedAddress) host() string {
	if !a.ip.IsValid() {
		return "localhost"
	}
	return a.ip.String()
}

// reach says in a few words who can reach the address.
func (a namedAddress) reach() string {
	words := [...]string{thisMachine: "this machine", thisNetwork: "this network", thisVPN: "this VPN", internet: "the internet"}[a.scope()]
	if a.name == "" {
		return words
	}
	return words + " (" + a.name + ")"
}

// summary says from where the invites work, if they hold this address.
func (a namedAddress) summary() string {
	switch a.scope() {
	case thisMachine:
		return "These invites work only on this machine"
	case internet:
		if a.ip.Is6() {
			return "These invites work for guests with IPv6, if your firewall lets them in"
		}
		return "These invites work from anywhere, if your firewall lets guests in"
	}
	return "These invites work only on " + a.reach()
}

// usefulAddresses returns those that another machine could reach, with IPv4 first. Of an interface's
// IPv6 addresses it keeps one for each scope, as the others are mostly temporary ones that add nothing.
func usefulAddresses(all []namedAddress) []namedAddress {
	var v4, v6 []namedAddress
	for _, a := range all {
		alike := func(b namedAddress) bool { return a.name == b.name && a.scope() == b.scope() }
		switch {
		case !a.ip.IsGlobalUnicast() || inward.MatchString(a.name):
		case a.ip.Is4():
			v4 = append(v4, a)
		case !slices.ContainsFunc(v6, alike):
			v6 = append(v6, a)
		}
	}
	return append(v4, v6...)
}

// bestAddress prefers the one by which the user reached this machine, then IPv4.
func bestAddress(sshConnection string, all []namedAddress) namedAddress {
	if fields := strings.Fields(sshConnection); len(fields) == 4 {
		if ip, err := netip.ParseAddr(fields[2]); err == nil && ip.IsGlobalUnicast() {
			return named(ip, all)
		}
	}
	return cmp.Or(usefulAddresses(all)...)
}

// named finds the interface that has an address, if any has.
func named(ip netip.Addr, all []namedAddress) namedAddress {
	for _, a := range all {
		if a.ip == ip {
			return a
		}
	}
	return namedAddress{ip: ip}
}
