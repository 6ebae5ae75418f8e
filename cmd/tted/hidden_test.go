package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestHiddenPrintsEachPathWithItsReason(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{".ttedignore": "*.log\n", "a.log": "", "shared.txt": "", ".env": ""} {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	var out strings.Builder
	testkit.Check(printHidden(&out, dir))
	if want := ".env\ta secret: *.env\na.log\t.ttedignore:1: *.log\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestOddNamesAreQuoted(t *testing.T) {
	for name, want := range map[string]string{"é a": "é a", "a\x1b[2J": `"a\x1b[2J"`, "a\tb\n": `"a\tb\n"`, "\xe9": `"\xe9"`} {
		if got := quoteIfOdd(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestHiddenTakesOneFolder(t *testing.T) {
	for _, args := range []string{"", "main.go", ". .", "--serve .", "--join localhost"} {
		if _, err := parseCall(strings.Fields("--hidden " + args)); err == nil || !strings.Contains(err.Error(), "--hidden") {
			t.Errorf("%q gave %v", args, err)
		}
	}
}
