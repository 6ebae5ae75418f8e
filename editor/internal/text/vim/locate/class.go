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

const zeroWidthJoiner = 0x200D

// joiningRanges holds Hangul's vowels and finals, the joiners, the letters of flags, skin tones and tags.
var joiningRanges = runeRanges{{0x1160, 0x11FF}, {0x200C, 0x200D}, {0xD7B0, 0xD7FF}, {0x1F1E6, 0x1F1FF}, {0x1F3FB, 0x1F3FF}, {0xE0020, 0xE007F}}

// mayJoin reports whether a code point that is not a mark can continue a grapheme.
func mayJoin(r rune) bool { return joiningRanges.contain(r) }

func isSpaceOrTab(r rune) bool { return r == ' ' || r == '\t' }

// runeRanges is a sorted list of ranges that include both their ends.
type runeRanges []struct{ first, last rune }

func (ranges runeRanges) contain(r rune) bool {
	i := sort.Search(len(ranges), func(i int) bool { return ranges[i].last >= r })
	return i < len(ranges) && ranges[i].first <= r
}

// These tables record how Neovim 0.7 classes the characters above Latin-1. It
// takes most emoji for punctuation.
var (
	blankRanges = runeRanges{
		{0x1680, 0x1680}, {0x2000, 0x200B}, {0x2028, 0x2029}, {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000},
	}
	punctuationRanges = runeRanges{
		{0x37E, 0x37E}, {0x387, 0x387}, {0x55A, 0x55F}, {0x589, 0x589}, {0x5BE, 0x5BE}, {0x5C0, 0x5C0},
		{0x5C3, 0x5C3}, {0x5F3, 0x5F4}, {0x60C, 0x60C}, {0x61B, 0x61B}, {0x61F, 0x61F}, {0x66A, 0x66D},
		{0x6D4, 0x6D4}, {0x700, 0x70D}, {0x964, 0x965}, {0x970, 0x970}, {0xDF4, 0xDF4}, {0xE4F, 0xE4F},
		{0xE5A, 0xE5B}, {0xF04, 0xF12}, {0xF3A, 0xF3D}, {0xF85, 0xF85}, {0x104A, 0x104F}, {0x10FB, 0x10FB},
		{0x1361, 0x1368}, {0x166D, 0x166E}, {0x169B, 0x169C}, {0x16EB, 0x16ED}, {0x1735, 0x1736}, {0x17D4, 0x17DC},
		{0x1800, 0x180A}, {0x200C, 0x2027}, {0x202A, 0x202E}, {0x2030, 0x205E}, {0x2060, 0x27FF}, {0x2900, 0x2998},
		{0x29D8, 0x29DB}, {0x29FC, 0x29FD}, {0x2E00, 0x2E7F}, {0x3001, 0x3020}, {0x3030, 0x3030}, {0x303D, 0x303D},
		{0xFD3E, 0xFD3F}, {0xFE30, 0xFE6B}, {0xFF00, 0xFF0F}, {0xFF1A, 0xFF20}, {0xFF3B, 0xFF40}, {0xFF5B, 0xFF65},
		{0x1D000, 0x1D24F}, {0x1D400, 0x1D7FF}, {0x1F000, 0x1F9FF},
	}
	emojiRanges = runeRanges{
		{0x2B05, 0x2B07}, {0x2B1B, 0x2B1C}, {0x2B50, 0x2B50}, {0x2B55, 0x2B55}, {0x3297, 0x3297}, {0x3299, 0x3299},
		{0x1FA70, 0x1FA74}, {0x1FA78, 0x1FA7A}, {0x1FA80, 0x1FA86}, {0x1FA90, 0x1FAA8}, {0x1FAB0, 0x1FAB6}, {0x1FAC0, 0x1FAC2},
		{0x1FAD0, 0x1FAD6},
	}
	ideographRanges = runeRanges{
		{0x3300, 0x9FFF}, {0xF900, 0xFAFF}, {0x20000, 0x2A6DF}, {0x2A700, 0x2B81F}, {0x2F800, 0x2FA1F},
	}
)
