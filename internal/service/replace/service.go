package replace

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/internal/text/template"
	"tted/ttf"
)

// Limits.
const (
	maxExact      = 64 << 10 // This is for each text of a request, in bytes.
	maxAtOnce     = 1 << 20  // All makes at most this many changes.
	changesAtOnce = 128
	shownAround   = 60 // This many characters are shown on each side of a change.
	shownWithin   = 200
)

// Host is what the services need of a host.
type Host struct {
	Project service.Project
	Files   search.Files
	Reader  service.Reader
	Edits   edits.Applier
}

// Services returns Review and All.
func (h Host) Services() []service.Service {
	policy := service.Policy{Role: session.Writer, Calls: "replacements", PerLink: 2, PerHost: 8}
	return []service.Service{service.New(Review, policy, h.review), service.New(All, policy, h.all)}
}

// Check returns why a request would be refused, or nil. A caller need not send one that is too long.
func (e Exact) Check() error {
	switch {
	case e.Find == "":
		return service.Refusal("the text to find is empty")
	case max(len(e.Find), len(e.With)) > maxExact:
		return service.Refusal(fmt.Sprintf("the text to find and its replacement may each have %d KiB at most", maxExact>>10))
	case !utf8.ValidString(e.Find) || !utf8.ValidString(e.With):
		return service.Refusal("the text is not valid Unicode")
	}
	return nil
}

// clue returns a search that finds at least the files that hold the text.
func (e Exact) clue() search.Query {
	lines := strings.FieldsFunc(e.Find, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return search.Query{Text: "^", Regex: true}
	}
	longest := slices.MaxFunc(lines, func(a, b string) int { return len(a) - len(b) })
	return search.Query{Text: longest[:ttf.Skip(longest, min(ttf.Count(longest), shownWithin))], MatchCase: true}
}

func (h Host) all(ctx context.Context, c service.Call[Exact, Result]) error {
	if err := c.Args.Check(); err != nil {
		return err
	}
	p := planner{Host: h, role: c.Caller().Role, match: exactMatcher(c.Args.Find, c.Args.With), maxChanges: maxAtOnce}
	err := p.plan(ctx, c.Args.clue(), func(file edits.File, refused error) error {
		if refused != nil {
			return fmt.Errorf("cannot change %.200s, so nothing was changed: %w", file.Path, refused)
		}
		return nil
	})
	if err != nil {
		return err
	}
	result, err := h.apply(ctx, c.Caller(), p.files)
	if err == nil {
		c.Answer(result)
	}
	return err
}

func (h Host) apply(ctx context.Context, by service.Person, files []edits.File) (result Result, err error) {
	for _, file := range files {
		result.Count += len(file.Changes)
	}
	result.Receipt, err = h.Edits.Apply(ctx, by, files)
	if result.Receipt != nil {
		result.Count -= result.Receipt.Skipped
	}
	return result, err
}

func (h Host) review(ctx context.Context, c service.Call[Request, Answer]) error {
	query := c.Args.Query
	query.MatchCase = true
	if err := errors.Join(search.Check(query), Exact{query.Text, c.Args.With}.Check()); err != nil {
		return err
	}
	pattern, err := scan.Compile(query)
	if err != nil {
		return err
	}
	with := template.Literal(c.Args.With)
	if query.Regex {
		with = template.Parse(c.Args.With, pattern.Groups())
	}
	p := planner{Host: h, role: c.Caller().Role, match: lineMatcher(pattern, with), maxChanges: MaxReviewed}
	err = p.plan(ctx, query, func(file edits.File, refused error) error {
		show(c, file, refused)
		return nil
	})
	if err != nil {
		return err
	}
	c.Answer(Answer{Ready: true})
	choice, ok := c.More()
	if !ok || !choice.Apply {
		return nil
	}
	h.applyChosen(ctx, c, chosen(p.files, choice.LeftOut))
	return nil
}

// show sends a file's changes. If that fails, the call's context ends.
func show(c service.Call[Request, Answer], file edits.File, refused error) {
	if refused != nil {
		c.Answer(Answer{Path: file.Path, Refused: c.Redact(refused)})
		return
	}
	for changes := range slices.Chunk(file.Changes, changesAtOnce) {
		answer := Answer{Path: file.Path}
		for _, change := range changes {
			answer.Changes = append(answer.Changes, describe(file.Base, change))
		}
		c.Answer(answer)
	}
}

func describe(text *buffer.Buffer, c buffer.Change) Change {
	line := text.LineOf(c.From)
	return Change{
		Line:   line + 1,
		Before: ttf.Plain(text.Slice(max(text.LineStart(line), c.From-shownAround), c.From)),
		Old:    shorten(text.Slice(c.From, min(c.To, c.From+shownWithin+1))),
		New:    shorten(c.Text),
		After:  ttf.Plain(text.Slice(c.To, min(text.LineEnd(line), c.To+shownAround))),
	}
}

func shorten(text string) string {
	if ttf.Count(text) > shownWithin {
		text = text[:ttf.Skip(text, shownWithin)] + "…"
	}
	return ttf.Plain(text)
}

// chosen returns the files without the changes that have a bit in leftOut.
func chosen(files []edits.File, leftOut []byte) []edits.File {
	i := 0
	for f, file := range files {
		files[f].Changes = nil
		for _, change := range file.Changes {
			if i/8 >= len(leftOut) || leftOut[i/8]&(1<<(i%8)) == 0 {
				files[f].Changes = append(files[f].Changes, change)
			}
			i++
		}
	}
	return files
}

// applyChosen makes the edit, tells of its progress, and listens for a Stop meanwhile.
func (h Host) applyChosen(ctx context.Context, c service.Call[Request, Answer], files []edits.File) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		c.More() // This returns for a Stop, or when the call is over.
		stop()
	}()

	// The edit holds up others like it, so it never waits for a slow caller.
	percents := make(chan int, 1)
	ctx = edits.WithProgress(ctx, func(p edits.Progress) {
		select {
		case percents <- 50 * (p.Opened + p.Changed) / p.Files:
		default:
		}
	})
	var result Result
	var err error
	by := c.Caller()
	go func() {
		defer close(percents)
		result, err = h.apply(ctx, by, files)
	}()
	told := 0
	for percent := range percents {
		if percent > told {
			told = percent
			c.Answer(Answer{Percent: percent})
		}
	}
	if errors.Is(err, context.Canceled) {
		result = Result{Stopped: true}
	} else if err != nil {
		result = Result{Refused: c.Redact(err)}
	}
	c.Answer(Answer{Result: &result})
}
