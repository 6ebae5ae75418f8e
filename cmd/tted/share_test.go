package main

import (
	"strings"
	"testing"
)

func TestFlagsWinOverTheConfigsMachine(t *testing.T) {
	for _, c := range []struct{ flags, configured, want string }{
		{"", "", ""}, {"", "ssh://vps", "ssh://vps"}, {"--via ssh://other", "ssh://vps", "ssh://other"}, {"--via off", "ssh://vps", ""},
		{"--advertise a:1", "ssh://vps", ""}, {"--via off --advertise a:1", "", ""}, {"--via off", "malformed", ""},
	} {
		call, err := parseCall(strings.Fields("--serve a.txt " + c.flags))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := chooseVia(call, c.configured); got != c.want || err != nil {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
	if _, err := chooseVia(call{}, "my vps"); err == nil || !strings.Contains(err.Error(), "config.toml") {
		t.Errorf("a malformed setting gives %v", err)
	}
}

func TestWrongWaysInAreRefused(t *testing.T) {
	for args, want := range map[string]string{
		"a.txt --via ssh://vps":                         "--via goes with --serve",
		"--join a --advertise a:1":                      "--advertise goes with --serve",
		"--serve a.txt --via vps":                       "ssh://[user@]machine[:port]",
		"--serve a.txt --via ssh://-oProxyCommand=x":    "--via is not valid",
		"--serve a.txt --advertise example.com":         "HOST:PORT",
		"--serve a.txt --via ssh://vps --advertise a:1": "do not go together",
	} {
		if _, err := parseCall(strings.Fields(args)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
