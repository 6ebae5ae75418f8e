package xterm

import (
	"fmt"

	uv "github.com/charmbracelet/ultraviolet"
)

// cursorKeys has the last byte of each key that application cursor mode changes.
var cursorKeys = map[rune]byte{
	uv.KeyUp: 'A', uv.KeyDown: 'B', uv.KeyRight: 'C', uv.KeyLeft: 'D', uv.KeyBegin: 'E', uv.KeyEnd: 'F', uv.KeyHome: 'H',
}

// keypadKeys has what each key of the keypad sends in numeric mode. In application mode it sends
// SS3 and the character 0x40 after that one.
var keypadKeys = map[rune]byte{
	uv.KeyKp0: '0', uv.KeyKp1: '1', uv.KeyKp2: '2', uv.KeyKp3: '3', uv.KeyKp4: '4', uv.KeyKp5: '5', uv.KeyKp6: '6', uv.KeyKp7: '7',
	uv.KeyKp8: '8', uv.KeyKp9: '9', uv.KeyKpEnter: '\r', uv.KeyKpMultiply: '*', uv.KeyKpPlus: '+', uv.KeyKpComma: ',',
	uv.KeyKpMinus: '-', uv.KeyKpDecimal: '.', uv.KeyKpDivide: '/',
}

// Press sends the program a key.
func (t *Terminal) Press(key uv.KeyPressEvent) {
	key.Mod &= uv.ModShift | uv.ModAlt | uv.ModCtrl
	if key.Code >= uv.KeyF13 && key.Code <= uv.KeyF63 { // Terminfo numbers F1 to F12 with modifiers so.
		n := key.Code - uv.KeyF13
		key.Code = uv.KeyF1 + n%12
		key.Mod |= [...]uv.KeyMod{uv.ModShift, uv.ModCtrl, uv.ModCtrl | uv.ModShift, uv.ModAlt, uv.ModAlt | uv.ModShift}[n/12]
	}
	final, isCursor := cursorKeys[key.Code]
	character, isKeypad := keypadKeys[key.Code]
	switch {
	case isCursor && key.Mod != 0:
		t.SendText(fmt.Sprintf("\x1b[1;%d%c", key.Mod+1, final))
	case isCursor && t.cursorKeys:
		t.SendText("\x1bO" + string(final))
	case isCursor:
		t.SendText("\x1b[" + string(final))
	case isKeypad && t.keypad:
		t.SendText("\x1bO" + string(character+0x40))
	case isKeypad:
		t.SendText(string(character))
	default:
		t.SendKey(key)
	}
}
