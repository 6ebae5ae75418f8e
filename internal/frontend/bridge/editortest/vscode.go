package editortest

import (
	"os"
	"slices"
	"strings"

	"tted/internal/testkit"
)

// key is an edit of the user's that has yet to be made.
type key struct {
	from, to int
	text     string
	answered func(error)
}

// Cross waits for the bridge's next edit, and replaces some text just before that is
// applied. As in VS Code, the bridge's edit then lands at its old line and column, counts
// as applied, and is sent back after the key. Each reply goes to answered.
func (f *File) Cross(from, to int, text string, answered func(error)) {
	f.editor.tb.Helper()
	f.crossing = &key{from, to, text, answered}
	f.editor.Until("an edit to cross", func() bool { return f.crossing == nil })
}

func (f *File) cross(delta []replacement) {
	k := f.crossing
	f.crossing = nil
	f.applied++
	f.Start(k.from, k.to, k.text, k.answered)
	for _, part := range slices.Backward(delta) {
		from, to := f.nearest(part.Range.Start), f.nearest(part.Range.End)
		echo := replacement{Range{f.position(from), f.position(to)}, part.Replacement}
		f.text = slices.Replace(f.text, from, to, []rune(part.Replacement)...)
		f.send(echo, k.answered)
	}
	f.save()
}

// nearest is offset for a position that may be past the end of its line, or of the text.
func (f *File) nearest(p Position) int {
	lines := strings.Split(f.String(), "\n")
	if p.Line >= len(lines) {
		return f.Len()
	}
	p.Character = min(p.Character, len([]rune(lines[p.Line])))
	return f.offset(p)
}

// Undo takes back the last edit, even if that was someone else's, as both editors do.
func (f *File) Undo() error { return f.Replace(0, f.Len(), f.previous) }

// SaveTo has the file saved as UTF-8 after each edit, as VS Code's extension does. The
// test fails if another program has written the file since the last save.
func (f *File) SaveTo(path string) {
	f.path, f.saved = path, string(testkit.Must(os.ReadFile(path)))
}

func (f *File) save() {
	if f.path == "" {
		return
	}
	if string(testkit.Must(os.ReadFile(f.path))) != f.saved {
		f.editor.tb.Fatalf("cannot save %s: the content of the file is newer", f.path)
	}
	f.saved = f.String()
	testkit.Check(os.WriteFile(f.path, []byte(f.saved), 0o600))
}

// Reload does what VS Code does when another program writes the file that it saves to. It
// reads that as UTF-8, and sends the result as an edit.
func (f *File) Reload() error {
	onDisk := string(testkit.Must(os.ReadFile(f.path)))
	if onDisk == f.saved {
		return nil
	}
	f.saved = onDisk
	return f.Replace(0, f.Len(), strings.ToValidUTF8(onDisk, "\uFFFD"))
}
