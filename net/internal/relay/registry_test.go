package relay

import (
	"errors"
	"net/netip"
	"slices"
	"testing"

	"tted/internal/testkit"
)

func TestAddressesShareAHostsPlaces(t *testing.T) {
	r := newRegistry(limits{hosts: 1, hostsPerKey: 1, hostsPerAddress: 1, places: 4, placesPerAddress: 3})
	at := address{nameOf(newKey().PublicKey()), 1}
	testkit.Must(r.addHost(&host{address: at, peer: &peer{conn: &conn{}}}))
	var evicted []int
	for i, step := range []struct {
		from string
		want error
	}{
		{"[2001:db8::1]:1", nil},
		{"[2001:db8::2]:1", nil},
		{"[2001:db8::3]:1", nil},
		{"[2001:db8::4]:1", errAddressFull},
		{"192.0.2.1:1", nil},
		{"192.0.2.1:2", nil},
		{"192.0.2.1:3", errHostFull},
		{"[2001:db8::5]:1", errHostFull},
	} {
		guest := &conn{from: netip.MustParseAddrPort(step.from)}
		if _, err := r.takePlace(at, guest.source(), func() { evicted = append(evicted, i) }); !errors.Is(err, step.want) {
			t.Errorf("%s: got %v, want %v", step.from, err, step.want)
		}
	}
	if !slices.Equal(evicted, []int{2}) {
		t.Errorf("evicted %v", evicted)
	}
}
