package sshd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"tted/internal/frontend/startup"
	"tted/net/client"
)

const (
	pingEvery = 3 * time.Second
	// The editor is on this side, so a guest cannot resume: wait out a short gap.
	maxSilence = time.Minute
)

func (c *connection) onSession(_ *ssh.Server, conn *gossh.ServerConn, offer gossh.NewChannel, _ ssh.Context) {
	first := false
	c.claimed.Do(func() { first = true })
	if !first {
		_ = offer.Reject(gossh.Prohibited, "tted serves one session a connection")
		return
	}
	defer close(c.ended)
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer conn.Close() // Closing the connection ends them.
	channel, requests, err := offer.Accept()
	if err != nil {
		return
	}
	ctx, cancel := context.WithCancel(c.serving)
	defer cancel()
	reader, resizes := terminalRequests{requests: requests, env: map[string]string{}}, make(chan Size, 1)
	t, err := reader.start()
	helpers.Go(func() { reader.follow(resizes); cancel() })
	if err == nil {
		c.visit.Admitted()
		c.visit.Linger(2 * farewellTime)
		var rtt atomic.Int64
		helpers.Go(func() { ping(ctx, conn, &rtt) })
		guest, _ := conn.Permissions.ExtraData[admissionKey{}].(admission) // every method sets it
		guest.door = guest.door.Beyond(func() time.Duration { return time.Duration(rtt.Load()) })
		t.In, t.Out, t.Resizes = endingReader{channel, cancel}, screenOf(channel), resizes
		err = c.edit(ctx, guest, t)
	}
	farewell(conn, channel, err)
}

// screenOf returns what a guest's editor writes to. Bubble Tea counts on a terminal driver
// to turn LF into CR LF, except on Windows, where it counts on LF to keep the column.
func screenOf(channel io.Writer) io.Writer {
	if runtime.GOOS == "windows" {
		return channel
	}
	return ssh.NewPtyWriter(channel)
}

// farewell sends the exit status, and lets the guest close first.
func farewell(conn *gossh.ServerConn, channel gossh.Channel, err error) {
	defer time.AfterFunc(farewellTime, func() { _ = conn.Close() }).Stop()
	var exit struct{ Status uint32 }
	if err != nil {
		exit.Status = 1
		_, _ = fmt.Fprintf(channel.Stderr(), "tted: %v\r\n", err)
	}
	_, _ = channel.SendRequest("exit-status", false, gossh.Marshal(&exit))
	_ = channel.Close()
	_ = conn.Wait()
}

// edit runs one guest's editor. Its error is for that guest to read.
func (c *connection) edit(ctx context.Context, guest admission, t Terminal) error {
	joined := startup.Meanwhile(startup.Terminal{Out: t.Out, Env: t.Env, Width: t.Size.Width}, "joining the host")
	link, err := client.ConnectDoor(guest.door, client.Options{Name: guest.name, ConfigDir: c.opts.ConfigDir, StateDir: c.opts.StateDir})
	joined()
	if err != nil {
		return err
	}
	session := sessionOf(guest, link)
	c.returnAlerts.arrive(session)
	var drop bool
	crash := func() (err error) {
		defer func() {
			if r := recover(); r != nil {
				err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
			}
		}()
		drop, err = c.editor(ctx, link, t)
		return err
	}()
	c.returnAlerts.depart(session)
	status := link.Status()
	if drop {
		link.Discard()
	} else {
		c.leave(session, link)
	}
	switch {
	case crash != nil && ctx.Err() == nil:
		c.opts.Log.Error("a guest's editor failed", "why", crash) // it may name paths
		return errors.New("the editor failed; join again")
	case c.serving.Err() != nil:
		return errors.New("the host has quit")
	case status.Ended:
		return errors.New(status.Offline)
	}
	return nil
}

// ping measures the round trip, and drops a guest who has gone silent.
func ping(ctx context.Context, conn *gossh.ServerConn, rtt *atomic.Int64) {
	for {
		start, drop := time.Now(), time.AfterFunc(maxSilence, func() { _ = conn.Close() })
		_, _, err := conn.SendRequest("keepalive@openssh.com", true, nil)
		drop.Stop()
		if err != nil {
			return
		}
		rtt.Store(int64(time.Since(start)))
		select {
		case <-time.After(pingEvery):
		case <-ctx.Done():
			return
		}
	}
}

// endingReader ends the editor with its input, as there is no other way to quit.
type endingReader struct {
	io.Reader
	end func()
}

func (r endingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil {
		r.end()
	}
	return n, err
}
