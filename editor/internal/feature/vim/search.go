package vim

import (
	"context"
	"fmt"
	"time"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/vim/pattern"
	"tted/editor/internal/ui"
)

const (
	// searchLimit bounds matching on the editor's goroutine, during which nothing is drawn.
	searchLimit = time.Second
	// backgroundLimit bounds the matching of a :s on a long text, which the user can also stop.
	backgroundLimit = time.Minute
	// highlightLimit bounds the matching for all the panes of one frame.
	highlightLimit = 50 * time.Millisecond
)

// timeLimit is a context whose Err reports that matching has taken too long. Unlike
// context.WithTimeout, it calls its parent's Err, which is where a guest's job gives way to others.
type timeLimit struct {
	context.Context
	began time.Time
	limit time.Duration
}

func limitTime(parent context.Context, limit time.Duration) context.Context {
	return timeLimit{parent, time.Now(), limit}
}

func (t timeLimit) Err() error {
	if time.Since(t.began) >= t.limit {
		return fmt.Errorf("the search was stopped at its limit of %v; try a simpler pattern, or :find", t.limit)
	}
	return t.Context.Err()
}

func (m *modes) searchContext() context.Context {
	return limitTime(m.editor.UI.Loop().Context(), searchLimit)
}

// matches highlights the matches of the last pattern.
type matches struct {
	memory *pattern.Memory
	shown  bool

	source   string
	compiled *pattern.Pattern // This is nil if source does not compile.
	spent    time.Duration    // Matching has taken this long since the last message.
}

// highlights is a pane.Highlighter.
func (h *matches) highlights(theme *ui.Theme, d *doc.Doc, from, to buffer.Offset) (marked []pane.Highlight) {
	if !h.shown || h.spent >= highlightLimit {
		return nil
	}
	if h.source != h.memory.Pattern {
		h.source = h.memory.Pattern
		h.compiled, _ = h.memory.Compile(h.source, false) // The search has reported the error.
	}
	if h.compiled == nil {
		return nil
	}
	const margin = 1 << 10
	text, began := d.Text(), time.Now()
	start, end := text.LineStart(text.LineOf(from)), text.LineStart(text.LineOf(to)+1)
	matcher := h.compiled.Matcher(limitTime(context.Background(), highlightLimit-h.spent), text)
	for _, span := range matcher.In(max(start, from-margin), min(end, to+margin)) {
		marked = append(marked, pane.Highlight{From: span.From, To: min(span.To, text.Len()), Pen: theme.Match})
	}
	h.spent += time.Since(began)
	return marked
}

// registerCommandLine adds what searches and : lines need from the editor.
func (m *modes) registerCommandLine() {
	e := m.editor
	m.machine.SearchContext = m.searchContext
	m.matches.memory = m.machine.Patterns()
	m.substituter.owner = m
	e.Panes.Highlighters = append(e.Panes.Highlighters, m.matches.highlights)
	e.Hooks.Progress.Add(m.substituter.progress)
	e.Hooks.Stop.Add(func(*doc.Doc) { m.substituter.planning.Stop() })
	e.Hooks.Settle.Add(func() {
		m.matches.spent = 0
		m.matches.shown = m.matches.shown && m.active()
		m.substituter.settle()
	})
}
