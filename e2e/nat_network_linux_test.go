package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"tted/internal/testkit"
)

// namespace is a network namespace with no name and no link to the machine's own network.
// A process holds it, which ends when the test does, even if the test is killed.
type namespace struct {
	t      *testing.T
	holder int
	id     string // This is where the ns/net link of a process in it points.
	spared []int  // endPrograms leaves these processes.
}

// systemPath also has the folders of ip, nft and sshd.
var systemPath = "PATH=" + os.Getenv("PATH") + ":/usr/sbin:/sbin"

func newNamespace(t *testing.T) *namespace {
	holder := exec.Command("cat")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	input := testkit.Must(holder.StdinPipe())
	if err := holder.Start(); err != nil {
		t.Skip("cannot make a network namespace:", err)
	}
	n := &namespace{t: t, holder: holder.Process.Pid, spared: []int{holder.Process.Pid}}
	n.id = testkit.Must(os.Readlink(n.path()))
	t.Cleanup(func() {
		n.spared = []int{n.holder}
		n.endPrograms()
		_ = input.Close()
		_ = holder.Wait()
	})
	n.run("ip link set lo up")
	return n
}

func (n *namespace) path() string { return fmt.Sprintf("/proc/%d/ns/net", n.holder) }

// inside returns the arguments that run a program in the namespace.
func (n *namespace) inside(args ...string) []string {
	return append([]string{"nsenter", "--net=" + n.path()}, args...)
}

// run runs a shell script in the namespace.
func (n *namespace) run(format string, values ...any) {
	n.t.Helper()
	args := n.inside("/bin/sh", "-ec", fmt.Sprintf(format, values...))
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Env = []string{systemPath}
	if out, err := cmd.CombinedOutput(); err != nil {
		n.t.Fatalf("%s: %v: %s", args[len(args)-1], err, out)
	}
}

// endPrograms kills what runs in the namespace, all of which the test has started.
// That takes in the children that sshd leaves behind.
func (n *namespace) endPrograms() {
	eventually(n.t, func() bool {
		found := false
		for _, link := range testkit.Must(filepath.Glob("/proc/[0-9]*/ns/net")) {
			pid := testkit.Must(strconv.Atoi(strings.Split(link, "/")[2]))
			if id, _ := os.Readlink(link); id == n.id && pid != os.Getpid() && !slices.Contains(n.spared, pid) {
				_ = syscall.Kill(pid, syscall.SIGKILL)
				found = true
			}
		}
		return !found
	}, func() string { return "a program in the namespace does not end" })
}

// within calls a function whose sockets are to be in the namespace.
func (n *namespace) within(open func()) {
	runtime.LockOSThread()
	own, other := testkit.Must(os.Open("/proc/thread-self/ns/net")), testkit.Must(os.Open(n.path()))
	defer own.Close()
	defer other.Close()
	testkit.Check(unix.Setns(int(other.Fd()), unix.CLONE_NEWNET))
	open()
	testkit.Check(unix.Setns(int(own.Fd()), unix.CLONE_NEWNET))
	runtime.UnlockOSThread()
}

// reaches reports whether a connection can be made from the namespace.
func (n *namespace) reaches(address string) (ok bool) {
	n.within(func() {
		conn, err := net.DialTimeout("tcp", address, patience)
		ok = err == nil
		if ok {
			_ = conn.Close()
		}
	})
	return ok
}

func (n *namespace) listen(address string) (l net.Listener) {
	n.within(func() { l = testkit.Must(net.Listen("tcp", address)) })
	n.t.Cleanup(func() { _ = l.Close() })
	return l
}

