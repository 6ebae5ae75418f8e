//go:build unix

package e2e

import (
	"encoding/base64"
	"math/rand/v2"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
)

// slowTransfer is a text that crosses a throttled link in one direction.
type slowTransfer struct {
	way        proxytest.Way
	size, rate int // in bytes, and bytes a second
}

// Each takes about 15 s, which is longer than a link may be silent. An upload is
// slow enough for the host's window updates to be no sign of life either.
var (
	slowDownload = slowTransfer{proxytest.ToGuest, 2_000_000, 100_000}
	slowUpload   = slowTransfer{proxytest.ToHost, 180_000, 12_000}
)

// randomLines returns text that compresses only to three quarters of its size.
func randomLines(size int) string {
	random := rand.NewChaCha8([32]byte{})
	var text strings.Builder
	for line := make([]byte, 60); text.Len() < size; {
		testkit.Must(random.Read(line))
		text.WriteString(base64.StdEncoding.EncodeToString(line) + "\n")
	}
	return text.String()
}

// check has a guest open or insert the text, with the host sharing the given file or folder.
func (s slowTransfer) check(t *testing.T, hosts, guests, shared string) {
	owner, guest := newUser(t).running(hosts), newUser(t).running(guests)
	text, start := randomLines(s.size), ""
	if s.way == proxytest.ToGuest {
		start = text
	}
	owner.write("p/a.txt", start)
	h := owner.host(shared)
	proxy := proxytest.New(t, h.lines["address"])
	proxy.Throttle(s.way, s.rate)

	timeout := "50s"
	if s.way == proxytest.ToGuest && guests == binary {
		timeout = "10s" // The download takes longer, but its bytes keep the wait going.
	}
	join := []string{proxy.Addr + "/" + h.token(), "--timeout", timeout}
	if shared == "p" {
		join = append(join, "--open", "a.txt")
	}
	script := guest.joined(join...)
	if s.way == proxytest.ToHost {
		script.must(t, `{"op":"insert","pos":0,"text":%q}`, text)
	}
	script.must(t, `{"op":"save"}`)
	owner.awaitFile("p/a.txt", text)
	if got := script.must(t, `{"op":"text"}`).Text; got != text {
		t.Errorf("the guest has %d bytes, want %d", len(got), len(text))
	}
	if n := proxy.Connections(); n != 1 {
		t.Errorf("the guest had to connect %d times", n)
	}
}

// slowChecks returns a download and an upload for each file or folder that is shared.
func slowChecks(hosts, guests string, shared ...string) map[string]func(*testing.T) {
	checks := map[string]func(*testing.T){}
	for _, path := range shared {
		name := strings.ReplaceAll(path, "/", " ")
		checks["download from "+name] = func(t *testing.T) { slowDownload.check(t, hosts, guests, path) }
		checks["upload to "+name] = func(t *testing.T) { slowUpload.check(t, hosts, guests, path) }
	}
	return checks
}

func TestSlowLink(t *testing.T) {
	t.Parallel()
	checks := slowChecks(binary, binary, "p/a.txt", "p")
	checks["silence shows as offline"] = func(t *testing.T) {
		h := newUser(t).project().host("p")
		proxy := proxytest.New(t, h.lines["address"])
		term := newUser(t).terminal("tted", "--join", proxy.Addr+"/"+h.token(), "--open", "a.txt").shows("alpha")
		proxy.Stall(proxytest.ToHost, true)
		proxy.Stall(proxytest.ToGuest, true)
		term.shows("offline") // the wire's own tests time this, on a simulated clock
	}
	together(t, checks)
}

// TestReleasedOverASlowLink sends large texts each way between today's binary and each released one.
func TestReleasedOverASlowLink(t *testing.T) {
	t.Parallel()
	together(t, forEachRelease(slowWithRelease))
}

func slowWithRelease(t *testing.T, old string, hasFolders bool) {
	shared := []string{"p/a.txt"}
	if hasFolders {
		shared = append(shared, "p")
	}
	checks := map[string]func(*testing.T){}
	for name, check := range slowChecks(old, binary, shared...) {
		checks["old host, "+name] = check
	}
	for name, check := range slowChecks(binary, old, shared...) {
		checks["old guest, "+name] = check
	}
	together(t, checks)
}
