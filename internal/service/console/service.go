package console

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/console/term"
)

// Service carries a person's requests to the console, and its updates back.
func (c *Console) Service() service.Service {
	policy := service.Policy{PerLink: 1, Calls: "terminals"}
	return service.New(term.Spec, policy, func(ctx context.Context, call service.Call[term.Request, *term.Update]) error {
		subscription := c.Subscribe(call.Caller())
		defer subscription.Close()
		if call.Args.Verb == term.Watch {
			subscription.Do(call.Args)
		}
		ctx, cancel := context.WithCancel(ctx)
		var sending sync.WaitGroup
		defer sending.Wait()
		defer cancel()
		sending.Go(func() {
			update, err := subscription.Next(ctx)
			for err == nil && call.Answer(update) {
				update, err = subscription.Next(ctx)
			}
		})
		for req, more := call.More(); more; req, more = call.More() {
			if now := call.Caller(); now.Role != subscription.role() { // The role changed while they were subscribing.
				c.SetRole(now.Site, now.Role)
			}
			subscription.Do(req)
		}
		return nil
	})
}

func (c *Console) onEvent(event service.Event) {
	switch e := event.(type) {
	case service.Opened:
		c.Opened(e.Document.Info().Abs, e.Document.Snapshot)
	case service.RoleChanged:
		c.SetRole(e.Person.Site, e.Person.Role)
	}
}

// liveTexts returns a snapshot of each file that is open, by its absolute path.
func liveTexts(p Project) map[string]*buffer.Buffer {
	live := map[string]*buffer.Buffer{}
	for _, d := range p.Documents() {
		live[d.Info().Abs] = d.Snapshot()
	}
	return live
}

// saveForRun saves the edited files that the person may save. If any of those has a clash, it saves
// none.
func saveForRun(ctx context.Context, p Project, by service.Person) error {
	var edited []service.Document
	for _, d := range p.Documents() {
		switch info := d.Info(); {
		case info.Hidden || d.MayChange(by.Role) != nil:
		case info.HasClash:
			return fmt.Errorf("%s has a clash with the disk; settle it first", info.Path)
		case info.Edited:
			edited = append(edited, d)
		}
	}
	for _, d := range edited {
		if ctx.Err() != nil {
			break
		}
		if err := d.Save(by); err != nil {
			return errors.New(p.Redact(err.Error()))
		}
	}
	return nil //nolint:nilerr // The caller reports a run that was stopped.
}
