package edits

import "context"

// Progress is how far an edit has come. It opens all of its files, and then changes them.
type Progress struct {
	Opened, Changed int
	Files           int // This leaves out the files in which there is nothing to change.
}

type progressKey struct{}

// WithProgress returns a context with which Apply calls hear after it opens each file, and after it
// changes each. Other edits of several files wait for hear, so it must be quick and must not make one.
func WithProgress(ctx context.Context, hear func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, hear)
}

func report(ctx context.Context, p Progress) {
	if hear, ok := ctx.Value(progressKey{}).(func(Progress)); ok {
		hear(p)
	}
}
