// Package safe owns making untrusted text fit to print.
package safe

import (
	"strings"
	"unicode"
)

// Line returns text as one line with no control characters, cut to a limit.
func Line(text string, limit int) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsSpace(r) {
			r = ' '
		}
		if !unicode.IsGraphic(r) {
			continue
		}
		limit--
		if limit < 0 {
			break
		}
		out.WriteRune(r)
	}
	return strings.TrimSpace(out.String())
}
