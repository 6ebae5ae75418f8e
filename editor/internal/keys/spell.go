package keys

import (
	"cmp"
	"unicode"

	tea "charm.land/bubbletea/v2"
)

// pairs maps each character of one string to the one at its place in another.
func pairs(from, to string) map[rune]rune {
	table, targets := map[rune]rune{}, []rune(to)
	for i, r := range []rune(from) {
		table[r] = targets[i]
	}
	return table
}

const usPlain, usShifted = "`1234567890-=[]\\;',./", `~!@#$%^&*()_+{}|:"<>?`

var (
	withShift, withoutShift = pairs(usPlain, usShifted), pairs(usShifted, usPlain)

	// usKeys gives the US key under a letter, for terminals that do not say. It
	// has the standard Russian, Ukrainian and Belarusian, Greek and Hebrew layouts.
	usKeys = pairs(
		"ёйцукенгшщзхъфывапролджэячсмитьбю"+"іїєў"+"ςερτυθιοπασδφγηξκλζχψωβνμ"+"קראטוןםפשדגכעיחלךףזסבהנמצתץ",
		"`qwertyuiop[]asdfghjkl;'zxcvbnm,."+"s]'o"+"wertyuiopasdfghjklzxcvbnm"+"ertyuiopasdfghjkl;zxcvbnm,.")
)

var keypad = map[rune]rune{
	tea.KeyKpEnter: tea.KeyEnter, tea.KeyKpInsert: tea.KeyInsert, tea.KeyKpDelete: tea.KeyDelete,
	tea.KeyKpUp: tea.KeyUp, tea.KeyKpDown: tea.KeyDown, tea.KeyKpLeft: tea.KeyLeft, tea.KeyKpRight: tea.KeyRight,
	tea.KeyKpHome: tea.KeyHome, tea.KeyKpEnd: tea.KeyEnd, tea.KeyKpPgUp: tea.KeyPgUp, tea.KeyKpPgDown: tea.KeyPgDown,
	tea.KeyKpEqual: '=', tea.KeyKpMultiply: '*', tea.KeyKpPlus: '+', tea.KeyKpMinus: '-', tea.KeyKpDivide: '/',
	tea.KeyKpDecimal: '.', tea.KeyKpComma: ',', tea.KeyKpSep: ',',
	tea.KeyKp0: '0', tea.KeyKp1: '1', tea.KeyKp2: '2', tea.KeyKp3: '3', tea.KeyKp4: '4',
	tea.KeyKp5: '5', tea.KeyKp6: '6', tea.KeyKp7: '7', tea.KeyKp8: '8', tea.KeyKp9: '9',
}

// commanding is the modifiers with which a key types nothing.
const commanding = tea.ModCtrl | tea.ModAlt | tea.ModSuper | tea.ModMeta | tea.ModHyper

// plain returns a key without the locks, and one of the keypad as its twin.
func plain(key tea.KeyPressMsg) tea.KeyPressMsg {
	key.Mod &= commanding | tea.ModShift
	if key.Mod&tea.ModMeta != 0 { // On arrows and F keys, the decoder reports kitty's Super as Meta.
		key.Mod = key.Mod&^tea.ModMeta | tea.ModSuper
	}
	if twin, ok := keypad[key.Code]; ok {
		key.Code, key.BaseCode = twin, 0
		if unicode.IsPrint(twin) {
			key.ShiftedCode, key.Text = twin, cmp.Or(key.Text, string(twin))
		}
	}
	return key
}

// usKey returns the key at the same place on a US keyboard, or 0. Latin letters
// go by their labels, so that on Dvorak a free key does not do its neighbour's job.
func usKey(key tea.KeyPressMsg) rune {
	if key.Code <= unicode.MaxASCII && (unicode.IsLetter(key.Code) || unicode.IsLetter(key.BaseCode)) {
		return 0
	}
	return cmp.Or(key.BaseCode, usKeys[unicode.ToLower(key.Code)])
}

// spellings returns the names that a key may be bound by, the closest first.
// Terminals differ in whether they report "alt+shift+," or "alt+<".
func spellings(key tea.KeyPressMsg) (names []string) {
	if key.Code == ' ' || !unicode.IsPrint(key.Code) {
		return []string{key.Keystroke()}
	}
	add := func(mod tea.KeyMod, code rune) {
		if code != 0 {
			names = append(names, tea.Key{Mod: mod, Code: code}.Keystroke())
		}
	}
	own, us, unshifted := unicode.ToLower(key.Code), usKey(key), key.Mod&^tea.ModShift
	add(key.Mod, own)
	if key.Mod == unshifted {
		add(key.Mod|tea.ModShift, withoutShift[own])
		add(key.Mod, us)
		return names
	}
	if !unicode.IsLetter(own) {
		symbol := cmp.Or(key.ShiftedCode, withShift[own], own)
		add(unshifted, symbol)
		add(key.Mod, withoutShift[symbol])
	}
	add(key.Mod, us)
	add(unshifted, withShift[us])
	if unicode.IsLetter(own) { // Most terminals send the same for Shift and for Caps Lock.
		add(unshifted, own)
		add(unshifted, us)
	}
	return names
}
