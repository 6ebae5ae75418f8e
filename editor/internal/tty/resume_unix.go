//go:build unix

package tty

import (
	"os"
	"os/signal"
	"syscall"
)

func notifyContinued(c chan<- os.Signal) { signal.Notify(c, syscall.SIGCONT) }
