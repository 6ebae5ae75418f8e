package editorconfig

import (
	"cmp"
	"strconv"

	"tted/internal/disk/config"
	"tted/internal/disk/textfile"
)

// Ending is how a file should end.
type Ending int

// The values of insert_final_newline.
const (
	AnyEnding Ending = iota
	WithNewline
	WithoutNewline
)

// Rules is the settings that tted uses from the pairs. A value that is unset or invalid leaves its
// field zero, which means no preference.
type Rules struct {
	Indent config.Indent
	Trim   bool
	Ending Ending

	charset, lineEnd string
}

var (
	endings  = map[string]Ending{"true": WithNewline, "false": WithoutNewline}
	lineEnds = map[string]string{"lf": "", "crlf": "\r\n", "cr": "\r"}
	// UTF-16 gets a mark, without which reading it back would be a guess.
	charsets = map[string]textfile.Format{
		"utf-8": {}, "utf-8-bom": {BOM: true}, "latin1": {Encoding: "iso-8859-1"},
		"utf-16le": {Encoding: "utf-16le", BOM: true}, "utf-16be": {Encoding: "utf-16be", BOM: true},
	}
)

// For reads the rules for an absolute path. They hold even with an error; see Pairs.
func For(path string) (Rules, error) {
	pairs, err := Pairs(path, ".editorconfig")
	r := Rules{
		Trim: pairs["trim_trailing_whitespace"] == "true", Ending: endings[pairs["insert_final_newline"]],
		charset: pairs["charset"], lineEnd: pairs["end_of_line"],
	}
	if style := pairs["indent_style"]; style == "tab" || style == "space" {
		r.Indent.Style = style
	}
	r.Indent.Size = columns(pairs["indent_size"])
	r.Indent.TabWidth = cmp.Or(columns(pairs["tab_width"]), r.Indent.Size)
	return r, err
}

func columns(value string) int {
	n, err := strconv.Atoi(value)
	if err != nil {
		return 0
	}
	return max(n, 0)
}

// WithCharset returns f in the encoding that the rules name, if they name one.
func (r Rules) WithCharset(f textfile.Format) textfile.Format {
	if named, ok := charsets[r.charset]; ok {
		f.Encoding, f.BOM, f.Spellings = named.Encoding, named.BOM, ""
	}
	return f
}

// WithLineEnd returns f with the line end that the rules name, if they name one.
func (r Rules) WithLineEnd(f textfile.Format) textfile.Format {
	if eol, ok := lineEnds[r.lineEnd]; ok {
		f.EOL = eol
	}
	return f
}
