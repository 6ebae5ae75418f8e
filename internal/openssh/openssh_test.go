package openssh

import (
	"io"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestParseMachine(t *testing.T) {
	for text, want := range map[string]Machine{
		"ssh://box":           {Host: "box"},
		"ssh://me@box:2200/":  {"me", "box", "2200"},
		"ssh://a@b.org@[::1]": {User: "a@b.org", Host: "::1"},
	} {
		got, err := ParseMachine(text)
		if got != want || err != nil || "ssh://"+got.String() != strings.TrimSuffix(text, "/") {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "box", "ssh://", "ssh://@box", "ssh://box/path", "ssh://-oProxyCommand=x", "ssh://a;b", "ssh://box:0"} {
		if got, err := ParseMachine(text); err == nil {
			t.Errorf("%q was read as %+v", text, got)
		}
	}
}

func TestExplain(t *testing.T) {
	const loggedIn = "debug1: Entering interactive session.\r\n"
	for printed, want := range map[string]Cause{
		"": Unknown,
		"debug1: Connection closed\nBad \x1b[2Jconfiguration\a\n":                                Unknown,
		"ssh: Could not resolve hostname box: Name or service not known\r\n":                     Unreachable,
		"me@jump: Permission denied (publickey).\r\nConnection closed by UNKNOWN port 65535\r\n": KeyRefused,
		"Host key verification failed.\r\n":                                                      UnknownHostKey,
		"@ REMOTE HOST IDENTIFICATION HAS CHANGED! @\r\nHost key verification failed.\r\n":       ChangedHostKey,
		loggedIn + "channel 0: open failed: connect failed: Connection refused\r\n":              NoListener,
		loggedIn + "channel 0: open failed: administratively prohibited: open failed\r\n":        ForwardingOff,
		"Permission denied (a banner)\n" + loggedIn + "Timeout, server box not responding.\r\n":  Unreachable,
	} {
		var log Log
		for i := range len(printed) {
			testkit.Must(io.WriteString(&log, printed[i:i+1]))
		}
		if got := Explain(Machine{Host: "box"}, log.Complaints(), false); got.Cause != want || strings.ContainsAny(got.Text, "\x1b\a\r\n") {
			t.Errorf("%q: got cause %d with %q, want %d", printed, got.Cause, got.Text, want)
		}
	}
}

func TestExplainNamesAJumpHostThatFails(t *testing.T) {
	closed := []string{"kex_exchange_identification: Connection closed by remote host", "Connection closed by UNKNOWN port 65535"}
	for line, want := range map[string]string{
		"me@jump: Permission denied (publickey).":                          "the jump host for box refused your key",
		"Host key verification failed.":                                    "the host key of the jump host for box is not known",
		"channel 0: open failed: administratively prohibited: open failed": "turned off for you at the jump host for box",
		"channel 0: open failed: connect failed: Connection refused":       "the jump host for box could not pass",
		"ssh: connect to host jump port 22: Connection refused":            "cannot reach the jump host for box (ssh: connect to host jump",
		"a proxy's own words":                                              "cannot reach box",
	} {
		for _, complaints := range [][]string{{line, closed[0], closed[1]}, {closed[0], closed[1], line}} {
			testkit.WantError(t, Explain(Machine{Host: "box"}, complaints, true), want)
		}
	}
	own := Explain(Machine{Host: "box"}, []string{"me@box: Permission denied (publickey)."}, true)
	if strings.Contains(own.Text, "jump") {
		t.Errorf("the machine's own refusal reads %q", own.Text)
	}
}

func TestLogIsBounded(t *testing.T) {
	var log Log
	testkit.Must(io.WriteString(&log, strings.Repeat(strings.Repeat("x", 2*maxLine)+"\n", 2*maxComplaints)))
	if got := log.Complaints(); len(got) != maxComplaints || len(got[0]) != maxLine {
		t.Errorf("it kept %d lines of %d bytes", len(got), len(got[0]))
	}
}
