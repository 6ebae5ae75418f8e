package main

import (
	"net/netip"
	"testing"
)

func TestInviteAddressIsOneThatOthersCanReach(t *testing.T) {
	at := func(name, ip string) namedAddress { return namedAddress{name, netip.MustParseAddr(ip)} }
	all := []namedAddress{at("lo", "127.0.0.1"), at("docker0", "172.17.0.1"), at("eth0", "fe80::1"), at("eth0", "2001:db8::1"), at("eth0", "192.0.2.7")}
	for _, c := range []struct {
		ssh       string
		addresses []namedAddress
		want      string
	}{
		{"", all, "192.0.2.7"}, {"", all[:4], "2001:db8::1"}, {"", all[:3], "localhost"},
		{"198.51.100.1 5000 198.51.100.2 22", all, "198.51.100.2"}, {"127.0.0.1 5000 127.0.0.1 22", all, "192.0.2.7"},
	} {
		if got := bestAddress(c.ssh, c.addresses); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
