package startup

import (
	"log/slog"
	"sync"
	"time"
)

const (
	logDelay    = 500 * time.Millisecond
	logInterval = 2 * time.Second
)

// Log tells of a long start in the log of a host that has no screen.
type Log struct {
	latestStep
	end func()
}

// NewLog logs the latest step after half a second, and then every two seconds until End.
func NewLog(log *slog.Logger) *Log {
	l, ended := new(Log), make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		for delay := logDelay; ; delay = logInterval {
			select {
			case <-time.After(delay):
				log.Info(l.current().String())
			case <-ended:
				return
			}
		}
	})
	l.end = sync.OnceFunc(func() {
		close(ended)
		running.Wait()
	})
	return l
}

// End stops the logging. It may be called more than once.
func (l *Log) End() { l.end() }
