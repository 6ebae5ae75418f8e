package document

import (
	"tted/internal/disk/editorconfig"
	"tted/internal/disk/textfile"
)

// readRules takes up the file's .editorconfig afresh. It is for the worker's
// goroutine, without the lock.
func (d *Document) readRules() {
	rules, readErr := editorconfig.For(d.claim.path)
	d.mu.Lock()
	defer d.unlock()
	d.adopt(rules, readErr)
}

// adopt has the document follow some rules, and tells once of any error in reading them.
func (d *Document) adopt(rules editorconfig.Rules, readErr error) {
	if format := d.formatUnder(rules); rules != d.rules || format != d.format {
		d.rules, d.format = rules, format
		d.stateChanged()
	}
	switch {
	case readErr == nil:
		d.ignored = ""
	case readErr.Error() != d.ignored:
		d.ignored = readErr.Error()
		d.alert("%s", d.ignored)
	}
}

// formatUnder returns the format to write. The rules decide only what the file
// has not: its encoding while it has no bytes, its line end while it has none.
func (s *state) formatUnder(rules editorconfig.Rules) textfile.Format {
	format := s.format
	if s.onDisk.Len() == 0 && s.encoding == "" && !format.BOM {
		format = rules.WithCharset(format)
	}
	if s.onDisk.Lines() == 1 {
		format = rules.WithLineEnd(format)
	}
	return format
}
