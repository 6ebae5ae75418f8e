package locate

import (
	"sort"
	"unicode"
)

// Class is a kind of character. A word is a run of one class other than Blank.
type Class int

// These are the classes. Keyword and all that follow it are word characters.
const (
	Blank Class = iota
	Punctuation
	Keyword
	emoji
	braille
	hiragana
	katakana
	ideograph
	hangul
)

// ClassOf returns a character's class under Neovim's default 'iskeyword'.
func ClassOf(r rune) Class {
	switch {
	case r == ' ' || r == '\t' || r == '\n' || r == 0xA0:
		return Blank
	case r >= 'a' && r <= 'z', r >= 'A' && r <= 'Z', r >= '0' && r <= '9', r == '_', r == 'µ', r >= 0xC0 && r <= 0xFF:
		return Keyword
	case r <= 0xFF || punctuationRanges.contain(r):
		return Punctuation
	case blankRanges.contain(r):
		return Blank
	case emojiRanges.contain(r):
		return emoji
	case ideographRanges.contain(r):
		return ideograph
	case r >= 0x2800 && r <= 0x28FF:
		return braille
	case r >= 0x3040 && r <= 0x309F:
		return hiragana
	case r >= 0x30A0 && r <= 0x30FF:
		return katakana
	case r >= 0xAC00 && r <= 0xD7A3:
		return hangul
	}
	return Keyword
}

// IsCombining reports whether a code point is part of the character before it.
func IsCombining(r rune) bool { return r >= 0x300 && unicode.IsMark(r) }

func isSpaceOrTab(r rune) bool { return r == ' ' || r == '\t' }

// runeRanges is a sorted list of ranges that include both their ends.
type runeRanges []struct{ first, last rune }

func (ranges runeRanges) contain(r rune) bool {
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].last >= r })
	return i < len(ranges) && ranges[i].first <= r
}
