package server

import (
	"testing"

	"go.lsp.dev/uri"
)

func TestEverySpellingOfAWindowsURIGivesTheHostsPath(t *testing.T) {
	const path = `C:\a b\main.go`
	for _, u := range []uri.URI{uri.FileFor(uri.PlatformWindows, path), "file:///C:/a%20b/main.go", "file:///c:/a%20b/main.go", "file:///c%3A/a%20b/main.go"} {
		if got := pathOn(uri.PlatformWindows, u); got != path {
			t.Errorf("%s gives %s", u, got)
		}
	}
}
