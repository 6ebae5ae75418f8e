package folder

import (
	"context"
	"regexp"
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/textfile"
)

// Search calls found, on the caller's goroutine, with the hits in order of path
// and line. The live texts, which must not change, stand in for their files.
func (f *Folder) Search(ctx context.Context, q session.Query, live map[string]*buffer.Buffer, found func([]session.Hit)) error {
	expr := q.Text
	if !q.Regex {
		expr = regexp.QuoteMeta(expr)
	}
	if strings.ToLower(q.Text) == q.Text {
		expr = "(?i)" + expr
	}
	re, err := regexp.Compile(expr)
	if err != nil {
		return err
	}
	paths, err := f.List(ctx)
	for _, path := range paths {
		text := live[path]
		if text == nil {
			file, err := textfile.Read(f.abs(path), "")
			if err != nil {
				continue
			}
			text = file.Text
		}
		for i, line := range strings.Split(text.String(), "\n") {
			if at := re.FindStringIndex(line); at != nil {
				found([]session.Hit{{Path: path, Line: i + 1, Column: utf8.RuneCountInString(line[:at[0]]) + 1, Len: utf8.RuneCountInString(line[at[0]:at[1]]), Text: line}})
			}
		}
	}
	return err
}
