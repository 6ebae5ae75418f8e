package mirror

import (
	"strings"

	"tted/buffer"
)

// Neovim keeps a text's final line break apart from its lines, as the option 'eol'. Its
// plug-in turns that off, in whichever buffer is in front, for any range that covers the
// break. It leaves it on for an insert after the break, even of half a line. So our edits
// keep clear of that break while it stays. When it goes, the plug-in may go on counting
// it: that is the phantom, which the editor's edits may then name.

// spareEnding rewords changes, which must not touch, to the same effect. It reports
// whether they take the final break away. The editor may not have the text in front.
func spareEnding(text *buffer.Buffer, changes []buffer.Change, inFront bool) (_ []buffer.Change, phantom bool) {
	last, end := &changes[len(changes)-1], text.Len()
	if last.To < end || !breakBefore(text, end) {
		return changes, false
	}
	rest, stays := strings.CutSuffix(last.Text, "\n")
	switch {
	case last.From == end && (stays || !inFront):
		return changes, !stays
	case last.From == end:
		last.From, last.Text = end-1, "\n"+last.Text
	case stays:
		last.To, last.Text = end-1, rest
	case last.Text == "" && breakBefore(text, last.From):
		last.From, last.To, stays = last.From-1, end-1, true
	}
	return joined(changes), !stays
}

func breakBefore(text *buffer.Buffer, at buffer.Offset) bool {
	return at > 0 && strings.HasPrefix(text.Slice(at-1, at), "\n")
}

// withoutPhantom rewords changes, which must not touch, of which the last reaches past
// a break that the text does not have.
func withoutPhantom(text *buffer.Buffer, changes []buffer.Change) []buffer.Change {
	last, end := &changes[len(changes)-1], text.Len()
	switch {
	case last.From > end:
		last.From, last.Text = end, "\n"+last.Text
	case last.Text == "" && breakBefore(text, last.From):
		last.From--
	}
	last.To, last.Text = end, strings.TrimSuffix(last.Text, "\n")
	return joined(changes)
}
