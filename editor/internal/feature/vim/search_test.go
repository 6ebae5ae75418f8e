package vim

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/vim/pattern"
)

func TestASearchEndsAtItsTimeLimit(t *testing.T) {
	t.Parallel()
	var memory pattern.Memory
	_, err := memory.Search(limitTime(t.Context(), 0), buffer.New("a b\n"), 0, "b", false, 1)
	if err == nil || !strings.Contains(err.Error(), "stopped at its limit") {
		t.Errorf("the error is %v", err)
	}
}
