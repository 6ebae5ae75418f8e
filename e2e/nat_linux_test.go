package e2e

import (
	"encoding/base32"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"tted/internal/testkit"
)

var outages = flag.Bool("outages", false, "have TestTwoHomes also sit out a silent cut and a change of address")

const (
	middleAddress = middleIP + ":2200"
	privateName   = "merger-plans.txt"
	privateText   = "confidential-opening"
	directPort    = ":7337"
	middleConfig  = "StrictHostKeyChecking accept-new\nIdentitiesOnly yes"
)

// twoHomes is a host and a guest who can each reach only the machine in the middle.
type twoHomes struct {
	t                   *testing.T
	middle              *namespace
	hostHome, guestHome household
	admin, owner, guest *user
	middleCommand       []string
	middleLog           syncBuffer

	host                 headless
	invite, sshInvite    string        // These are from the first run of the host, and are used throughout.
	editor, plain        *terminal     // These are the guest's tted and plain ssh.
	edits                []string      // The file holds these, a line each.
	outer, insideForward func() string // These end the two captures.
}

func TestTwoHomes(t *testing.T) {
	sshd := need(t, "sshd")
	if os.Geteuid() != 0 {
		t.Skip("network namespaces need root")
	}
	for _, program := range []string{"ssh", "nsenter", "ip", "nft", "tcpdump"} {
		look := exec.Command("/bin/sh", "-c", "command -v "+program)
		look.Env = []string{systemPath}
		if look.Run() != nil {
			t.Skip(program, "is not installed")
		}
	}
	together(t, map[string]func(*testing.T){
		"relay": func(t *testing.T) {
			p := newTwoHomes(t)
			p.middleCommand = []string{binary, "--relay", middleAddress, "--authorized-keys", p.owner.path("id.pub")}
			p.trial(true)
		},
		"sshd": func(t *testing.T) {
			p := newTwoHomes(t)
			p.configureSSHD(sshd)
			p.trial(false)
		},
	})
}

func newTwoHomes(t *testing.T) *twoHomes {
	// The users come first, so that their folders are removed after their programs have ended.
	p := &twoHomes{t: t, admin: newUser(t), owner: sshUser(t, middleConfig), guest: sshUser(t, middleConfig), edits: []string{privateText}}
	p.middle = newMiddle(t)
	p.hostHome = newHousehold(p.middle, "hostside", "10.0.1", "198.51.100")
	p.guestHome = newHousehold(p.middle, "guestside", "10.0.2", "192.0.2")
	p.hostHome.computer.adopt(p.owner).write("project/"+privateName, privateText)
	p.guestHome.computer.adopt(p.guest)
	t.Cleanup(func() {
		if t.Failed() && p.host.log != nil {
			t.Logf("the host said:\n%s\nthe middle machine said:\n%s", p.host.log, &p.middleLog)
		}
	})
	return p
}

