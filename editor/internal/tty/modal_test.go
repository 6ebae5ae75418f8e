package tty

import (
	"strings"
	"testing"
	"time"
)

func TestEscapeIsAKeyForAModalModel(t *testing.T) {
	const soon, late = time.Millisecond, 30 * time.Millisecond
	for _, c := range []struct {
		reads string // A bar separates two reads.
		gap   time.Duration
		want  string
	}{
		{"a\x1bdd", soon, "a esc d d"},
		{"\x1b|j", soon, "esc j"},
		{"\x1b:w\r", soon, "esc : w enter"},
		{"\x1b\x1bu", soon, "esc esc u"},
		{"\x1b\x12", soon, "esc ctrl+r"},
		{"\x1b\xc3|\xa9", soon, "esc é"},
		{"\x1bP", soon, "esc P"},
		{"\x1bO", soon, "esc O"},
		{"\x1bOa\x1b", soon, "esc O a esc"},
		{"\x1bOHi", soon, "esc O H i"},
		{"\x1bO12", soon, "esc O 1 2"},
		{"\x1bO|x", late, "esc O x"},
		{"\x1b[c\x1b]d", soon, "esc [ c esc ] d"},
		{"\x1b\x1b[A", soon, "esc up"},
		{"\x1b[Ax\x1bOQ", soon, "up x f2"},
		{"\x1b|[|A", soon, "up"},
		{"\x1b|O|P", soon, "f1"},
		{"\x1b[|1|5~", late, "f5"},
		{"\x1bO|P", late, "f1"},
		{"\x1b|[A", late, "esc up"},
		{"\x1b|OP", late, "esc f1"},
		{"\x1b|OP", time.Second, "esc O P"},
		{"\x1b[1;3A\x1b[115;3u", soon, "alt+up alt+s"},
	} {
		d := bare("xterm")
		d.modal.Store(true)
		if got := decode(d, c.gap, strings.Split(c.reads, "|")...); got != c.want {
			t.Errorf("%q, %v apart: got %q, want %q", c.reads, c.gap, got, c.want)
		}
	}
}
