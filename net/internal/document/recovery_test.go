package document

import (
	"testing"

	"tted/buffer"
)

func TestDecide(t *testing.T) {
	text := buffer.New
	offered := recovery{resume: true, offer: true}
	for name, c := range map[string]struct {
		found
		want recovery
	}{
		"no text":                    {found{damaged: true, file: text("a")}, recovery{}},
		"damaged":                    {found{text: text("ab"), onDisk: text("a"), damaged: true, file: text("a")}, recovery{rescueText: true}},
		"damaged, but saved":         {found{text: text("ab"), onDisk: text("a"), damaged: true, file: text("ab")}, recovery{}},
		"unsaved":                    {found{text: text("ab"), onDisk: text("a"), crashed: true, file: text("a")}, offered},
		"unsaved, and changed":       {found{text: text("ab"), onDisk: text("a"), crashed: true, file: text("c")}, offered},
		"unsaved, and deleted":       {found{text: text("ab"), onDisk: text("a"), crashed: true, file: text(""), missing: true}, offered},
		"saved behind its back":      {found{text: text("ab"), onDisk: text("a"), crashed: true, file: text("ab")}, recovery{resume: true}},
		"a save that had not begun":  {found{text: text("ab"), onDisk: text("a"), saving: text("ab"), file: text("a")}, offered},
		"a save that had finished":   {found{text: text("ab"), onDisk: text("a"), saving: text("ab"), file: text("ab")}, recovery{saved: true}},
		"and typing since":           {found{text: text("abc"), onDisk: text("a"), saving: text("ab"), file: text("ab")}, recovery{resume: true, offer: true, saved: true}},
		"a torn save":                {found{text: text("xy"), onDisk: text("ab"), saving: text("xy"), file: text("xb")}, recovery{resume: true, offer: true, torn: true}},
		"emptied under the editor":   {found{text: text("a"), onDisk: text("a"), orphaned: true, file: text("")}, offered},
		"deleted under the editor":   {found{text: text("a"), onDisk: text("a"), orphaned: true, file: text(""), missing: true}, offered},
		"and put back":               {found{text: text("a"), onDisk: text("a"), orphaned: true, file: text("a")}, recovery{}},
		"deleted around a crash":     {found{text: text("a"), onDisk: text("a"), crashed: true, file: text(""), missing: true}, recovery{rescueText: true}},
		"and guests were there":      {found{text: text("a"), onDisk: text("a"), crashed: true, guests: true, file: text(""), missing: true}, recovery{resume: true}},
		"never saved, with guests":   {found{text: text(""), onDisk: text(""), guests: true, file: text(""), missing: true}, recovery{resume: true}},
		"deleted, but one resumes":   {found{text: text("a"), onDisk: text("a"), guests: true, resuming: true, file: text(""), missing: true}, recovery{resume: true}},
		"deleted after quitting":     {found{text: text("a"), onDisk: text("a"), guests: true, file: text(""), missing: true}, recovery{}},
		"ahead of the file":          {found{text: text("ab"), onDisk: text("ab"), crashed: true, file: text("a")}, recovery{resume: true}},
		"guests are away":            {found{text: text("a"), onDisk: text("a"), guests: true, file: text("b")}, recovery{resume: true}},
		"another encoding is wanted": {found{text: text("a"), onDisk: text("a"), guests: true, recoding: true, file: text("b")}, recovery{}},
	} {
		if got := decide(c.found); got != c.want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
