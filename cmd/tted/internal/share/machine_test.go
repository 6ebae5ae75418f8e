package share

import (
	"testing"

	"tted/internal/disk/home"
	"tted/internal/openssh"
)

func TestAnAliasIsResolvedForGuests(t *testing.T) {
	for _, c := range []struct {
		config, want string
		proxied      bool
	}{
		{"host work\nuser ada\nhostname vps.example.com\nport 22\n", "ada@vps.example.com", false},
		{"user ada\r\nhostname 2001:db8::1\r\nport 2200\r\nproxyjump gate\r\n", "ada@[2001:db8::1]:2200", true},
		{"user Ada Lovelace\nhostname $(id)\nport 22\nproxycommand none\n", "work", false},
		{"", "work", false},
	} {
		if got := parseConfig(c.config, openssh.Machine{Host: "work"}); got.String() != c.want || got.proxied != c.proxied {
			t.Errorf("%q: got %s, proxied %v", c.config, got, got.proxied)
		}
	}
}

func TestLastMachineVersion1Fixture(t *testing.T) {
	if got := loadLastVia(home.Dirs{StateDir: "testdata/v1"}); got != "ssh://me@vps:2200" {
		t.Errorf("got %q", got)
	}
}
