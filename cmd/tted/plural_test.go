package main

import "testing"

func TestPlural(t *testing.T) {
	for n, want := range []string{"0 files", "1 file", "2 files"} {
		if got := plural(n, "file"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
