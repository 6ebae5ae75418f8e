package client

import (
	"cmp"
	"context"

	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/service/list"
	"tted/internal/service/save"
	"tted/internal/service/search"
)

// Call starts a call to one of the host's services. Its callbacks run in Poll and in
// PollConsole. It is for tted's own packages, as no other can make a Request.
func (k *Link) Call(r call.Request) call.Handle { return k.calls.Call(r) }

// SaveAll starts saving every unsaved file, open here or not, with the edits so
// far that are not held. A later Poll has the result.
func (k *Link) SaveAll() {
	if k.only != nil {
		k.files.SaveOnly(k.saved)
		return
	}
	k.saves++
	if k.saves == 1 {
		k.saveInTurn()
	}
}

// saveInTurn makes one call at a time, so that the results are in order.
func (k *Link) saveInTurn() {
	save.Start(k, func(err error) {
		k.saved(err)
		k.saves--
		if k.saves > 0 {
			k.saveInTurn()
		}
	})
}

func (k *Link) saved(err error) {
	k.events.SavedAll = append(k.events.SavedAll, err)
	k.link.Inbox.Wake()
}

// List starts keeping Project's Paths up to date. More calls do nothing.
func (k *Link) List() {
	if k.listing == nil && k.only == nil {
		k.listing = list.Keep(k, k.link.Accepts, func(now list.Paths) {
			k.listed = now
			k.listings++
			k.link.Inbox.Wake()
		})
	}
}

// Files asks for every shared path, and waits. With an error there may be some.
func (k *Link) Files(ctx context.Context) ([]string, error) {
	if k.only != nil {
		return k.Project().Paths, nil
	}
	var got *list.Paths
	defer list.Once(k, k.link.Accepts, func(now list.Paths) { got = &now }).Cancel()
	err := k.link.WaitFor(ctx, func() bool {
		k.files.Take()
		k.calls.Take()
		return got != nil
	})
	if got == nil {
		return nil, err
	}
	return got.Paths, cmp.Or(got.Err, err)
}

// Search ends any search, and starts one unless the text is empty.
func (k *Link) Search(q Query) {
	if k.search != nil {
		k.search.Cancel()
	}
	k.search, k.events.Hits, k.events.SearchEnded, k.events.SearchErr = nil, nil, false, nil
	ended := func(err error) {
		k.events.SearchEnded, k.events.SearchErr = true, err
		k.link.Inbox.Wake()
	}
	found := func(hits []Hit) {
		k.events.Hits = append(k.events.Hits, hits...)
		k.link.Inbox.Wake()
	}
	switch {
	case q.Text == "":
	case k.only != nil:
		ended(k.files.SingleFileError())
	case len(q.Text) > search.MaxQuery:
		ended(search.ErrLongQuery)
	default:
		k.search = search.Start(k, q, k.link.Accepts, found, ended)
	}
}

// Console returns the host's run and shell, as of the last PollConsole. Nothing is
// heard of them before the first call. Their text is not safe to print.
func (k *Link) Console() *term.View {
	if k.console == nil {
		k.console = term.Connect(k, k.link.Accepts)
	}
	return &k.console.View
}

// PollConsole brings Console up to date, and returns the answers to Commands.
func (k *Link) PollConsole() []term.Answer {
	k.Console()
	k.link.Take()
	k.calls.Take()
	return k.console.Answers()
}

// Command sends an order about the run or the shell. One that starts a run goes once
// the host has the edits so far that are not held.
func (k *Link) Command(o term.Request) {
	k.Console()
	k.console.Send(o)
	k.link.Inbox.Wake() // A refusal may be waiting.
}
