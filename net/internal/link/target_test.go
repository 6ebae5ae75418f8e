package link

import (
	"strings"
	"testing"
)

func TestTargets(t *testing.T) {
	for text, want := range map[string]target{
		"Box":                           {address: "box:7337"},
		"box:1/tok":                     {address: "box:1", token: "tok"},
		"[::1]/tok":                     {address: "[::1]:7337", token: "tok"},
		"ssh://box":                     {address: "localhost:7337", machine: "box"},
		"ssh://me@[::1]:22/inner:9/tok": {address: "inner:9", token: "tok", user: "me", machine: "::1", sshPort: "22"},
	} {
		if got, err := parseTarget(text); got != want || err != nil {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{
		"", "::1", "box:0", "box:99999", "a b", "ssh://-oProxyCommand=x/box", "ssh://-l@box/box", "ssh://box/-oX:1",
		"ssh://a;b/box", "ssh://$(x)@box/box", "ssh://box:-p/box", "ssh://[fe80::1%`x`]/box",
	} {
		if got, err := parseTarget(text); err == nil {
			t.Errorf("%q was read as %+v", text, got)
		}
	}
}

func FuzzTarget(f *testing.F) {
	f.Add("ssh://me@[fe80::1%eth0]:22/inner:9/tok")
	f.Fuzz(func(t *testing.T, text string) {
		target, err := parseTarget(text)
		for _, part := range []string{target.address, target.user, target.machine, target.sshPort} {
			if err == nil && (strings.HasPrefix(part, "-") || strings.ContainsAny(part, " \t\n\"'`$;&|<>(){}\\*?!#~=,")) {
				t.Errorf("%q gives ssh %q", text, part)
			}
		}
	})
}
