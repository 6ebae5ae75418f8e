package refactor

import (
	"errors"
	"slices"
	"strings"
	"time"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/session"
)

// formatPatience is the longest that a save waits for the formatter.
const formatPatience = 1500 * time.Millisecond

var errSlow = errors.New("the formatter took too long")

// saveFormatter formats a file between the user's key and its save. Typing goes on meanwhile.
type saveFormatter struct {
	*refactorer
	saves   map[*doc.Doc]*waitingSave
	skipped map[*doc.Doc]error // This is why the save that is under way is not formatted.
}

// waitingSave is a save that has yet to be sent.
type waitingSave struct {
	pane   *pane.Pane
	save   func()
	format *language.Pending // It is nil until an earlier request of the user's is over.
}

func registerFormatOnSave(r *refactorer) {
	f := &saveFormatter{r, map[*doc.Doc]*waitingSave{}, map[*doc.Doc]error{}}
	r.BeforeSave = f.beforeSave
	r.Hooks.Settle.Add(f.askToFormat)
	r.Hooks.Saved.Add(f.saved)
	r.Hooks.Closing.Add(func(d *doc.Doc) {
		if len(d.Here()) > 0 { // Such a file closes without waiting for its save.
			f.finish(d, nil)
		}
	})
}

// beforeSave leaves it to the host to know whether there is a formatter.
func (f *saveFormatter) beforeSave(p *pane.Pane, save func()) {
	d := p.Doc()
	switch {
	case f.saves[d] != nil: // The save that is waiting will do for both.
	case f.client.State().Permission != api.Trusted || d.Status().Holding || d.Status().Role < session.Writer:
		save()
	case typingPartner(d) != "":
		if f.client.Running(d) != nil {
			f.skipped[d] = errors.New(typingPartner(d) + " is in the middle of a line")
		}
		save()
	default:
		waiting := &waitingSave{pane: p, save: save}
		f.saves[d] = waiting
		f.UI.Loop().After(formatPatience, func() {
			if f.saves[d] == waiting {
				f.finish(d, errSlow)
			}
		})
		f.askToFormat()
	}
}

// typingPartner names someone whose caret follows a blank at the end of a line that they
// wrote, if there is anyone. A formatter would remove that blank, and so join their words.
func typingPartner(d *doc.Doc) string {
	text := d.Text()
	for _, person := range d.Here() {
		at := text.ToView(person.Selection.Caret)
		line, before := text.LineOf(at), text.Slice(at-1, at)
		author, _ := text.Author(line)
		if author == person.Site && at == text.LineEnd(line) && (before == " " || before == "\t") {
			return person.Name
		}
	}
	return ""
}

// askToFormat first lets a rename or the like finish, so that the save has its edits too.
func (f *saveFormatter) askToFormat() {
	for d, waiting := range f.saves {
		if waiting.format != nil || f.pending.Active() {
			continue
		}
		waiting.format = f.client.Send(waiting.pane, api.Request{Kind: api.Format, OnSave: true}, func(answer api.Answer, err error) {
			editcmd.Record(f.Editor, d, answer.Receipt)
			f.finish(d, err)
		})
	}
}

// finish sends a document's waiting save, if it has one.
func (f *saveFormatter) finish(d *doc.Doc, err error) {
	waiting := f.saves[d]
	if waiting == nil {
		return
	}
	delete(f.saves, d)
	waiting.format.Cancel()
	if !slices.Contains(f.Tabs.Docs(), d) {
		return
	}
	if err != nil && (errors.Is(err, errSlow) || f.client.Running(d) != nil) {
		f.skipped[d] = err
	}
	waiting.save()
}

func (f *saveFormatter) saved(d *doc.Doc, result session.SaveResult) {
	why := f.skipped[d]
	delete(f.skipped, d)
	if why != nil && result.Err == nil {
		saved := "saved " + d.Name()
		rest, found := strings.CutPrefix(f.UI.Message().Text, saved) // The rest tells of other unsaved files.
		f.UI.Say("%s, unformatted: %v%s", saved, why, ui.When(found, rest))
	}
}
