package motion

import (
	"strings"

	"tted/buffer"
)

const brackets = "()[]{}"

// Bracket finds the bracket at a caret, or else just before it, and its partner
// within reach. Brackets count only if they are as quoted as the first.
func Bracket(doc *buffer.Buffer, caret, reach buffer.Offset, quoted func(buffer.Offset) bool) (at, partner buffer.Offset, ok bool) {
	r := reader{doc: doc}
	kind := strings.IndexRune(brackets, r.at(caret))
	at = caret
	if kind < 0 {
		at--
		kind = strings.IndexRune(brackets, r.at(at))
		if kind < 0 {
			return 0, 0, false
		}
	}
	same, other, way := rune(brackets[kind]), rune(brackets[kind^1]), buffer.Offset(1-2*(kind&1))
	depth, inQuotes := 0, quoted(at)
	for partner = at; (partner-at)*way < reach && r.at(partner) != edge; partner += way {
		if char := r.at(partner); char == same && quoted(partner) == inQuotes {
			depth++
		} else if char == other && quoted(partner) == inQuotes {
			depth--
			if depth == 0 {
				return at, partner, true
			}
		}
	}
	return 0, 0, false
}
