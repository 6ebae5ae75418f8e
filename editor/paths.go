package editor

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"tted/editor/internal/tty"
	"tted/keymap"
)

// askPath is the only way to a file on this machine, and is closed to a remote user.
func (m *model) askPath(label, suggestion string, accept func(path string)) {
	if m.remote {
		m.complain("a guest over SSH can reach only the shared file")
		return
	}
	p := &prompt{label: label, hint: "Tab completes", accept: func(path string) {
		if path != "" {
			accept(expandHome(path))
		}
	}}
	p.action = func(action keymap.Action) bool {
		if action != keymap.Indent {
			return false
		}
		typed := p.input.Value()
		m.onDisk(func() doneMsg {
			longer, names := completePath(typed)
			return func() {
				if p.input.Value() == typed {
					p.setValue(longer)
					p.suggested, p.hint = false, m.fit(strings.Join(names, " "), m.view.size.Width/2)
				}
			}
		})
		return true
	}
	m.ask(p)
	p.suggest(suggestion)
}

// onDisk has work done that may wait.
func (m *model) onDisk(work func() doneMsg) { m.tasks = append(m.tasks, task{m.ctx, 0, work}) }

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		dir, _ := os.UserHomeDir() // without one, the path is relative
		return filepath.Join(dir, rest)
	}
	return path
}

// completePath goes as far as the names that could be meant agree.
func completePath(typed string) (longer string, names []string) {
	dir, stem := filepath.Split(typed)
	entries, _ := os.ReadDir(expandHome(dir + ".")) // in order; none if it cannot be read
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, stem) {
			names = append(names, name+when(entry.IsDir(), "/"))
		}
	}
	if names == nil {
		return typed, nil
	}
	first, last, n := names[0], names[len(names)-1], 0
	for n < min(len(first), len(last)) && first[n] == last[n] {
		n++
	}
	return dir + strings.ToValidUTF8(first[:n], ""), names[:min(len(names), 20)]
}

func (m *model) insertFile() {
	m.askPath("Insert file", "", func(path string) {
		m.onDisk(func() doneMsg {
			data, err := readPart(path)
			return func() {
				if err != nil {
					m.complain("cannot insert the file: %v", err)
				} else {
					m.onPaste(tty.Paste{Text: strings.TrimPrefix(string(data), "\uFEFF")})
				}
			}
		})
	})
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
	return io.ReadAll(io.LimitReader(f, maxPaste+4))
}
