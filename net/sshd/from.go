package sshd

import (
	"errors"
	"fmt"
	"net/netip"
	"path"
	"regexp"
	"slices"
	"strings"
)

// addressList is the value of from=. As with sshd's default, no name is looked up.
type addressList []addressPattern

type addressPattern struct {
	negated bool
	network netip.Prefix
	glob    string // It is used if network is not valid.
}

// addressGlob matches a pattern that could match an IPv4 or an IPv6 address.
var addressGlob = regexp.MustCompile(`^([0-9.*?]+|[0-9a-f:*?]+)$`)

func parseAddressList(text string) (list addressList, err error) {
	for entry := range strings.SplitSeq(strings.ToLower(text), ",") {
		var p addressPattern
		entry, p.negated = strings.CutPrefix(entry, "!")
		switch addr, err := netip.ParseAddr(entry); {
		case err == nil && addr.Zone() == "":
			p.network = netip.PrefixFrom(addr, addr.BitLen())
		case entry == "" || strings.Contains(entry, "/"):
			p.network, err = netip.ParsePrefix(entry)
			if err != nil || p.network != p.network.Masked() {
				return nil, fmt.Errorf("%q in from= is not a network", entry)
			}
		case addressGlob.MatchString(entry) && strings.ContainsAny(entry, "*?"):
			p.glob = entry
		case p.negated:
			return nil, fmt.Errorf("from= excludes %q, and tted looks up no names", entry)
		default:
			continue // a name admits nobody
		}
		list = append(list, p)
	}
	if !slices.ContainsFunc(list, func(p addressPattern) bool { return !p.negated }) {
		return nil, errors.New("from= admits no address, and tted looks up no names")
	}
	return list, nil
}

// admits reports whether some pattern matches, and no negated one does.
func (list addressList) admits(addr netip.Addr) (admitted bool) {
	addr = addr.Unmap().WithZone("")
	for _, p := range list {
		globbed, _ := path.Match(p.glob, addr.String()) // it has no bracket or backslash
		if !globbed && !p.network.Contains(addr) {
			continue
		}
		if p.negated {
			return false
		}
		admitted = true
	}
	return admitted && addr.IsValid()
}
