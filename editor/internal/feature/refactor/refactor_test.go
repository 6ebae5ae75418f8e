package refactor_test

import (
	"errors"
	"testing"

	"tted/buffer"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/files"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/language/languagetest"
	"tted/editor/internal/feature/refactor"
	"tted/internal/service/edits"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/keymap"
)

func open(t *testing.T, text string) *languagetest.Editor {
	return languagetest.New(t, text, func(e *feature.Editor, client *language.Client) {
		e.FormatOnSave = true
		editcmd.Register(e)
		files.Register(e)
		refactor.Register(e, client)
	})
}

func wantSaves(t *testing.T, e *languagetest.Editor, want int) {
	t.Helper()
	if got := len(e.File.Saves); got != want {
		t.Fatalf("there are %d saves, want %d", got, want)
	}
}

func finishSave(e *languagetest.Editor) {
	e.File.State.Modified = false
	e.File.Pending.Saves = []session.SaveResult{{}}
	e.Poll()
}

func TestANewNameThatIsTypedAheadGoesIntoThePrompt(t *testing.T) {
	e := open(t, "o|ld()")
	e.Run(keymap.RenameSymbol).Keys("fresh\n").WantText("o|ld()")
	c := e.Last(api.Rename)
	if c.Text != "fresh" {
		t.Errorf("the new name is %q", c.Text)
	}
	e.Answer(c, api.Answer{Receipt: &edits.Receipt{ID: 1, Files: 3, Changes: 7}})
	e.WantShown("renamed old to fresh in 3 files")
	if step, _ := e.Pane().Doc().History().Timeline().Next(false); step == nil || step.ID != 1 {
		t.Error("the rename is not the next step of undo")
	}
}

func TestThePromptSaysWhyANameCannotChange(t *testing.T) {
	e := open(t, "le|n")
	e.Run(keymap.RenameSymbol)
	e.Fail(e.Last(api.PrepareRename), errors.New("it is built in"))
	e.WantShown("it is built in")
}

func TestTheMenuOfFixesOpensOnlyForAUserWhoWaits(t *testing.T) {
	fixes := api.Answer{Actions: []api.Action{{ID: 7, Title: "Add import"}, {ID: 9, Title: "Inline"}}}
	e := open(t, "|")
	e.Run(keymap.CodeActions).Keys("x")
	if e.Answer(e.Last(api.Actions), fixes); e.UI.Dialog() != nil {
		t.Fatal("the menu opened over typing")
	}
	e.Run(keymap.CodeActions)
	e.Answer(e.Last(api.Actions), fixes)
	if e.Keys("\t\n"); e.Last(api.ApplyAction).ID != 9 {
		t.Error("the wrong fix was applied")
	}
}

func TestAViewerOrHeldEditsGetNoChange(t *testing.T) {
	for want, status := range map[string]session.Status{
		"only view": {Path: "a.txt", Role: session.Viewer},
		"holding":   {Path: "a.txt", Role: session.Owner, Holding: true},
	} {
		e := open(t, "x")
		e.File.State = status
		e.Settle().Run(keymap.Format).WantShown(want)
		if e.Run(keymap.Save); len(e.Calls) > 0 {
			t.Errorf("%s: a request was sent", want)
		}
	}
}

func TestASaveAndAQuitAfterItFollowTheFormatter(t *testing.T) {
	for _, err := range []error{nil, errors.New("no")} {
		e, quit := open(t, "|"), false
		e.Quit = func(feature.Outcome) { quit = true }
		e.Keys("x").Run(keymap.Save, keymap.Save, keymap.Quit)
		wantSaves(t, e, 0)
		e.Fail(e.Last(api.Format), err)
		wantSaves(t, e, 1)
		if finishSave(e); !quit || !e.Calls[0].OnSave {
			t.Errorf("after %v, quit is %v and the request %+v", err, quit, e.Calls[0].Request)
		}
	}
}

func TestASlowFormatterIsGivenUp(t *testing.T) {
	e := open(t, "|")
	e.Actions[keymap.Save].Run(e.Pane())
	_, timers := e.UI.Loop().Take()
	e.Keys("typing").WantText("typing|")
	for _, timer := range timers {
		timer.Run()()
	}
	wantSaves(t, e, 1)
	if !e.Last(api.Format).Cancelled {
		t.Error("the formatter may still change the saved text")
	}
	finishSave(e)
	e.WantShown("saved a.txt, unformatted")
}

func TestASaveWaitsForARename(t *testing.T) {
	e := open(t, "old|")
	e.Run(keymap.RenameSymbol).Keys("fresh\n").Run(keymap.Save)
	e.Answer(e.Last(api.Rename))
	e.Answer(e.Last(api.Format))
	wantSaves(t, e, 1)
}

