package main

import "testing"

func TestGarbagePercent(t *testing.T) {
	const mib = 1 << 20
	for _, c := range []struct {
		name               string
		live, withPointers uint64
		want               int
	}{
		{"a large text", 100 * mib, 2 * mib, 8},
		{"a huge one", 1000 * mib, 20 * mib, 5},
		{"a million edits in it", 200 * mib, 60 * mib, 30},
		{"once it is deleted", 4 * mib, 2 * mib, 100},
		{"before any collection", 0, 0, 100},
	} {
		if got := garbagePercent(c.live, c.withPointers); got != c.want {
			t.Errorf("%s: %d%%, want %d%%", c.name, got, c.want)
		}
	}
}
