package e2e

import (
	"bufio"
	"context"
	"crypto/tls"
	encoding "encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/ttf"
)

// BenchmarkPeople has some people type in one file while the rest watch, by turns through
// a host and through testdata/barerelay. Each of the two servers is a process of its own.
// The guests of both are in this process.
func BenchmarkPeople(b *testing.B) {
	for _, crowd := range []struct {
		shared          string
		people, typists int
	}{
		{"file", 2, 2}, {"file", 25, 5},
		{"file", 100, 20}, {"folder", 100, 20},
		{"file", 250, 5}, {"folder", 250, 5}, {"folder", 250, 20},
	} {
		b.Run(fmt.Sprintf("%s-%d-%d", crowd.shared, crowd.people, crowd.typists), func(b *testing.B) {
			const turns = 3
			host := startCrowdedHost(b, crowd.shared == "folder", crowd.people)
			relay := startBareRelay(b, crowd.people)
			for range turns {
				host.takeTurn(b, crowd.typists)
				relay.takeTurn(b, crowd.typists)
			}
			host.report(b, "host")
			relay.report(b, "relay")
			b.ReportMetric(host.microsecondsPerKey()/relay.microsecondsPerKey(), "x-relay-cpu")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// crowdGuest is one person's end of a connection to either server.
type crowdGuest interface {
	// attend presses a key whenever keys delivers, and takes in the others' keys, until ctx ends.
	attend(ctx context.Context, t *typingTurn, keys <-chan keyPress)
}

// keyPress is a key that types a character, or one that only moves the caret.
type keyPress struct{ moves bool }

// crowdedServer is a server's process, its guests, and what its turns have measured.
type crowdedServer struct {
	pid    int
	guests []crowdGuest
	cpu    time.Duration
	writes int
	delays []time.Duration // It has one for each character at each other person.
}

// takeTurn lets the first guests type for some seconds, and waits until everyone has every character.
func (s *crowdedServer) takeTurn(b *testing.B, typists int) {
	const typingTime = 3 * time.Second
	// People do not share a garbage collector, so this one runs only between turns.
	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(-1))

	var turn typingTurn
	attending, leave := context.WithCancel(b.Context())
	var guests, typing sync.WaitGroup
	defer guests.Wait()
	defer leave()
	var characters atomic.Int64
	cpuBefore, writesBefore := processorTime(s.pid), writeCalls(s.pid)
	for i, guest := range s.guests {
		keys := make(chan keyPress)
		guests.Go(func() { guest.attend(attending, &turn, keys) })
		if i < typists {
			typing.Go(func() { characters.Add(pressKeys(keys, typingTime)) })
		}
	}
	typing.Wait()
	want := int(characters.Load()) * (len(s.guests) - 1)
	eventually(b, func() bool { return len(turn.delaysSoFar()) == want },
		func() string { return fmt.Sprintf("%d of %d characters arrived", len(turn.delaysSoFar()), want) })
	s.cpu += processorTime(s.pid) - cpuBefore
	s.writes += writeCalls(s.pid) - writesBefore
	s.delays = append(s.delays, turn.delaysSoFar()...)
}

// pressKeys presses keys 50 to 150 ms apart, of which every tenth moves the caret. It
// returns how many were characters.
func pressKeys(keys chan<- keyPress, duration time.Duration) (characters int64) {
	time.Sleep(rand.N(100 * time.Millisecond))
	for n, end := 1, time.Now().Add(duration); time.Now().Before(end); n++ {
		key := keyPress{moves: n%10 == 0}
		keys <- key
		if !key.moves {
			characters++
		}
		time.Sleep(50*time.Millisecond + rand.N(100*time.Millisecond))
	}
	return characters
}

// processorTime returns a process's user and system time, as clock_getcpuclockid(3) would.
func processorTime(pid int) time.Duration {
	const schedulerClock = 2
	var t unix.Timespec
	testkit.Check(unix.ClockGettime(int32(^pid<<3|schedulerClock), &t))
	return time.Duration(t.Nano())
}

// writeCalls returns how many system calls a process has made to write.
func writeCalls(pid int) int {
	counts := testkit.Must(os.ReadFile(fmt.Sprintf("/proc/%d/io", pid)))
	return testkit.Must(strconv.Atoi(string(regexp.MustCompile(`syscw: (\d+)`).FindSubmatch(counts)[1])))
}

func (s *crowdedServer) microsecondsPerKey() float64 {
	return s.cpu.Seconds() * 1e6 / float64(len(s.delays))
}

func (s *crowdedServer) report(b *testing.B, name string) {
	b.ReportMetric(s.microsecondsPerKey(), name+"-cpu-us/key")
	b.ReportMetric(float64(s.writes)/float64(len(s.delays)), name+"-writes/key")
	slices.Sort(s.delays)
	for _, percentile := range []int{50, 99} {
		delay := s.delays[(len(s.delays)-1)*percentile/100]
		b.ReportMetric(delay.Seconds()*1000, fmt.Sprintf("%s-p%d-ms", name, percentile))
	}
}

// typingTurn numbers the characters of one turn, and times their way to each other person.
type typingTurn struct {
	mu     sync.Mutex
	typed  []time.Time
	delays []time.Duration
}

// firstNumbered is the first of the characters that stand for those numbers.
const firstNumbered = 0x20000

func (t *typingTurn) nextCharacter() rune {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.typed = append(t.typed, time.Now())
	return firstNumbered + rune(len(t.typed)-1)
}

func (t *typingTurn) arrived(character rune) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.delays = append(t.delays, time.Since(t.typed[character-firstNumbered]))
}

func (t *typingTurn) delaysSoFar() []time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.delays
}

// startCrowdedHost shares a committed file, or its folder, and has people open the file.
func startCrowdedHost(b *testing.B, folder bool, people int) *crowdedServer {
	u := newUser(b)
	u.write("project/server.go", testkit.GoSource(130_000))
	testkit.Git(b, u.path("project"), "init")
	testkit.Git(b, u.path("project"), "add", ".")
	testkit.Git(b, u.path("project"), "commit", "-m", "Start")
	shared := "project/server.go"
	if folder {
		shared = "project"
	}
	host := u.host(shared)
	server := &crowdedServer{pid: host.Process.Pid}
	for i := range people {
		options := client.Options{Name: fmt.Sprint("person", i), ConfigDir: b.TempDir(), StateDir: b.TempDir()}
		session := openAsGuest(b, host.lines["edit"], options, folder)
		text := session.Text()
		caret := text.ToModel(text.Len() * buffer.Offset(i) / buffer.Offset(people))
		server.guests = append(server.guests, &editorGuest{session, caret})
	}
	// Everyone shows their caret and takes in the arrivals before anything is measured.
	settling, cancel := context.WithTimeout(b.Context(), 2*time.Second)
	defer cancel()
	var guests sync.WaitGroup
	for _, guest := range server.guests {
		guests.Go(func() { guest.attend(settling, nil, nil) })
	}
	guests.Wait()
	return server
}

func openAsGuest(b *testing.B, invite string, options client.Options, folder bool) *client.Session {
	if !folder {
		session := testkit.Must(client.Join(b.Context(), invite, options))
		b.Cleanup(session.Discard)
		return session
	}
	link := testkit.Must(client.Connect(b.Context(), invite, options))
	b.Cleanup(link.Discard)
	session := testkit.Must(link.Open(b.Context(), "server.go"))
	link.Enter(session)
	return session
}

// editorGuest uses a session as the editor does: it publishes its caret after every event.
type editorGuest struct {
	*client.Session
	caret ttf.Pos
}

func (g *editorGuest) attend(ctx context.Context, t *typingTurn, keys <-chan keyPress) {
	for {
		g.Point(buffer.Selection{Anchor: g.caret, Caret: g.caret})
		select {
		case key := <-keys:
			if !key.moves {
				testkit.Check(g.Do(ttf.Insert(g.Site(), g.caret, string(t.nextCharacter())), buffer.Selection{}, true))
			}
			g.caret++
		case <-g.Ready():
			g.takeIn(t)
		case <-ctx.Done():
			return
		}
	}
}

func (g *editorGuest) takeIn(t *typingTurn) {
	for _, op := range g.Poll().Ops {
		g.caret = op.Shift(g.caret)
		for run := range op.Runs() {
			for _, character := range run.Text {
				t.arrived(character)
			}
		}
	}
}

func startBareRelay(b *testing.B, people int) *crowdedServer {
	u := newUser(b)
	build := exec.Command("go", "build", "-buildvcs=false", "-o", u.path("barerelay"), "./testdata/barerelay")
	build.Stderr = os.Stderr
	testkit.Check(build.Run())
	relay := u.command(u.path("barerelay"))
	output := bufio.NewReader(testkit.Must(relay.StdoutPipe()))
	testkit.Check(relay.Start())
	b.Cleanup(func() { kill(relay) })
	address := strings.TrimSpace(testkit.Must(output.ReadString('\n')))
	server := &crowdedServer{pid: relay.Process.Pid}
	for range people {
		conn := testkit.Must(tls.Dial("tcp", address, &tls.Config{InsecureSkipVerify: true}))
		b.Cleanup(func() { _ = conn.Close() })
		server.guests = append(server.guests, relayGuest{conn, bufio.NewReader(conn)})
	}
	return server
}

// relayMessage is as large as the host's frame for one of these characters, with its
// yamux header. It holds its size, and then the character, or zero for a move.
type relayMessage [36]byte

// relayGuest has no text. It only sends and receives messages.
type relayGuest struct {
	conn *tls.Conn
	in   *bufio.Reader
}

func (g relayGuest) attend(ctx context.Context, t *typingTurn, keys <-chan keyPress) {
	testkit.Check(g.conn.SetReadDeadline(time.Time{}))
	var reading sync.WaitGroup
	defer reading.Wait()
	reading.Go(func() { g.takeIn(t) })
	for {
		select {
		case key := <-keys:
			message := relayMessage{byte(len(relayMessage{}))}
			if !key.moves {
				encoding.BigEndian.PutUint32(message[1:], uint32(t.nextCharacter()))
			}
			testkit.Must(g.conn.Write(message[:]))
		case <-ctx.Done():
			testkit.Check(g.conn.SetReadDeadline(time.Now()))
			return
		}
	}
}

func (g relayGuest) takeIn(t *typingTurn) {
	var message relayMessage
	for {
		if _, err := io.ReadFull(g.in, message[:]); err != nil {
			return
		}
		if character := encoding.BigEndian.Uint32(message[1:]); character != 0 {
			t.arrived(rune(character))
		}
	}
}
