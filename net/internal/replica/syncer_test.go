package replica

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestSteadyTypingIsSyncedWithinASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s syncer
		defer s.stop()
		synced := make(chan int, 100)
		for key := range 100 {
			s.soon(func() { synced <- key })
			time.Sleep(30 * time.Millisecond)
		}
		time.Sleep(time.Second)
		for last := 0; last < 99; {
			key := <-synced
			if key-last > 33 {
				t.Fatalf("nothing was synced from key %d to %d", last, key)
			}
			last = key
		}
	})
}
