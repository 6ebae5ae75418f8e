package main

import (
	"os"
	"testing"

	"tted/internal/text/place"
)

func TestAnArgumentMeansTheFileThatExists(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.go", "run-10:42:07", "ma\u0308rz.md"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for arg, want := range map[string]place.Place{
		"run-10:42:07": {Path: "run-10:42:07"}, "run-10:42:07:3": {Path: "run-10:42:07", Line: 3},
		"a.go(7,2)": {Path: "a.go", Line: 7, Column: 2}, "a.go:7:2: message": {Path: "a.go", Line: 7, Column: 2},
		"new.go:7": {Path: "new.go", Line: 7}, "new.go#L7": {Path: "new.go#L7"}, "m\u00e4rz.md:2": {Path: "ma\u0308rz.md", Line: 2},
	} {
		if got := placeOf(arg); got != want {
			t.Errorf("%+q is %+v, want %+v", arg, got, want)
		}
	}
}