// capture records the TCP packets on an interface that takes in loopback. The function
// that it returns stops it, and returns all of them.
func (n *namespace) capture(u *user, device string) (stop func() string) {
	cmd := u.command(n.inside("tcpdump", "-n", "-Z", "root", "-B", "16384", "-U", "-i", device, "-w", "-", "tcp")...)
	packets, said := &syncBuffer{}, &syncBuffer{}
	cmd.Env, cmd.Stdout, cmd.Stderr = []string{systemPath}, packets, said
	testkit.Check(cmd.Start())
	n.t.Cleanup(func() { kill(cmd) })
	n.spared = append(n.spared, cmd.Process.Pid)
	eventually(n.t, func() bool { return said.HasAfter(0, "listening on") }, said.String)
	return func() string {
		// Once this has been recorded, so has all that came before it.
		const last = "the last packet, in the clear"
		l := n.listen("127.0.0.1:0")
		n.within(func() {
			conn := testkit.Must(net.Dial("tcp", l.Addr().String()))
			testkit.Must(conn.Write([]byte(last)))
			testkit.Check(conn.Close())
		})
		eventually(n.t, func() bool { return packets.HasAfter(0, last) }, said.String)
		testkit.Check(cmd.Process.Signal(os.Interrupt))
		if err := cmd.Wait(); err != nil || !said.HasAfter(0, "\n0 packets dropped by kernel") {
			n.t.Errorf("the capture is not whole (%v): %s", err, said)
		}
		return packets.String()
	}
}

// adopt makes a user's tted run in the namespace.
func (n *namespace) adopt(u *user) *user {
	u.write("tted-inside", fmt.Sprintf("#!/bin/sh\nexec %s \"$@\"\n", strings.Join(n.inside(binary), " ")))
	u.binary = u.path("tted-inside")
	testkit.Check(os.Chmod(u.binary, 0o700))
	return u
}

// middleIP is the address of the machine that both homes can reach.
const middleIP = "203.0.113.1"

// household is a computer behind a router that does NAT.
type household struct {
	computer, router *namespace
	private, public  string // These are the first three numbers of its two networks. It is .2 in both.
}

// newMiddle returns the machine in the middle, which also routes between the homes' public addresses.
func newMiddle(t *testing.T) *namespace {
	middle := newNamespace(t)
	middle.run("ip address add %s/32 dev lo; echo 1 >/proc/sys/net/ipv4/ip_forward", middleIP)
	return middle
}

func newHousehold(middle *namespace, name, private, public string) household {
	h := household{newNamespace(middle.t), newNamespace(middle.t), private, public}
	h.router.run("ip link add lan type veth peer name eth0 netns %d; ip link add wan type veth peer name %s netns %d",
		h.computer.holder, name, middle.holder)
	middle.run("ip address add %s.1/24 dev %s; ip link set %[2]s up", public, name)
	h.computer.run("ip address add %s.2/24 dev eth0; ip link set eth0 up; ip route add default via %[1]s.1", private)
	h.router.run(`ip address add %s.1/24 dev lan; ip link set lan up
		ip address add %s.2/24 dev wan; ip link set wan up; ip route add default via %[2]s.1
		echo 1 >/proc/sys/net/ipv4/ip_forward
		nft 'add table ip nat; add chain ip nat out { type nat hook postrouting priority 100; }; add rule ip nat out oifname wan masquerade'`,
		private, public)
	return h
}

// These say what a cut does with a packet.
const (
	loudly   = "reject with tcp reset"
	silently = "drop"
)

// cut stops the home's traffic until mend.
func (h household) cut(how string) {
	h.router.run("nft 'add table ip cut; add chain ip cut passing { type filter hook forward priority 0; }; add rule ip cut passing ip protocol tcp %s'", how)
}

func (h household) mend() { h.router.run("nft delete table ip cut") }

// changeAddress gives the router a new public address. Nothing answers at the old one.
func (h household) changeAddress() {
	h.router.run("ip address del %s.2/24 dev wan; ip address add %[1]s.3/24 dev wan; ip route replace default via %[1]s.1", h.public)
}

// answerAtOldAddress has the old address refuse packets, as it will once someone else is given it.
func (h household) answerAtOldAddress() { h.router.run("ip address add %s.2/24 dev wan", h.public) }
