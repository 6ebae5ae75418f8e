package editor

import (
	"fmt"
	"slices"
	"time"

	"tted/editor/internal/doc"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

const (
	// activityTick is how often activities age. No timer runs while there is none.
	activityTick = 150 * time.Millisecond
	// shownAge is how many ticks an activity must last before it shows.
	shownAge = 2
)

// activities is all the work that is under way, in the workspace or in a feature. Whatever
// lasts about 300 ms shows in the status line, so that quick work never flashes there.
type activities struct {
	current []agedActivity
	ticking bool
}

type agedActivity struct {
	session.Activity
	ticks int
}

// set replaces the list. Work that has the same name as before keeps its age.
func (a *activities) set(now []session.Activity) {
	before := a.current
	a.current = nil
	for _, activity := range now {
		aged := agedActivity{Activity: activity}
		if i := slices.IndexFunc(before, func(old agedActivity) bool { return old.Doing == activity.Doing }); i >= 0 {
			aged.ticks = before[i].ticks
		}
		a.current = append(a.current, aged)
	}
}

// shown returns the first activity that has lasted long enough, or the zero value.
func (a *activities) shown() session.Activity {
	for _, activity := range a.current {
		if activity.ticks >= shownAge {
			return activity.Activity
		}
	}
	return session.Activity{}
}

// refine adds a percentage to a wait that has none, if an activity of the same name knows it.
func (a *activities) refine(wait doc.Progress) doc.Progress {
	for _, activity := range a.current {
		if activity.Doing == wait.Text && activity.Percent > 0 {
			return doc.PercentDone(wait.Text, activity.Percent)
		}
	}
	return wait
}

// gatherActivities asks the features and the workspace what is under way.
func (m *model) gatherActivities() {
	var now []session.Activity
	for _, hook := range m.Hooks.Activity {
		if activity := hook(); activity.Doing != "" {
			now = append(now, activity)
		}
	}
	for _, doing := range m.UI.Tasks() {
		now = append(now, session.Activity{Doing: doing})
	}
	if w, ok := m.Workspace.(session.Active); ok {
		now = append(now, w.Activities()...)
	}
	m.activities.set(now)
	if len(now) > 0 && !m.activities.ticking {
		m.activities.ticking = true
		m.loop.After(activityTick, m.ageActivities)
	}
}

func (m *model) ageActivities() {
	a := &m.activities
	a.ticking = false
	for i := range a.current {
		a.current[i].ticks++
	}
	if a.shown().Doing != "" {
		m.poll() // A link does not wake the editor for each part of a text that arrives.
	}
}

// activityNote returns the status line's part for the activity that shows, if any.
func (m *model) activityNote() ui.Segment {
	activity := m.activities.shown()
	if activity.Doing == "" {
		return ui.Segment{}
	}
	text := m.paint.Fit(activity.Doing, m.paint.Width/2-len("/  100%"))
	if activity.Percent > 0 {
		text += fmt.Sprintf(" %d%%", activity.Percent)
	}
	return ui.Segment{Rank: ui.RankUrgent, Piece: ui.Piece{Text: m.UI.Spinner() + " " + text, Pen: m.paint.Theme.Strong}}
}

// Doing implements tty.Describer.
func (m *model) Doing() string {
	if doing := m.doing.Load(); doing != nil {
		return *doing
	}
	return "working"
}
