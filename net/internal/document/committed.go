package document

import (
	"io"
	"slices"
	"sync"

	"tted/buffer"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// committed asks git about a file at most once, and only if an answer is wanted.
type committed func() git.Versions

func committedAt(path string) committed {
	return sync.OnceValue(func() git.Versions { return git.VersionsOf(path) })
}

// has reports whether git has a text, so that the file can drop it and lose nothing.
// Git may store it as the file had it, or with its line ends and encoding normalised.
func (c committed) has(format textfile.Format, text *buffer.Buffer) bool {
	withLF := format
	withLF.EOL, withLF.Mixed = "", false
	return slices.ContainsFunc(slices.Compact([]textfile.Format{format, withLF, {}}), func(f textfile.Format) bool {
		return c().Has(func(w io.Writer) error { return f.Encode(w, text) })
	})
}
