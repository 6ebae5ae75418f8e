package document

import (
	"time"

	"tted/internal/session"
	"tted/net/internal/wire"
)

// slowMerge is how long a merge may take before people are told of it.
const slowMerge = 300 * time.Millisecond

// watchMerge tells people of a merge that turns out to be slow, and of its end. It and the
// function that ends it are called without the lock.
func (d *Document) watchMerge() (end func()) {
	tell := func(text, topic string) {
		d.mu.Lock()
		defer d.unlock()
		d.notify(wire.Notice{Text: text + " the change to " + d.name() + " on disk", Topic: topic})
	}
	told := make(chan struct{})
	timer := time.AfterFunc(slowMerge, func() {
		defer close(told)
		tell("merging", session.TopicMerging)
	})
	return func() {
		if !timer.Stop() {
			<-told
			tell("finished with", session.TopicMerged)
		}
	}
}
