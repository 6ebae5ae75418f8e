package identity

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"tted/internal/disk/home"
)

// knownHeader starts the file of known hosts. Each later line has a host's address and its
// fingerprint.
const knownHeader = "# tted known hosts 1\n"

// KnownHosts is the path of the file that pins each host's key.
type KnownHosts string

func (k KnownHosts) lines() ([]string, error) {
	data, err := os.ReadFile(string(k))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; check its permissions", err)
	}
	if text := string(data); strings.HasPrefix(text, "# tted known hosts ") && !strings.HasPrefix(text, knownHeader) {
		return nil, fmt.Errorf("%s is in a newer format; upgrade tted", string(k))
	}
	return strings.FieldsFunc(strings.TrimPrefix(string(data), knownHeader), func(r rune) bool { return r == '\n' }), nil
}

func lineFor(place string) func(string) bool {
	return func(line string) bool { return strings.HasPrefix(line, place+" ") }
}

// Check fails if a different key is pinned for a host's address.
func (k KnownHosts) Check(place string, key Digest) error {
	lines, err := k.lines()
	if i := slices.IndexFunc(lines, lineFor(place)); i >= 0 && strings.TrimSpace(lines[i][len(place):]) != key.String() {
		return fmt.Errorf("the host key of %s has changed to %s; if the host confirms that, join with its invite or delete its line in %s", place, key, string(k))
	}
	return err
}

// Pin records the key for a host's address.
func (k KnownHosts) Pin(place string, key Digest) error {
	line := place + " " + key.String()
	if lines, err := k.lines(); err != nil || slices.Contains(lines, line) {
		return err
	}
	return home.WithLock(string(k), func() error {
		lines, err := k.lines()
		if err != nil {
			return err
		}
		lines = append(slices.DeleteFunc(lines, lineFor(place)), line)
		return home.WriteFile(string(k), []byte(knownHeader+strings.Join(lines, "\n")+"\n"))
	})
}
