// Package trailer owns git's Co-authored-by lines: which addresses are allowed, how a line
// is written, and where it goes in a commit message.
package trailer

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	key        = "Co-authored-by"
	maxAddress = 254 // This is the most bytes that mail allows.
	maxName    = 100 // A name is cut after this many characters.
)

// unsafe reports whether a character could end a line, hide text, or pass for an address's bracket.
func unsafe(r rune) bool {
	return r == '<' || r == '>' || r == utf8.RuneError || !unicode.IsGraphic(r)
}

// CheckAddress returns why an address cannot stand in a trailer. An empty one means none, and is allowed.
func CheckAddress(address string) error {
	local, domain, _ := strings.Cut(address, "@")
	switch {
	case address == "":
		return nil
	case len(address) > maxAddress:
		return fmt.Errorf("an email address has %d bytes at most", maxAddress)
	case strings.ContainsFunc(address, unsafe), strings.ContainsFunc(address, unicode.IsSpace):
		return errors.New("an email address cannot hold spaces, line breaks, control characters, < or >")
	case local == "" || domain == "" || strings.Contains(domain, "@"):
		return errors.New("an email address has one @, as in ann@example.com")
	}
	return nil
}

// Line returns one person's trailer, with no line break. It reports false if they have no valid
// address. Characters that are unsafe in a name become spaces.
func Line(name, address string) (string, bool) {
	if address == "" || CheckAddress(address) != nil {
		return "", false
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return unsafe(r) || unicode.IsSpace(r) })
	if len(words) == 0 {
		local, _, _ := strings.Cut(address, "@")
		words = []string{local}
	}
	return fmt.Sprintf("%s: %.*s <%s>", key, maxName, strings.Join(words, " "), address), true
}
