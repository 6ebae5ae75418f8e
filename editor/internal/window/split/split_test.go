package split_test

import (
	"slices"
	"testing"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/window/split"
	"tted/keymap"
)

func heights(tree *split.Tree, height int) (rows []int) {
	tree.Lay(split.Box{Width: 80, Height: height}, 0)
	for p := range tree.Shown() {
		rows = append(rows, p.View().Rows())
	}
	return rows
}

func TestSlotsShareTheHeight(t *testing.T) {
	tree := featuretest.New(t, "").Navigator.Tree()
	tree.Split(false)
	if got := heights(tree, 20); !slices.Equal(got, []int{9, 9}) {
		t.Errorf("two slots with titles have %v rows", got)
	}
	tree.Grow()
	if got := heights(tree, 20); !slices.Equal(got, []int{8, 10}) {
		t.Errorf("after growing the second, they have %v rows", got)
	}
	tree.Unsplit()
	if got := heights(tree, 20); !slices.Equal(got, []int{20}) || tree.Unsplit() {
		t.Errorf("the last slot has %v rows, or can be closed", got)
	}
}

func TestASlotThatIsTooSmallDoesNotSplit(t *testing.T) {
	tree := featuretest.New(t, "").Navigator.Tree()
	tree.Lay(split.Box{Width: 24, Height: 3}, 0)
	if tree.Split(true) || tree.Split(false) {
		t.Error("it split")
	}
}

func TestANewSlotStartsAtTheCaretAndThenHasItsOwn(t *testing.T) {
	e := featuretest.New(t, "a|bc")
	e.Navigator.Tree().Split(true)
	e.Run(keymap.Right).WantText("ab|c")
	e.Navigator.Tree().Next()
	e.WantText("a|bc")
}
