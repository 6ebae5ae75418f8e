package changes

import "testing"

func TestLinesThatStayAtOneLineNumberAreListedOnce(t *testing.T) {
	var r reversal
	for _, line := range []int{3, 3, 4} {
		r.keep("a.go", line, "sam also changed it")
	}
	if kept := r.answer.Kept; len(kept) != 2 || kept[0].Line != 3 || kept[1].Line != 4 {
		t.Errorf("got %v", kept)
	}
}
