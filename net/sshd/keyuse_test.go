package sshd

import (
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/relay"
)

func TestKeyOptionsAtARelay(t *testing.T) {
	signer, line := newKey()
	dir := t.TempDir()
	path := filepath.Join(dir, "hosts.pub")
	testkit.Check(os.WriteFile(path, []byte(line), 0o600))
	r := testkit.Must(NewRelay(Options{ConfigDir: dir, AuthorizedKeys: path}))
	for options, want := range map[string]bool{
		"":                                    true,
		"#":                                   false,
		`no-pty,command="true"`:               true,
		"restrict":                            false,
		"restrict,pty":                        false,
		"restrict,port-forwarding":            true,
		"port-forwarding,restrict":            false,
		"No-Port-Forwarding":                  false,
		"verify-required":                     false,
		`expiry-time="20000101"`:              false,
		`from="192.0.2.0/24"`:                 true,
		`from="127.0.0.1"`:                    false,
		`permitlisten="4000"`:                 true,
		`permitlisten="4001"`:                 false,
		`permitlisten="local*:*"`:             true,
		`permitlisten="other:4000"`:           false,
		`permitlisten="1",permitlisten="*:*"`: true,
	} {
		testkit.Check(os.WriteFile(path, []byte(options+" "+line), 0o600))
		grant, err := r.authorize(signer.PublicKey(), netip.MustParseAddr("192.0.2.1"))
		if got := err == nil && grant.MayListen("localhost", 4000); got != want {
			t.Errorf("%s: may host is %v (%v)", options, got, err)
		}
	}
	testkit.Check(os.Remove(path))
	_, err := r.authorize(signer.PublicKey(), netip.MustParseAddr("192.0.2.1"))
	testkit.WantError(t, err, relay.ErrUnlisted.Error())
}
