package timeline

import "testing"

func TestAStepIsTakenBackInEveryFileAndOwnEditsKeepTheirPlaces(t *testing.T) {
	var steps Steps
	var asked, touched, other, later Timeline
	open := func(yield func(string, *Timeline) bool) {
		_ = yield("asked", &asked) && yield("touched", &touched) && yield("other", &other)
	}
	next := func(file *Timeline, redo bool) *Step {
		step, _ := file.Next(redo)
		return step
	}
	steps.Add(7, []string{"touched", "later"}, &asked, open)
	step := next(&asked, false)
	if step == nil || next(&touched, false) != step || next(&other, false) != nil || asked.MayJoin() {
		t.Fatal("the step is not the latest of just its own files")
	}
	if _, own := asked.Next(true); own {
		t.Error("the file's history may redo what the step has outdated")
	}

	touched.Edited(false)
	steps.Answered(step, false, false, open)
	steps.Opened("later", &later)
	touched.Moved(false, true)
	if next(&touched, false) != nil || next(&touched, true) != nil {
		t.Error("the step would be undone twice, or redone before the typing that was undone after it")
	}
	touched.Moved(true, true)
	if next(&touched, true) != step || next(&later, true) != step {
		t.Error("the step cannot be redone from every file")
	}

	steps.Answered(step, true, true, open)
	if next(&asked, true) != nil || next(&asked, false) != nil {
		t.Error("a step that the host refused is still in the way")
	}
}
