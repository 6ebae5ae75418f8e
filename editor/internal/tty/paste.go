package tty

import (
	"bytes"

	"tted/editor/internal/quota"
)

// MaxPaste is the limit on one paste, in bytes.
const MaxPaste = 64 << 20

const pasteStart, pasteEnd = "\x1b[200~", "\x1b[201~"

// Paste is the message for a bracketed paste, with its bytes as they came.
type Paste struct {
	Text string
	// TooLong reports that the paste was over a limit. Text is then empty.
	TooLong bool
	// Why is set if that limit was a guest's quota, and not MaxPaste.
	Why error
}

// Pasting is the message for a long paste that has not ended. It counts the bytes so far.
type Pasting int

// openPaste is a bracketed paste that has not ended.
type openPaste struct {
	body    []byte
	tooLong bool
	why     error
}

// collect adds input to the open paste, and returns what comes after its end.
func (d *decoder) collect(in []byte) (rest []byte) {
	p := d.paste
	before := len(p.body)
	from := max(before-len(pasteEnd), 0)
	p.body = append(p.body, in...)
	if !p.tooLong {
		p.why = d.share.Hold(quota.Reading, pasteBytes*len(p.body))
		p.tooLong = p.why != nil
	}
	if p.tooLong {
		d.share.Note(quota.Reading, 0)
	}
	if i := bytes.Index(p.body[from:], []byte(pasteEnd)); i >= 0 {
		if p.tooLong || from+i > MaxPaste {
			d.emit(Paste{TooLong: true, Why: p.why})
		} else {
			d.emit(Paste{Text: d.recode(p.body[:from+i])})
		}
		d.paste = nil
		d.share.Note(quota.Reading, 0)
		return in[from+i+len(pasteEnd)-before:]
	}
	if p.tooLong || len(p.body) > MaxPaste+len(pasteEnd) {
		// Only the last bytes are kept, as the end mark may have begun in them.
		p.body, p.tooLong = bytes.Clone(p.body[len(p.body)-len(pasteEnd):]), true
	} else if len(p.body)>>19 > before>>19 {
		d.emit(Pasting(len(p.body)))
	}
	return nil
}
