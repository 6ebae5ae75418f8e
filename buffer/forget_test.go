package buffer

import (
	"testing"

	"tted/ttf"
)

func TestForgetKeepsGroupsWholeAndTheLatest(t *testing.T) {
	for forgets, want := range []string{"", "abc", "abcde", "abcde"} {
		b := New("")
		h := NewHistory(b)
		for i, char := range "abcdefg" { // abc, de and fg go together
			if err := h.Do(ttf.Insert(1, ttf.Pos(i), string(char)), Selection{}, i != 0 && i != 3 && i != 5); err != nil {
				t.Fatal(err)
			}
		}
		for i := range forgets {
			size := h.Size()
			if forgot := h.Forget(); forgot != (i < 2) || forgot != (h.Size() < size) {
				t.Errorf("call %d reports %v, and took the size from %d to %d", i, forgot, size, h.Size())
			}
		}
		for range 7 {
			h.Undo()
		}
		if b.String() != want {
			t.Errorf("after %d calls undo goes back to %q, want %q", forgets, b.String(), want)
		}
	}
}
