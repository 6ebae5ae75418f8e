package edits

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/ttf"
)

// maxWord is how far, in characters, a word is compared on each side of a change.
const maxWord = 256

// carry moves changes from the text that they were planned on to the live one. It leaves out each
// whose text someone has changed. With wholeWords, it also leaves out one that is part of a changed word.
func carry(base, live *buffer.Buffer, changes []buffer.Change, wholeWords bool) (carried []buffer.Change) {
	var theirs []buffer.Change
	if !base.SameText(live) {
		theirs = merge.Changes(base, live)
	}
	checkWords := wholeWords && len(theirs) > 0
	var grew buffer.Offset
	for _, c := range changes {
		for len(theirs) > 0 && comesFirst(theirs[0], c) {
			grew += growth(theirs[0])
			theirs = theirs[1:]
		}
		now := buffer.Change{From: c.From + grew, To: c.To + grew, Text: c.Text}
		overlaps := len(theirs) > 0 && theirs[0].From < c.To
		if overlaps || checkWords && !sameWords(base, live, c, now) {
			continue
		}
		carried = append(carried, now)
	}
	return carried
}

func growth(c buffer.Change) buffer.Offset { return buffer.Offset(ttf.Count(c.Text)) - (c.To - c.From) }

// comesFirst reports whether someone's change lies wholly before one of ours. Of two inserts
// at one place, ours is first only if it ends a line, so that theirs stays on its own line.
func comesFirst(theirs, ours buffer.Change) bool {
	if theirs.From == ours.To && ours.From == ours.To && theirs.From == theirs.To {
		return !strings.HasSuffix(ttf.Plain(ours.Text), "\n")
	}
	return theirs.To <= ours.From
}

// sameWords reports whether the words that a change is part of go on as they did, on both sides of it.
func sameWords(base, live *buffer.Buffer, was, now buffer.Change) bool {
	old := base.Slice(was.From, was.To)
	wholeLines := old == "" && strings.HasSuffix(ttf.Plain(was.Text), "\n")
	if (startsWord(old) || startsWord(was.Text)) && !wholeLines && wordBefore(base, was.From) != wordBefore(live, now.From) {
		return false
	}
	return !endsWord(old) && !endsWord(was.Text) || wordAfter(base, was.To) == wordAfter(live, now.To)
}

func inWord(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) }

func startsWord(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return inWord(r)
}

func endsWord(text string) bool {
	r, _ := utf8.DecodeLastRuneInString(text)
	return inWord(r)
}

func wordBefore(text *buffer.Buffer, at buffer.Offset) string {
	near := text.Slice(max(at-maxWord, 0), at)
	return near[len(strings.TrimRightFunc(near, inWord)):]
}

func wordAfter(text *buffer.Buffer, at buffer.Offset) string {
	near := text.Slice(at, at+maxWord)
	return near[:len(near)-len(strings.TrimLeftFunc(near, inWord))]
}

// joined returns changes without those that change nothing, and with those that touch made one.
func joined(base *buffer.Buffer, changes []buffer.Change) (all []buffer.Change) {
	for len(changes) > 0 {
		var text strings.Builder
		c := buffer.Change{From: changes[0].From, To: changes[0].From}
		for len(changes) > 0 && changes[0].From == c.To {
			text.WriteString(changes[0].Text)
			c.To, changes = changes[0].To, changes[1:]
		}
		c.Text = text.String()
		all = append(all, c)
	}
	return slices.DeleteFunc(all, func(c buffer.Change) bool { return growth(c) == 0 && base.Slice(c.From, c.To) == c.Text })
}

// planOp is Buffer.Plan, but puts new text before the text that it replaces. A caret just
// after a replaced word, and keys that are on their way from there, then stay after it.
func planOp(text *buffer.Buffer, site ttf.Site, changes []buffer.Change) ttf.Op {
	var inserts ttf.Builder
	deletes := make([]buffer.Change, len(changes))
	for i, c := range changes {
		c = withoutLastBreak(text, c)
		at := text.ToModel(c.From)
		if c.From < c.To {
			at = text.ToModel(c.From+1) - 1
		}
		inserts.Add(ttf.Run{At: at, Len: ttf.Count(c.Text), Text: c.Text, New: true})
		deletes[i] = buffer.Change{From: c.From, To: c.To}
	}
	return ttf.Compose(text.Plan(site, deletes...), inserts.Op(site))
}

// withoutLastBreak leaves out a line break that ends both the old text of a change and the new.
// A caret in a replaced line would otherwise land on the next one.
func withoutLastBreak(text *buffer.Buffer, c buffer.Change) buffer.Change {
	rest, endsLine := strings.CutSuffix(c.Text, "\n")
	if !endsLine || rest == "" || c.To-c.From < 2 || text.Slice(c.To-1, c.To) != "\n" {
		return c
	}
	return buffer.Change{From: c.From, To: c.To - 1, Text: rest}
}
