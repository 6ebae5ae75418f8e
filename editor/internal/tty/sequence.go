package tty

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

const esc = '\x1b'

// reply is a terminal's answer to a query, which is for Bubble Tea to read.
type reply string

// stringStart matches the start of an OSC, a DCS or an APC as terminals send
// them, and hardly what a person types after Alt+], Alt+Shift+P or Alt+_.
var stringStart = regexp.MustCompile(`^\x1b(\]\d+(;|$)|P[\d;]*[$+!>][a-z|]|_G[a-z]=)`)

// sequenceSize returns the size of the control sequence or string that data starts with,
// as ECMA-48 has it. That is 0 if there is none, and -1 if it has yet to end.
// One that is broken off ends before the byte that breaks it.
func sequenceSize(data []byte) int {
	span := func(at int, low, high byte) int {
		for at < len(data) && low <= data[at] && data[at] <= high {
			at++
		}
		return at
	}
	var last int
	switch data[1] {
	case ']', 'P', '_', '^', 'X':
		return stringSize(data)
	case 'O':
		last = span(2, '0', ';')
	case '[':
		digits := span(2, '0', '9')
		switch {
		case bytes.HasPrefix(data[2:], []byte("M")):
			// An X10 mouse report has three raw bytes.
			if len(data) < 6 {
				return -1
			}
			return 6
		case bytes.HasPrefix(data[2:], []byte("[")):
			// The Linux console sends these for F1 to F5.
			last = 3
		case digits > 2 && bytes.HasPrefix(data[digits:], []byte("$")):
			// rxvt ends a key with $ for Shift.
			return digits + 1
		case digits == 2 && span(2, ' ', '/') > 2:
			// No terminal sends an intermediate byte with no number before it.
			return 0
		default:
			last = span(span(2, '0', '?'), ' ', '/')
		}
	default:
		return 0
	}
	switch {
	case last == len(data):
		return -1
	case data[last] >= '@' && data[last] <= '~':
		return last + 1
	case last == 2:
		return 0
	}
	return last
}

func stringSize(data []byte) int {
	end := 2
	for end < len(data) && data[end] >= ' ' {
		end++
	}
	rest, likely := string(data[end:min(end+2, len(data))]), stringStart.Match(data[:min(end, 32)])
	switch {
	case rest == "\x1b\\" && end > 2:
		return end + 2
	case !likely && string(data) != "\x1b]":
		return 0
	case rest == "" || rest == "\x1b":
		return -1
	case rest[0] == '\a':
		return end + 1
	}
	return end
}

// baseKey matches the kitty protocol's third code, which the library would also take for the second.
var baseKey = regexp.MustCompile(`^(\x1b\[\d+:\d*):\d+`)

// decodeSequence returns the message for a whole sequence, or nil if we do not know it.
func decodeSequence(sequence []byte) tea.Msg {
	_, event := new(uv.EventDecoder).Decode(sequence)
	if several, ok := event.(uv.MultiEvent); ok {
		// F3 with a modifier looks like a report of the cursor's position, which we never ask for.
		event = several[0]
	}
	switch event := event.(type) {
	case uv.KeyPressEvent:
		return correctKey(event, sequence)
	case uv.MouseClickEvent:
		return tea.MouseClickMsg(event)
	case uv.MouseReleaseEvent:
		return tea.MouseReleaseMsg(event)
	case uv.MouseMotionEvent:
		return tea.MouseMotionMsg(event)
	case uv.MouseWheelEvent:
		return tea.MouseWheelMsg(event)
	case uv.ModeReportEvent, uv.BackgroundColorEvent, uv.PrimaryDeviceAttributesEvent, uv.KeyboardEnhancementsEvent:
		if len(sequence) <= maxReply {
			return reply(sequence)
		}
	}
	return nil
}

func correctKey(key uv.KeyPressEvent, sequence []byte) tea.Msg {
	final := sequence[len(sequence)-1]
	switch {
	case final == '_' || key.Code == utf8.RuneError || strings.ContainsFunc(key.Text, unicode.IsControl):
		return nil
	case final == 'u' && key.BaseCode != 0:
		_, event := new(uv.EventDecoder).Decode(baseKey.ReplaceAll(sequence, []byte("$1")))
		again, _ := event.(uv.KeyPressEvent)
		key.ShiftedCode, key.Text = again.ShiftedCode, again.Text
	case bytes.HasPrefix(sequence, []byte("\x1b[27;")) && final == '~' && key.Mod&uv.ModShift != 0:
		// xterm has already applied Shift to the code.
		key.ShiftedCode = key.Code
	}
	return tea.KeyPressMsg(key)
}

// keyOf returns the key that sends one character.
func keyOf(r rune) tea.KeyPressMsg {
	if r < utf8.RuneSelf {
		_, event := new(uv.EventDecoder).Decode([]byte{byte(r)})
		key, _ := event.(uv.KeyPressEvent)
		return tea.KeyPressMsg(key)
	}
	key := tea.KeyPressMsg{Code: r, Text: string(r)}
	if unicode.IsUpper(r) {
		key.Code, key.ShiftedCode, key.Mod = unicode.ToLower(r), r, tea.ModShift
	}
	return key
}

func withAlt(key tea.KeyPressMsg) tea.KeyPressMsg {
	key.Mod, key.Text = key.Mod|tea.ModAlt, ""
	return key
}
