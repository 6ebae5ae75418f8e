package e2e

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	osuser "os/user"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/net/client"
)

func unusedLoopbackPort() string {
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer l.Close()
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port)
}

// launchBenchSSHD runs OpenSSH's sshd for a relay's owner, and returns its URL.
func launchBenchSSHD(b *testing.B, u *user) string {
	sshd, err := exec.LookPath("sshd")
	if err != nil {
		b.Skip("this needs OpenSSH's sshd")
	}
	address := "127.0.0.1:" + unusedLoopbackPort()
	u.run("", "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "host_key")
	u.write("sshd_config", fmt.Sprintf("ListenAddress %s\nHostKey %s\nAuthorizedKeysFile %s\nStrictModes no\nUsePAM no\nPidFile none\nPasswordAuthentication no\n",
		address, u.path("host_key"), u.path("id.pub")))
	var said syncBuffer
	cmd := u.command(sshd, "-D", "-e", "-f", u.path("sshd_config"))
	cmd.Stderr = &said
	testkit.Check(cmd.Start())
	b.Cleanup(func() { kill(cmd) })
	eventually(b, func() bool { return said.HasAfter(0, "Server listening") }, said.String)
	return "ssh://" + testkit.Must(osuser.Current()).Username + "@" + address
}

// relayedPair is two guests who reach their host the same way.
type relayedPair struct {
	typist, reader *client.Session
	times          []time.Duration
}

func joinRelayedPair(b *testing.B, target string) *relayedPair {
	join := func() *client.Session {
		s := testkit.Must(client.Join(b.Context(), target, client.Options{ConfigDir: b.TempDir(), StateDir: b.TempDir()}))
		b.Cleanup(s.Discard)
		return s
	}
	return &relayedPair{typist: join(), reader: join()}
}

func (p *relayedPair) timeKey() {
	p.typist.Poll()
	start := time.Now()
	testkit.Check(p.typist.Do(p.typist.Text().Plan(p.typist.Site(), buffer.Change{Text: "x"}), buffer.Selection{}, true))
	for p.reader.Text().Len() < p.typist.Text().Len() {
		<-p.reader.Ready()
		p.reader.Poll()
	}
	p.times = append(p.times, time.Since(start))
}

func (p *relayedPair) milliseconds(percentile int) float64 {
	slices.Sort(p.times)
	return p.times[(len(p.times)-1)*percentile/100].Seconds() * 1000
}

// BenchmarkRelayKey times a key from one guest to another, through the relay and through sshd by turns.
func BenchmarkRelayKey(b *testing.B) {
	u := newRelayOwner(b)
	u.write("bin/ssh", fmt.Sprintf("#!/bin/sh\nexec %s -F %s \"$@\"\n", testkit.Must(exec.LookPath("ssh")), u.path("ssh_config")))
	testkit.Check(os.Chmod(u.path("bin/ssh"), 0o700))
	relay, sshd := launchRelayProcess(u, "127.0.0.1:0"), launchBenchSSHD(b, u)
	first, second, port := u.host("a.txt"), u.host("b.txt"), unusedLoopbackPort()
	name := keepRemoteForward(u, "ssh://me@"+relay.address, port, first.lines["address"])
	keepRemoteForward(u, sshd, port, second.lines["address"])
	b.Setenv("PATH", u.path("bin")+":"+os.Getenv("PATH"))
	ours := joinRelayedPair(b, fmt.Sprintf("ssh://guest@%s/%s:%s/%s", relay.address, name, port, first.token()))
	theirs := joinRelayedPair(b, fmt.Sprintf("%s/localhost:%s/%s", sshd, port, second.token()))
	for range 200 {
		for _, pair := range []*relayedPair{ours, theirs} {
			time.Sleep(50 * time.Millisecond) // Each pair types ten keys a second.
			pair.timeKey()
		}
	}
	for _, percentile := range []int{50, 95} {
		b.ReportMetric(ours.milliseconds(percentile), fmt.Sprintf("relay-p%d-ms", percentile))
		b.ReportMetric(theirs.milliseconds(percentile), fmt.Sprintf("sshd-p%d-ms", percentile))
		b.ReportMetric(ours.milliseconds(percentile)/theirs.milliseconds(percentile), fmt.Sprintf("x-sshd-p%d", percentile))
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkRelayIdleSessions reports the relay's peak memory with 1,000 hosts and a guest
// of each, all on connections of their own. Each guest has sent 64 KiB and had it back.
// A tted session then sends heartbeats. Without one, the SSH library keeps the last large packet.
func BenchmarkRelayIdleSessions(b *testing.B) {
	b.Run("heartbeat", func(b *testing.B) { measureIdleRelay(b, true) })
	b.Run("silent", func(b *testing.B) { measureIdleRelay(b, false) })
}

func measureIdleRelay(b *testing.B, heartbeat bool) {
	u := newRelayOwner(b)
	relay := launchRelayProcess(u, "127.0.0.1:0")
	key := testkit.Must(ssh.ParsePrivateKey(testkit.Must(os.ReadFile(u.path("id")))))
	var name string
	login := func(user string) *ssh.Client {
		c := testkit.Must(ssh.Dial("tcp", relay.address, &ssh.ClientConfig{
			User:            user,
			Auth:            []ssh.AuthMethod{ssh.PublicKeys(key)},
			HostKeyCallback: ssh.InsecureIgnoreHostKey(),
			BannerCallback:  func(text string) error { _, _ = fmt.Sscanf(text, "tted-relay 1 %s", &name); return nil },
		}))
		b.Cleanup(func() { _ = c.Close() })
		return c
	}
	var guests []net.Conn
	echo := func(guest net.Conn, size int) {
		data := make([]byte, size)
		testkit.Must(guest.Write(data))
		testkit.Must(io.ReadFull(guest, data))
	}
	for port := 1; port <= 1000; port++ {
		l := testkit.Must(login("me").Listen("tcp", fmt.Sprint("127.0.0.1:", port)))
		go func() {
			conn := testkit.Must(l.Accept())
			_, _ = io.Copy(conn, conn)
		}()
		guest := testkit.Must(login("guest").Dial("tcp", fmt.Sprint(name, ":", port)))
		echo(guest, 64<<10)
		if heartbeat {
			echo(guest, 34)
		}
		guests = append(guests, guest)
	}
	for _, guest := range guests { // Every session is still there.
		echo(guest, 1)
	}
	status := testkit.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", relay.Process.Pid)))
	peak := testkit.Must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1])))
	b.ReportMetric(float64(peak)*1024/1e6, "peak-MB")
	b.ReportMetric(0, "ns/op")
}
