package sshd

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	gossh "golang.org/x/crypto/ssh"

	"tted/internal/testkit"
)

var loopback = netip.MustParseAddr("127.0.0.1")

func TestKeyOptions(t *testing.T) {
	signer, line := newKey()
	for options, want := range map[string]string{ // a line break starts another line for the same key
		"":                      "",
		"no-pty":                "forbids the terminal",
		"No-PTY":                "forbids the terminal",
		"RESTRICT":              "forbids the terminal",
		"restrict,pty":          "",
		"pty,restrict":          "forbids the terminal",
		"restrict,pty,no-pty":   "forbids the terminal",
		"restrict,user-rc":      "forbids the terminal",
		"no-touch-required":     "",
		"verify-required":       "cannot check",
		"cert-authority":        "certificates",
		`principals="a"`:        "certificates",
		`command="a \"b\",pty"`: "only that command",
		`command=""`:            "only that command",
		"no-such-thing":         "unknown",
		"no-restrict":           "unknown",
		"odd-forwarding":        "unknown",
		`pty="yes"`:             "takes no value",
		"from":                  "lacks its value",
		"from=127.0.0.1":        "double quotes",

		"no-agent-forwarding,no-port-forwarding,no-X11-forwarding,no-user-rc": "",
		`permitopen="a:1",permitlisten="2",tunnel="0",environment="A=no-pty"`: "",
		`no-pty,environment="A=b,pty"`:                                        "forbids the terminal",

		`expiry-time="29990101"`:                            "",
		`expiry-time="299901011200Z"`:                       "",
		`expiry-time="20000101120000"`:                      "expired",
		`expiry-time="20000101Z",expiry-time="29990101"`:    "expired",
		`expiry-time="2999"`:                                "YYYYMMDD",
		`FROM="192.0.2.1,127.0.0.1"`:                        "",
		`from="example.org,127.0.0.0/8"`:                    "",
		`from="127.0.?.*"`:                                  "",
		`from="127.0.0.10,::1"`:                             "does not admit",
		`from="*,!127.0.0.0/24"`:                            "does not admit",
		`from="!127.*,*"`:                                   "does not admit",
		`from="127.0.0.1/8"`:                                "not a network",
		`from=""`:                                           "not a network",
		`from="!192.0.2.1"`:                                 "no address",
		`from="localhost"`:                                  "no names",
		`from="*,!*.example.org"`:                           "no names",
		`from="192.0.2.1",from="*"`:                         "twice",
		"no-pty\n":                                          "forbids the terminal",
		"from=\"192.0.2.1\",no-pty\ncert-authority\nno-pty": "forbids the terminal",
		"from=\"192.0.2.1\",no-pty\n":                       "",
	} {
		f := keyFile{once: true}
		f.parse([]byte(strings.ReplaceAll(options, "\n", " "+line) + " " + line))
		_, err := f.find(gossh.FingerprintSHA256(signer.PublicKey()), loopback)
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}

func TestKeyFileIsFollowed(t *testing.T) {
	signer, line := newKey()
	path, said := filepath.Join(t.TempDir(), "keys"), ""
	write := func(text string) { testkit.Check(os.WriteFile(path, []byte(text), 0o600)) }
	write("restrict " + line)
	if _, err := openKeyFile(path, nil); err == nil || !strings.Contains(err.Error(), "line 1: no-pty or restrict") {
		t.Errorf("with no key to use, got %v", err)
	}
	write("# keys\r\n\r\nnonsense\r\n" + line)
	f := testkit.Must(openKeyFile(path, func(news string) { said += news + "\n" }))
	expect := func(admitted bool, news string) {
		t.Helper()
		for range 2 {
			if _, err := f.find(gossh.FingerprintSHA256(signer.PublicKey()), loopback); (err == nil) != admitted {
				t.Errorf("got %v", err)
			}
		}
		if strings.Count(said, "\n") != 1 || !strings.Contains(said, news) {
			t.Errorf("said %q, want %q once", said, news)
		}
		said = ""
	}
	expect(true, "line 3: it is not an OpenSSH public key")
	write("no-pty " + line)
	expect(false, "line 1: no-pty")
	testkit.Check(os.Remove(path))
	expect(false, "no longer a file")
}

func TestKeysFromAPipe(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no /dev/fd")
	}
	signer, line := newKey()
	r, w, err := os.Pipe()
	testkit.Check(err)
	defer r.Close()
	testkit.Must(w.WriteString(line))
	testkit.Check(w.Close())
	f := testkit.Must(openKeyFile(fmt.Sprint("/dev/fd/", r.Fd()), func(news string) { t.Error(news) }))
	for range 2 {
		if _, err := f.find(gossh.FingerprintSHA256(signer.PublicKey()), loopback); err != nil {
			t.Error(err)
		}
	}
}
