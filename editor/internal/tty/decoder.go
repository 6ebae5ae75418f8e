package tty

import (
	"bytes"
	"slices"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/text/encoding/charmap"

	"tted/editor/internal/quota"
)

// These say how long the decoder waits for more bytes.
const (
	// burstGap applies within a paste that has no brackets.
	burstGap = 20 * time.Millisecond
	// escapeGap applies after ESC, which is also a key.
	escapeGap = 50 * time.Millisecond
	// introducerGap applies after ESC [, ESC O and ESC ], which are also keys.
	introducerGap = 250 * time.Millisecond
	// unfinishedGap applies within any other sequence or character.
	unfinishedGap = 2 * time.Second
)

const (
	// maxPending is how many bytes of a sequence are kept. The middle of a longer one is dropped.
	maxPending = 4096
	// A burst that lasts longer than burstTime is delivered in parts.
	burstTime = 500 * time.Millisecond
	// A guest's burst is also delivered in parts of guestBurst bytes, as its quota does not count it.
	guestBurst = 256 << 10
)

// decoder turns a terminal's bytes into messages. It does no I/O, and has no clock.
type decoder struct {
	table keyTable
	// charset decodes bytes that are not UTF-8. It may be nil.
	charset *charmap.Charmap
	share   *quota.Share
	warned  bool
	out     []tea.Msg
	// modal is what a Modal model last said. The model's goroutine sets it.
	modal atomic.Bool

	// last is when input last came.
	last time.Time
	// pending is the start of a sequence or character whose end has not come.
	pending []byte
	// expired is the start of a sequence that timed out, and was taken for a key.
	expired []byte
	// cut reports that the rest of pending is known to follow, so it must not time out.
	cut   bool
	paste *openPaste

	bursting   bool
	burst      []byte
	burstStart time.Time
}

func newDecoder(env []string) *decoder {
	return &decoder{table: keysOf(getenv(env, "TERM"), terminfoDirs()), charset: charsetOf(env)}
}

func (d *decoder) emit(msg tea.Msg) {
	if msg != nil {
		d.out = append(d.out, msg)
	}
}

// take returns the messages so far.
func (d *decoder) take() []tea.Msg {
	out := d.out
	d.out = nil
	return out
}

// timeout returns how long after the last input to call expire, or 0 for never.
func (d *decoder) timeout() time.Duration {
	switch {
	case len(d.pending) == 0 && d.bursting:
		return burstGap
	case len(d.pending) == 0, d.cut:
		return 0
	case d.modal.Load() && len(bytes.Trim(d.pending, "\x1b")) == 0:
		return modalEscapeGap
	case d.pending[0] != esc && d.charset != nil, len(bytes.Trim(d.pending, "\x1b")) == 0:
		return escapeGap
	case isIntroducer(d.pending):
		return introducerGap
	}
	return unfinishedGap
}

func isIntroducer(pending []byte) bool {
	return len(pending) > 1 && pending[0] == esc && len(bytes.TrimLeft(pending, "\x1b")) == 1
}

// expire decodes the pending bytes as they are, because no more have come in time.
func (d *decoder) expire() {
	pending := d.pending
	d.pending = nil
	d.scan(pending, true)
	d.endBurst()
	if len(pending) > 0 && len(pending) <= 2 && pending[0] == esc {
		d.expired = pending
	}
}

// feed takes the bytes of one read.
func (d *decoder) feed(data []byte, now time.Time) {
	gap := now.Sub(d.last)
	if isIntroducer(d.pending) && !d.cut && gap > escapeGap && !d.continues(d.pending[len(d.pending)-2:], data, gap) {
		d.expire()
	} else if d.expired != nil && gap < unfinishedGap && len(data) > 1 && d.continues(d.expired, data, gap) {
		d.pending = d.expired
	}
	data = slices.Concat(d.pending, data)
	d.last, d.pending, d.expired = now, nil, nil
	d.scan(data, false)
	if len(d.pending) > maxPending {
		d.pending = slices.Delete(d.pending, maxPending/2, len(d.pending)-maxPending/2)
	}
	overdue := now.Sub(d.burstStart) > burstTime || len(d.burst) > MaxPaste/2 || d.share != nil && len(d.burst) > guestBurst
	// A burst is not split between CR and LF, unless it has reached a limit.
	if overdue && !bytes.HasSuffix(d.burst, []byte("\r")) || d.share != nil && len(d.burst) > 2*guestBurst || len(d.burst) > MaxPaste-maxPending {
		d.flushBurst()
	}
}

