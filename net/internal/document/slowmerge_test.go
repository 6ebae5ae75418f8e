package document

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/session"
)

// topics is an Observer that notes the topic of each piece of news.
type topics struct {
	unheard
	heard []string
}

func (o *topics) Tell(news News) { o.heard = append(o.heard, news.Topic) }

func TestOnlyASlowMergeIsAnnounced(t *testing.T) {
	for took, want := range map[time.Duration][]string{slowMerge / 2: nil, 2 * slowMerge: {session.TopicMerging, session.TopicMerged}} {
		d, observer := openIn(t.TempDir()), new(topics)
		shut(d)
		d.observer = observer
		synctest.Test(t, func(*testing.T) {
			end := d.watchMerge()
			time.Sleep(took)
			end()
			time.Sleep(time.Minute)
		})
		if !slices.Equal(observer.heard, want) {
			t.Errorf("a merge of %v told %q", took, observer.heard)
		}
	}
}
