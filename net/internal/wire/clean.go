package wire

import (
	"strings"
	"unicode"
)

// Limits, in characters, on what a peer may have shown.
const (
	MaxName = 24
	MaxText = 500
)

// Clean makes a peer's text safe to print on one line, and cuts it to a limit.
func Clean(text string, limit int) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsSpace(r) {
			r = ' '
		}
		if !unicode.IsGraphic(r) {
			continue
		}
		if limit--; limit < 0 {
			break
		}
		out.WriteRune(r)
	}
	return strings.TrimSpace(out.String())
}
