package relay

import (
	"errors"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"
)

var errNoShell = errors.New("this relay has no shell; to join a host use their invite, and to host run tted --serve with --via")

// peer is a connection that has logged in. It may be a host, a guest, or both.
type peer struct {
	server *Server
	conn   *conn
	ssh    ssh.Conn
	key    ssh.PublicKey // It is nil for someone who logged in as a guest.
	tasks  sync.WaitGroup

	mu        sync.Mutex
	hosts     int           // This many of its remote forwards are registered.
	channels  int           // This many of its channels to hosts are open or opening.
	guest     bool          // It counts towards the limits on guests.
	idleSince time.Time     // It last gained or lost a remote forward or a channel at this time.
	answered  chan struct{} // It is closed when the ping that is under way ends, and nil if there is none.
}

func (p *peer) serve(channels <-chan ssh.NewChannel, requests <-chan *ssh.Request) {
	p.idleSince = time.Now()
	stopWatching := p.watch()
	p.tasks.Go(func() { p.serveRequests(requests) })
	for request := range channels {
		if err := p.startChannel(request); err != nil {
			reject(request, err)
		}
	}
	stopWatching()
	p.tasks.Wait()
	if p.guest {
		p.server.registry.removeGuest(p.conn.source())
	}
}

func (p *peer) startChannel(request ssh.NewChannel) error {
	switch request.ChannelType() {
	case "direct-tcpip":
	case "session":
		return errNoShell
	default:
		return errNotAName
	}
	if !p.addChannel() {
		return errAddressFull
	}
	p.tasks.Go(func() {
		defer p.count(&p.channels, -1)
		p.forward(request)
	})
	return nil
}

func (p *peer) addChannel() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.channels >= p.server.limits.channels {
		return false
	}
	p.channels++
	return true
}

// count changes one of the counts that keep the peer from being idle.
func (p *peer) count(counter *int, change int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	*counter += change
	p.idleSince = time.Now()
}

// admitGuest moves the connection from the gate's limits to those on guests.
func (p *peer) admitGuest() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.guest {
		return nil
	}
	if err := p.server.registry.addGuest(p.conn.source()); err != nil {
		return err
	}
	p.guest = true
	p.conn.update(func() { p.conn.guest = true })
	p.conn.visit.Admitted()
	return nil
}

func (p *peer) idleTooLong() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.hosts == 0 && p.channels == 0 && time.Since(p.idleSince) > p.server.limits.idle
}

// watch checks the connection at intervals. It uses a timer, as a goroutine's stack would add to every idle connection.
func (p *peer) watch() (stop func()) {
	var mu sync.Mutex
	var timer *time.Timer // It is nil once the watch has stopped.
	interval := p.server.limits.heartbeat / 3
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(interval, func() {
		mu.Lock()
		defer mu.Unlock()
		if timer != nil {
			p.check()
			timer.Reset(interval)
		}
	})
	return func() {
		mu.Lock()
		defer mu.Unlock()
		timer.Stop()
		timer = nil
	}
}

// check drops the connection if it is dead or has no use.
func (p *peer) check() {
	switch silence := time.Since(p.conn.lastHeard()); {
	case silence > p.server.limits.dead, p.idleTooLong():
		p.conn.drop()
	case silence > p.server.limits.heartbeat:
		p.ping()
	}
}

// ping asks for a sign of life, unless that is under way. It returns a channel
// that is closed when the peer has answered or the connection has ended.
func (p *peer) ping() <-chan struct{} {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.answered == nil {
		p.answered = make(chan struct{})
		go func() {
			_, _, _ = p.ssh.SendRequest("keepalive@openssh.com", true, nil) // A refusal is an answer too.
			p.mu.Lock()
			defer p.mu.Unlock()
			close(p.answered)
			p.answered = nil
		}()
	}
	return p.answered
}

// alive reports whether the peer sends anything promptly. On a slow link, its
// answer may be behind other data, which is as good a sign.
func (p *peer) alive() bool {
	asked := time.Now()
	heard := func() bool { return !p.conn.lastHeard().Before(asked) }
	timeout := time.After(p.server.limits.probe)
	for range 2 { // The first ping may be an earlier one, whose answer had just arrived.
		select {
		case <-p.ping():
		case <-timeout:
			return heard()
		}
		if heard() {
			return true
		}
	}
	return false
}