// continues reports whether late data is the rest of a sequence, and not the next key.
func (d *decoder) continues(start, data []byte, gap time.Duration) bool {
	whole := slices.Concat(start, data)
	if len(start) == 1 && data[0] == 'O' {
		// This is Esc followed by a word in capitals, unless the wait after ESC was the short one.
		return d.modal.Load() && len(data) == 2 && gap < escapeGap && !typedAfterEscape(whole)
	}
	msg, size := d.sequence(whole)
	if size == 3 {
		return msg != nil && len(whole) == size && unicode.IsUpper(rune(whole[2]))
	}
	return size > 3 && (msg != nil || len(start) > 1 && size == len(whole)) || size < 0 && len(whole) > 3 && len(start) > 1
}

// scan decodes data. Unless final is set, an unfinished end is kept as pending.
func (d *decoder) scan(data []byte, final bool) {
	alone := textSize(data) == len(data)
	for len(data) > 0 {
		if d.paste != nil {
			data = d.collect(data)
			continue
		}
		size := textSize(data)
		if size == len(data) && !final {
			size -= unfinishedRune(data)
		}
		switch {
		case size > 0:
			d.text(data[:size], alone)
		case data[0] == esc:
			d.endBurst()
			size = d.escape(data, final)
		case data[0] < utf8.RuneSelf:
			d.endBurst()
			d.emit(keyOf(rune(data[0])))
			size = 1
		}
		if size == 0 {
			d.pending = data
			return
		}
		data = data[size:]
	}
}

func unfinishedRune(data []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(data); n++ {
		if !utf8.FullRune(data[len(data)-n:]) {
			return n
		}
	}
	return 0
}

// sequence returns the message for the sequence that data starts with, and its size as
// sequenceSize does.
func (d *decoder) sequence(data []byte) (tea.Msg, int) {
	if len(data) == 1 {
		return nil, -1
	}
	if d.modal.Load() && typedAfterEscape(data) {
		return nil, 0
	}
	size := sequenceSize(data)
	if key, described := d.table.match(data); described > 2 || described > 0 && size == 0 && !d.modal.Load() {
		return key, described
	}
	switch {
	case size <= 0:
		return nil, size
	case string(data[:size]) == pasteStart:
		return &openPaste{}, size
	}
	return decodeSequence(data[:size]), size
}

// escape decodes what starts with ESC. It returns its size, or 0 to wait for more.
func (d *decoder) escape(data []byte, final bool) int {
	modal := d.modal.Load()
	// Two ESCs are Alt with a sequence, as in rxvt, or else the Esc key and what follows it.
	if len(data) > 1 && data[1] == esc && !modal {
		msg, size := d.sequence(data[1:])
		if size < 0 && !final {
			return 0
		}
		if key, ok := msg.(tea.KeyPressMsg); ok {
			d.emit(withAlt(key))
			return 1 + size
		}
		d.emit(keyOf(esc))
		return 1
	}
	msg, size := d.sequence(data)
	switch {
	case size > 0:
		d.paste, _ = msg.(*openPaste)
		if d.paste == nil {
			d.emit(msg)
		}
		return size
	case !final && (size < 0 || !utf8.FullRune(data[1:])):
		return 0
	case len(data) == 1:
		d.emit(keyOf(esc))
		return 1
	case size < 0 && len(data) > 2:
		// The sequence never ended, so it is dropped.
		return len(data)
	case modal:
		d.emit(keyOf(esc))
		return 1
	}
	r, size := utf8.DecodeRune(data[1:])
	if r == utf8.RuneError && d.charset != nil {
		r = d.charset.DecodeByte(data[1])
	}
	d.emit(withAlt(keyOf(r)))
	return 1 + size
}

func (d *decoder) text(data []byte, alone bool) {
	text := d.recode(data)
	if d.bursting || looksPasted(text, alone) {
		if len(d.burst) == 0 {
			d.burstStart = d.last
		}
		d.bursting, d.burst = true, append(d.burst, text...)
		return
	}
	for rest := Burst(bytes.ToValidUTF8([]byte(text), nil)); rest != ""; {
		var key tea.KeyPressMsg
		key, rest = rest.Next()
		d.emit(key)
	}
	if !utf8.ValidString(text) {
		d.emit(NotUTF8{})
	}
}

// recode returns text in UTF-8, if it is not and the locale says what it is.
func (d *decoder) recode(data []byte) string {
	if d.charset == nil || utf8.Valid(data) {
		return string(data)
	}
	if !d.warned {
		d.warned = true
		d.emit(NotUTF8{Taken: true})
	}
	// Decoding cannot fail, as every byte has a character.
	text, _ := d.charset.NewDecoder().Bytes(data)
	return string(text)
}

func (d *decoder) flushBurst() {
	if len(d.burst) > 0 {
		d.emit(Burst(d.burst))
	}
	d.burst = nil
}

func (d *decoder) endBurst() {
	d.flushBurst()
	d.bursting = false
}
