package relay

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
)

// Guests read these errors, so each says what to do.
var (
	errNotAName    = errors.New("this relay forwards only to tted hosts; use the host's invite exactly as it was given")
	errAway        = errors.New("the host is not connected to this relay; ask them to start tted --serve with --via, or for their current invite")
	errNoAnswer    = errors.New("the host does not answer the relay; try again when their network is back")
	errNotServing  = errors.New("the host's tted did not take the connection; ask them to check that it runs, and try again")
	errHostFull    = errors.New("the host has as many guests as this relay allows; try again when one has left")
	errAddressFull = errors.New("your address has as many connections as this relay allows; close one, and try again")
	errRelayFull   = errors.New("this relay is full; try again later, or ask the host to use another")
)

var (
	errHeld     = errors.New("a host that still answers has that address")
	errTooMany  = errors.New("the key or the address has as many hosts as are allowed")
	errHostsMax = errors.New("the relay has as many hosts as are allowed")
)

// address is where guests find a host.
type address struct {
	name string
	port uint32
}

// host is one remote forward.
type host struct {
	address address
	bind    string // This is the host name in the request, by which its ssh knows the forward.
	peer    *peer

	// registry.mu guards these.
	places  []*place // The oldest is first.
	sources counts[netip.Prefix]
}

// place is one guest's channel to a host.
type place struct {
	host   *host
	source netip.Prefix
	evict  func()
}

// counts holds no entry for a count of zero.
type counts[K comparable] map[K]int

func (c counts[K]) remove(key K) {
	c[key]--
	if c[key] == 0 {
		delete(c, key)
	}
}

// registry knows the hosts and counts the guests. It does no I/O.
type registry struct {
	limits limits

	mu           sync.Mutex
	hosts        map[address]*host
	hostNames    counts[string]
	hostSources  counts[netip.Prefix]
	guests       int
	guestSources counts[netip.Prefix]
}

func newRegistry(l limits) *registry {
	return &registry{
		limits:       l,
		hosts:        map[address]*host{},
		hostNames:    counts[string]{},
		hostSources:  counts[netip.Prefix]{},
		guestSources: counts[netip.Prefix]{},
	}
}

// addHost registers a host. With errHeld, it returns the host that has the address.
func (r *registry) addHost(h *host) (holder *host, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	source := h.peer.conn.source()
	switch {
	case r.hosts[h.address] != nil:
		return r.hosts[h.address], errHeld
	case r.hostNames[h.address.name] >= r.limits.hostsPerKey, r.hostSources[source] >= r.limits.hostsPerAddress:
		return nil, errTooMany
	case len(r.hosts) >= r.limits.hosts:
		return nil, errHostsMax
	}
	h.sources = counts[netip.Prefix]{}
	r.hosts[h.address] = h
	r.hostNames[h.address.name]++
	r.hostSources[source]++
	return nil, nil
}

// removeHost does nothing if the host has been replaced.
func (r *registry) removeHost(h *host) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.hosts[h.address] != h {
		return
	}
	delete(r.hosts, h.address)
	r.hostNames.remove(h.address.name)
	r.hostSources.remove(h.peer.conn.source())
}

func (r *registry) addGuest(source netip.Prefix) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.guestSources[source] >= r.limits.guestsPerAddress:
		return errAddressFull
	case r.guests >= r.limits.guests:
		return errRelayFull
	}
	r.guests++
	r.guestSources[source]++
	return nil
}

func (r *registry) removeGuest(source netip.Prefix) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.guests--
	r.guestSources.remove(source)
}

// takePlace finds a place at a host. If the host is full, the address that has the most
// places loses its newest, so that a few addresses cannot keep everyone else out.
func (r *registry) takePlace(at address, source netip.Prefix, evict func()) (*place, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	h := r.hosts[at]
	switch {
	case !namePattern.MatchString(at.name):
		return nil, errNotAName
	case h == nil:
		return nil, errAway
	case h.sources[source] >= r.limits.placesPerAddress:
		return nil, errAddressFull
	}
	if len(h.places) >= r.limits.places {
		victim := h.newestOfLargestSource()
		if h.sources[victim.source] <= h.sources[source]+1 {
			return nil, errHostFull
		}
		h.remove(victim)
		victim.evict()
	}
	p := &place{host: h, source: source, evict: evict}
	h.places = append(h.places, p)
	h.sources[source]++
	return p, nil
}

// releasePlace may be called more than once.
func (r *registry) releasePlace(p *place) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p.host.remove(p)
}

func (h *host) remove(p *place) {
	if i := slices.Index(h.places, p); i >= 0 {
		h.places = slices.Delete(h.places, i, i+1)
		h.sources.remove(p.source)
	}
}

func (h *host) newestOfLargestSource() *place {
	found := h.places[0]
	for _, p := range h.places {
		if h.sources[p.source] >= h.sources[found.source] {
			found = p
		}
	}
	return found
}
