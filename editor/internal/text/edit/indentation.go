package edit

import (
	"strings"

	"tted/buffer"
)

// Indentation says how wide a level is, and what it is made of.
type Indentation struct {
	Size     int  // Size is the columns in a level.
	TabWidth int  // TabWidth is the columns from one tab stop to the next.
	Tabs     bool // Tabs fill as much of an indent as they can, and spaces the rest.
}

// mixed reports whether a level is not a tab, although tabs are used.
func (n Indentation) mixed() bool { return n.Tabs && n.Size != n.TabWidth }

// width returns the columns that some tabs and spaces take at the start of a line.
func (n Indentation) width(blanks string) (columns int) {
	for _, char := range blanks {
		if char == '\t' {
			columns += n.TabWidth - columns%n.TabWidth
		} else {
			columns++
		}
	}
	return columns
}

// fill returns an indent of some columns.
func (n Indentation) fill(columns int) string {
	if !n.Tabs {
		return strings.Repeat(" ", columns)
	}
	return strings.Repeat("\t", columns/n.TabWidth) + strings.Repeat(" ", columns%n.TabWidth)
}

// deeper returns an indent with one more level.
func (n Indentation) deeper(indent string) string {
	if n.mixed() {
		return n.fill(n.width(indent) + n.Size)
	}
	return indent + n.fill(n.Size)
}

// resize returns the least change that makes the indent at start some columns wide.
func (n Indentation) resize(start buffer.Offset, indent string, columns int) buffer.Change {
	wanted := n.fill(max(columns, 0))
	same := 0
	for same < min(len(indent), len(wanted)) && indent[same] == wanted[same] {
		same++
	}
	return buffer.Change{From: start + buffer.Offset(same), To: start + size(indent), Text: wanted[same:]}
}
