package main

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// slowReader takes a line a millisecond, while it is let.
type slowReader struct {
	let chan struct{}
	got strings.Builder
}

func (r *slowReader) Write(line []byte) (int, error) {
	<-r.let
	time.Sleep(time.Millisecond)
	return r.got.Write(line)
}

func TestALogLineIsWrittenAtOnceUnlessItsReaderHasStopped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader := &slowReader{let: make(chan struct{})}
		log, start := newLog(reader), time.Now()
		defer log.close()
		for range 5000 {
			_, _ = fmt.Fprintln(log, "unread")
		}
		if waited := time.Since(start); waited != logPatience {
			t.Errorf("a reader who had stopped held the host for %v", waited)
		}
		close(reader.let)
		time.Sleep(time.Minute)
		_, _ = fmt.Fprintln(log, "rescued")
		if !strings.HasSuffix(reader.got.String(), "unread\nrescued\n") {
			t.Error("the line was not written when Write returned")
		}
	})
}