// configureSSHD leaves forwarding and keep-alives as they come. Both keys may only forward.
func (p *twoHomes) configureSSHD(sshd string) {
	keys := ""
	for _, u := range []*user{p.owner, p.guest} {
		keys += `restrict,port-forwarding,command="false" ` + string(testkit.Must(os.ReadFile(u.path("id.pub"))))
	}
	p.admin.write("keys", keys)
	p.admin.run("", "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "host_key")
	p.admin.write("sshd_config", fmt.Sprintf("ListenAddress %s\nHostKey %s\nAuthorizedKeysFile %s\nStrictModes no\nUsePAM no\nPidFile none\nPasswordAuthentication no\n",
		middleAddress, p.admin.path("host_key"), p.admin.path("keys")))
	if _, errs, status := p.admin.run("", sshd, "-t", "-f", "sshd_config"); status != 0 {
		p.t.Skip("sshd cannot run here:", errs)
	}
	p.middleCommand = []string{sshd, "-D", "-e", "-f", p.admin.path("sshd_config")}
}

func (p *twoHomes) trial(relay bool) {
	p.outer = p.middle.capture(p.admin, "any")
	// The host's ssh hands each forwarded channel's bytes to tted over loopback, unchanged.
	p.insideForward = p.hostHome.computer.capture(p.owner, "lo")
	p.step("pair", p.pair)
	p.step("cut the guest's link", func() { p.cut(p.guestHome, loudly) })
	p.step("restart the host", p.restartHost)
	p.step("restart the middle machine", p.restartMiddle)
	if *outages {
		p.step("cut the host's link silently", func() { p.cut(p.hostHome, silently) })
		p.step("change the host's address", func() { p.changeAddress(relay) })
	}
	p.step("compare the copies", p.compareCopies)
	p.step("read the traffic", p.readTraffic)
	p.step("pose as the host", p.poseAsHost)
}

func (p *twoHomes) step(name string, do func()) {
	p.t.Log(name)
	start := time.Now()
	do()
	p.t.Logf("  took %.1f s", time.Since(start).Seconds())
}

func (p *twoHomes) startMiddle() {
	cmd := p.admin.command(p.middle.inside(p.middleCommand...)...)
	cmd.Stderr = &p.middleLog
	testkit.Check(cmd.Start())
	p.t.Cleanup(func() { kill(cmd) })
	eventually(p.t, func() bool { return p.middle.reaches(middleAddress) }, p.middleLog.String)
}

func (p *twoHomes) startHost() {
	p.host = p.owner.host("project/"+privateName, "--via", "ssh://root@"+middleAddress, "--listen", directPort, "--ssh", "127.0.0.1:0")
}

func (p *twoHomes) pair() {
	p.startMiddle()
	p.startHost()
	p.invite, p.sshInvite = p.host.lines["edit"], p.host.lines["ssh-edit"]
	private, public := p.hostHome.private+".2"+directPort, p.hostHome.public+".2"+directPort
	if !p.hostHome.router.reaches(private) {
		p.t.Fatal("the host cannot be reached in its own home")
	}
	if p.guestHome.computer.reaches(private) || p.guestHome.computer.reaches(public) || p.middle.reaches(private) {
		p.t.Fatal("the host can be reached from outside its home")
	}
	p.editor = p.guest.terminal("tted", "--join", p.invite).shows(privateName)
	p.edit(p.editor)
	p.joinWithSSH()
}

func (p *twoHomes) lastEdit() string { return p.edits[len(p.edits)-1] }

// typeLine adds a line that is like no other.
func (p *twoHomes) typeLine(term *terminal) {
	term.shows(p.lastEdit())
	p.edits = append(p.edits, fmt.Sprintf("confidential-line-%d.", len(p.edits)))
	term.press(fileEnd + "\r" + p.lastEdit()).shows(p.lastEdit())
}

func (p *twoHomes) awaitEdits() {
	p.owner.awaitFile("project/"+privateName, strings.Join(p.edits, "\n"))
}

func (p *twoHomes) edit(term *terminal) {
	p.typeLine(term)
	p.awaitEdits()
}

// pasteSSHInvite runs the invite in a shell, as a guest would.
func (p *twoHomes) pasteSSHInvite() *terminal {
	return p.guest.terminal(p.guestHome.computer.inside("/bin/sh", "-c", "exec "+p.sshInvite)...)
}

// joinWithSSH starts a new session, as plain ssh cannot resume one, and edits in it.
func (p *twoHomes) joinWithSSH() {
	if p.plain != nil {
		p.plain.kill()
	}
	p.plain = p.pasteSSHInvite()
	p.edit(p.plain)
	p.editor.shows(p.lastEdit())
}

func (p *twoHomes) cut(h household, how string) {
	h.cut(how)
	p.typeLine(p.editor)
	p.editor.shows("offline")
	p.typeLine(p.editor)
	h.mend()
	p.awaitEdits()
	p.awaitFirstPort()
	p.joinWithSSH()
}

// awaitFirstPort waits until the invite for plain ssh, which names one port, leads to the host.
// The host tells an ssh with no terminal that it needs one.
func (p *twoHomes) awaitFirstPort() {
	var said string
	eventually(p.t, func() bool {
		_, said, _ = p.guest.run("", p.guestHome.computer.inside("/bin/sh", "-c", "exec ssh -o ConnectTimeout=3"+strings.TrimPrefix(p.sshInvite, "ssh"))...)
		return strings.Contains(said, "tted: ") && strings.Contains(said, "terminal")
	}, func() string { return "the first invite for ssh does not work: " + said })
}

func (p *twoHomes) restartHost() {
	testkit.Check(p.host.Process.Signal(syscall.SIGKILL))
	_ = p.host.Wait()
	p.editor.shows("offline")
	p.typeLine(p.editor)
	p.startHost()
	if p.host.lines["edit"] != p.invite || p.host.lines["ssh-edit"] != p.sshInvite {
		p.t.Errorf("the invites were\n%s\n%s\nand are now %v", p.invite, p.sshInvite, p.host.lines)
	}
	p.awaitEdits()
	p.joinWithSSH()
}

func (p *twoHomes) restartMiddle() {
	p.middle.endPrograms()
	p.editor.shows("offline")
	p.typeLine(p.editor)
	p.startMiddle()
	p.awaitEdits()
	p.joinWithSSH()
}

func (p *twoHomes) changeAddress(relay bool) {
	p.hostHome.changeAddress()
	p.typeLine(p.editor)
	p.awaitEdits()
	if !relay { // sshd keeps the first port until its dead connection fails, and only tted tries others.
		p.middle.run("ss -Htn state established dst %s.2 | grep -q .", p.hostHome.public)
		p.hostHome.answerAtOldAddress()
		p.awaitFirstPort()
	}
	p.joinWithSSH()
}

func (p *twoHomes) compareCopies() {
	p.edit(p.editor)
	p.plain.shows(p.lastEdit())
	want := strings.Join(p.edits, "\n")
	if got, errs, _ := p.guest.run("", "tted", "--print", "--join", p.invite); got != want {
		p.t.Errorf("a new guest has %q, want %q; %s", got, want, errs)
	}
	for _, term := range []*terminal{p.editor, p.plain} {
		if got := strings.Count(term.screen(), "confidential-"); got != len(p.edits) {
			p.t.Errorf("want %d lines on\n%s", len(p.edits), term.screen())
		}
	}
}

func (p *twoHomes) readTraffic() {
	token := path.Base(p.invite)
	encoding := base32.StdEncoding.WithPadding(base32.NoPadding)
	decoded := testkit.Must(encoding.DecodeString(strings.ToUpper(token)))
	secret := decoded[len(decoded)-16:]
	sshUser := strings.ToLower(encoding.EncodeToString(secret))
	if !strings.Contains(p.sshInvite, sshUser) {
		p.t.Fatalf("the secret is not %s in %s", sshUser, p.sshInvite)
	}
	for _, c := range []struct {
		name  string
		read  func() string
		clear []string // These are sent in the clear, and show that the capture has the sessions.
	}{
		{"the middle machine's traffic", p.outer, []string{"SSH-2.0-OpenSSH"}},
		{"the forwarded channels", p.insideForward, []string{"SSH-2.0-OpenSSH", "SSH-2.0-tted", "\x04tted"}},
		{"the middle machine's log", p.middleLog.String, nil},
	} {
		data := c.read()
		p.t.Logf("  %s: %d bytes", c.name, len(data))
		if slices.ContainsFunc(c.clear, func(text string) bool { return !strings.Contains(data, text) }) {
			p.t.Errorf("want all of %q in %s", c.clear, c.name)
		}
		for _, private := range []string{"confidential", "merger-plans", token, sshUser, string(secret)} {
			if strings.Contains(data, private) {
				p.t.Errorf("found %q in %s", private, c.name)
			}
		}
	}
}

// poseAsHost uses a guest whose own ssh settings would accept the impostor.
func (p *twoHomes) poseAsHost() {
	p.editor.kill()
	p.plain.kill()
	p.hostHome.computer.endPrograms()
	p.middle.endPrograms()
	fake := newImpostor(p.middle.listen(middleAddress))
	p.guest.write("known", fake.knownHosts())
	config := string(testkit.Must(os.ReadFile(p.guest.path("ssh_config"))))
	for i, careless := range []string{"StrictHostKeyChecking no\n", "StrictHostKeyChecking no\nHostKeyAlgorithms ecdsa-sha2-nistp256\n"} {
		p.guest.write("ssh_config", careless+config)
		_, said, status := p.guest.run("", p.guestHome.computer.inside("/bin/sh", "-c", p.sshInvite)...)
		eventually(p.t, func() bool { return int(fake.sshEnded.Load()) > i }, func() string { return "ssh did not reach the impostor: " + said })
		if status == 0 || !strings.Contains(said, "Host key verification failed") && !strings.Contains(said, "no matching host key type") {
			p.t.Errorf("ssh ended with %d: %s", status, said)
		}
	}
	_, said, status := p.guest.run("", "tted", "--print", "--join", p.invite)
	eventually(p.t, func() bool { return fake.tlsEnded.Load() > 0 }, func() string { return "tted did not reach the impostor: " + said })
	if status != 1 || !strings.Contains(said, "not from the host") {
		p.t.Errorf("tted ended with %d: %s", status, said)
	}
	if fake.learnt.Len() > 0 {
		p.t.Errorf("the impostor got:\n%s", &fake.learnt)
	}
}