func TestASaveLeavesTheSpaceThatAPartnerHasJustTyped(t *testing.T) {
	e := open(t, "// one")
	e.File.PeerEdit(buffer.Change{From: 6, To: 6, Text: " "})
	e.File.State.People = []session.Person{{Site: 2, Name: "kim", Role: session.Writer, Selection: buffer.Selection{Anchor: 7, Caret: 7}}}
	e.Poll().Run(keymap.Save)
	wantSaves(t, e, 1)
	finishSave(e)
	e.WantShown("unformatted: kim")
}

// folderWork is a folder with unsaved files, which counts the requests to save them all.
type folderWork struct {
	session.Workspace
	unsaved []string
	saves   int
}

func (w *folderWork) SaveAll() { w.saves++ }

func (w *folderWork) Project() session.Project {
	return session.Project{Name: "project", Unsaved: w.unsaved}
}

func openWithUnsaved(t *testing.T, unsaved ...string) (*languagetest.Editor, *folderWork) {
	work := &folderWork{unsaved: unsaved}
	return languagetest.New(t, "|", func(e *feature.Editor, client *language.Client) {
		work.Workspace, e.Workspace, e.FormatOnSave = e.Workspace, work, true
		editcmd.Register(e)
		files.Register(e)
		refactor.Register(e, client)
	}), work
}

func TestASaveTellsOfTheOtherUnsavedFiles(t *testing.T) {
	e, _ := openWithUnsaved(t, "a.txt", "b.txt", "c.txt")
	e.Keys("x").Run(keymap.Save)
	e.Answer(e.Last(api.Format))
	finishSave(e)
	e.WantShown("saved a.txt; 2 other files are unsaved, " + e.UI.Hint(keymap.SaveAll) + " saves all")
	e.Keys("x").Run(keymap.Save)
	e.Fail(e.Last(api.Format), errors.New("bad syntax"))
	finishSave(e)
	e.WantShown("saved a.txt, unformatted: bad syntax; 2 other files")
}

func TestSavingAllFormatsEachFileAndGoesOnPastAFailure(t *testing.T) {
	e, work := openWithUnsaved(t, "b.txt", "c.txt")
	e.Keys("x").Run(keymap.SaveAll)
	for _, path := range []string{"a.txt", "b.txt", "c.txt"} {
		c := e.Last(api.Format)
		if c.Path != path || !c.OnSave || !c.AfterEdits || work.saves != 0 {
			t.Fatalf("for %s it asked %+v, after %d saves", path, c, work.saves)
		}
		if path == "b.txt" {
			e.Fail(c, errors.New("bad syntax"))
		} else {
			e.Answer(c, api.Answer{Receipt: &edits.Receipt{ID: uint64(path[0]), Others: []string{path}}})
		}
	}
	if step, _ := e.Pane().Doc().History().Timeline().Next(false); work.saves != 1 || step == nil || step.ID != 'a' {
		t.Fatalf("there are %d saves, and the next undo is %+v", work.saves, step)
	}
	e.Host.Pending.SavedAll = []error{nil}
	e.Poll().WantShown("saved all files, some unformatted: bad syntax")
}

func TestSavingAllGivesUpASlowFormatterAndAQuitWaits(t *testing.T) {
	e, work := openWithUnsaved(t, "b.txt", "c.txt")
	quit := false
	e.Quit = func(feature.Outcome) { quit = true }
	e.Actions[keymap.SaveAll].Run(e.Pane())
	_, timers := e.UI.Loop().Take()
	e.Run(keymap.Quit)
	for _, timer := range timers {
		timer.Run()()
	}
	if work.saves != 1 || !e.Last(api.Format).Cancelled || quit || e.UI.Dialog() != nil {
		t.Fatalf("there are %d saves, and quit is %v", work.saves, quit)
	}
	work.unsaved, e.Host.Pending.SavedAll = nil, []error{nil}
	if e.Poll(); !quit {
		t.Error("the editor did not quit after the save")
	}
}

func TestSavingNeverAsksForTrust(t *testing.T) {
	e := open(t, "x")
	e.Update(api.Update{State: &api.State{}})
	e.Run(keymap.Save)
	wantSaves(t, e, 1)
	if e.UI.Dialog() != nil || len(e.Calls) > 0 {
		t.Error("something was asked")
	}
}

func TestKeysWaitForARename(t *testing.T) {
	e := open(t, "old|")
	e.Run(keymap.RenameSymbol).Keys("fresh\n")
	if e.UI.TypeAhead().Awaited() == "" {
		t.Error("a key could change the name before the host has read it")
	}
	e.Answer(e.Last(api.Rename))
	if waiting := e.Settle().UI.TypeAhead().Awaited(); waiting != "" {
		t.Errorf("keys still wait for %s", waiting)
	}
}
