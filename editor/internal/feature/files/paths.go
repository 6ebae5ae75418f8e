package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/editor/internal/ui"
	"tted/internal/disk/textfile"
	"tted/internal/text/spelling"
	"tted/keymap"
)

// askPath is the only way to a file on this machine, and is closed to a remote user.
func (s *Saver) askPath(label, suggestion string, accept func(path string)) {
	if s.remote {
		s.ui.Complain("a guest over SSH can reach only what is shared")
		return
	}
	hint := "Tab completes"
	p := &ui.Prompt{Label: label, Note: func(paint ui.Painter) string { return paint.Fit(hint, paint.Width/2) }}
	p.Accept = func(path string) {
		if path != "" {
			accept(expandHome(path))
		}
	}
	p.Action = func(action keymap.Action) bool {
		if action != keymap.Indent {
			return false
		}
		typed := p.Value()
		s.ui.Go("completing the path", func() loop.Done {
			longer, names := completePath(typed)
			return func() {
				if p.Value() == typed {
					p.Set(longer)
					hint = strings.Join(names, " ")
				}
			}
		})
		return true
	}
	s.ui.Ask(p)
	p.Suggest(suggestion)
}

func (s *Saver) insertFile(insert func(text string)) {
	s.askPath("Insert file", "", func(path string) {
		s.ui.Go("reading the file", func() loop.Done {
			data, err := readPart(textfile.Respell(".", path))
			return func() {
				if err != nil {
					s.ui.Complain("cannot insert the file: %v", err)
				} else {
					insert(strings.TrimPrefix(string(data), "\uFEFF"))
				}
			}
		})
	})
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		dir, _ := os.UserHomeDir() // Without a home folder, the path is relative.
		return filepath.Join(dir, rest)
	}
	return path
}

// completePath goes as far as the names that could be meant agree.
func completePath(typed string) (longer string, names []string) {
	dir, stem := filepath.Split(typed)
	entries, _ := os.ReadDir(textfile.Respell(".", expandHome(dir+"."))) // The entries are sorted. An unreadable folder has none.
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, stem) || strings.HasPrefix(spelling.Composed(name), spelling.Composed(stem)) {
			names = append(names, name+ui.When(entry.IsDir(), "/"))
		}
	}
	if names == nil {
		return typed, nil
	}
	first, last, n := names[0], names[len(names)-1], 0
	for n < min(len(first), len(last)) && first[n] == last[n] {
		n++
	}
	common := strings.ToValidUTF8(first[:n], "")
	if len(spelling.Composed(common)) < len(spelling.Composed(stem)) { // The names have different forms.
		common = stem
	}
	return dir + common, names[:min(len(names), 20)]
}

// readPart reads enough of a file to know whether it can be pasted.
func readPart(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, doc.MaxEdit+4))
}
