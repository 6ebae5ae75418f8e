package main

import "testing"

func TestGarbagePercent(t *testing.T) {
	const mib = 1 << 20
	for _, c := range []struct {
		name               string
		live, withPointers uint64
		busy, quiet        int
	}{
		{"a large text", 100 * mib, 2 * mib, 16, 2},
		{"a huge one", 1000 * mib, 20 * mib, 2, 2},
		{"a million edits in it", 200 * mib, 60 * mib, 30, 7},
		{"once it is deleted", 4 * mib, 2 * mib, 100, 50},
		{"before any collection", 0, 0, 100, 100},
	} {
		busy, quiet := garbagePercent(c.live, c.withPointers, true), garbagePercent(c.live, c.withPointers, false)
		if busy != c.busy || quiet != c.quiet {
			t.Errorf("%s: %d%% and %d%%, want %d%% and %d%%", c.name, busy, quiet, c.busy, c.quiet)
		}
	}
}
