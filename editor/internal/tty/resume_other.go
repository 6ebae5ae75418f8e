//go:build !unix

package tty

import "os"

func notifyContinued(chan<- os.Signal) {}
