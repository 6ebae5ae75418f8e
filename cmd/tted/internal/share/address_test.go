package share

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
)

func at(name, ip string) namedAddress { return namedAddress{name, netip.MustParseAddr(ip)} }

func TestInviteAddressIsOneThatOthersCanReach(t *testing.T) {
	all := []namedAddress{at("lo", "127.0.0.1"), at("docker0", "172.17.0.1"), at("eth0", "fe80::1"), at("eth0", "2001:db8::1"), at("eth0", "192.0.2.7")}
	for _, c := range []struct {
		ssh       string
		addresses []namedAddress
		want      string
	}{
		{"", all, "192.0.2.7"}, {"", all[:4], "2001:db8::1"}, {"", all[:3], "localhost"},
		{"198.51.100.1 5000 198.51.100.2 22", all, "198.51.100.2"}, {"127.0.0.1 5000 127.0.0.1 22", all, "192.0.2.7"},
	} {
		if got := bestAddress(c.ssh, c.addresses).host(); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestEachUsefulAddressIsOfferedWithItsReach(t *testing.T) {
	all := []namedAddress{
		at("lo", "127.0.0.1"), at("eth0", "2001:db8::1"), at("eth0", "2001:db8::2"), at("eth0", "fd00::1"), at("eth0", "fe80::1"),
		at("eth0", "192.168.1.5"), at("docker0", "172.17.0.1"), at("wg0", "10.8.0.2"), at("Ethernet 2", "100.101.1.2"), at("eth1", "169.254.3.4"),
	}
	var got []string
	for _, a := range usefulAddresses(all) {
		got = append(got, a.host()+" "+a.reach())
	}
	want := []string{
		"192.168.1.5 this network (eth0)", "10.8.0.2 this VPN (wg0)", "100.101.1.2 this VPN (Ethernet 2)",
		"2001:db8::1 the internet (eth0)", "fd00::1 this network (eth0)",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSummarySaysWhereInvitesWork(t *testing.T) {
	for a, want := range map[namedAddress]string{
		{}: "only on this machine", at("lo", "::1"): "only on this machine", at("eth0", "10.0.0.2"): "only on this network",
		at("tailscale0", "100.64.0.1"): "only on this VPN", at("eth0", "192.0.2.7"): "from anywhere", at("eth0", "2001:db8::1"): "with IPv6",
	} {
		if got := a.summary(); !strings.Contains(got, want) {
			t.Errorf("%v: %q lacks %q", a, got, want)
		}
	}
}

func TestOnlyAHostAndPortCanBeAdvertised(t *testing.T) {
	for address, good := range map[string]bool{
		"example.com:7337": true, "[2001:db8::1]:1": true, "192.0.2.7:65535": true,
		"example.com": false, ":7337": false, "a:0": false, "a:65536": false, "0.0.0.0:7337": false, "2001:db8::1": false,
		"a:1/token": false, "ssh://a:1": false, "a;b:1": false, "a b:1": false, "\x1b[m:1": false, "a:": false,
	} {
		if err := CheckAdvertised(address); (err == nil) != good {
			t.Errorf("%q: %v", address, err)
		}
	}
}
