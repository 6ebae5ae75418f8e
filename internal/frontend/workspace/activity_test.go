package workspace

import (
	"slices"
	"testing"

	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/session"
)

func TestRequestsAreActivitiesUntilTheyAreAnswered(t *testing.T) {
	plantOddFiles(t)
	o := ownAll(t, false, ".")
	review := func(watch bool) call.Request {
		r := api.Review.Request(api.ReviewRequest{Watch: watch}, func(api.ReviewPart) {}, func(error) {})
		r.Activity, r.Lasting = "reviewing", watch
		return r
	}
	for _, c := range []struct {
		doing string
		start func()
	}{
		{"opening new.txt", func() { o.named.Open("new.txt") }},
		{"opening .env", func() { o.named.Open(".env") }}, // This is refused.
		{"listing the files", o.List},
		{"searching the files", func() { o.Search(session.Query{Text: "a"}) }},
		{"reviewing", func() { o.Call(review(false)) }},
		{"reviewing", func() { o.Call(review(true)) }},
	} {
		c.start()
		if got := o.Activities(); !slices.Equal(got, []session.Activity{{Doing: c.doing}}) {
			t.Fatalf("the activities are %v, want %q", got, c.doing)
		}
		o.await(func(session.Events) bool { return len(o.Activities()) == 0 })
	}

	o.Call(review(false)).Cancel()
	o.Search(session.Query{Text: "a"})
	o.Search(session.Query{})
	o.named.Open("other.txt")
	o.named.Received(2, 5)
	if got := o.Activities(); !slices.Equal(got, []session.Activity{{Doing: "opening other.txt", Percent: 40}}) {
		t.Errorf("the activities are %v", got)
	}
}
