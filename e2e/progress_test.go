//go:build unix

package e2e

import (
	"testing"

	"tted/internal/testkit/proxytest"
)

func TestASlowJoinSaysSoAndKeepsTheKeys(t *testing.T) {
	t.Parallel()
	h := newUser(t).project().host("p/a.txt")
	proxy := proxytest.New(t, h.lines["address"])
	proxy.Stall(proxytest.ToGuest, true)
	join := func() *terminal {
		return newUser(t).terminal("tted", "--join", proxy.Addr+"/"+h.token()).shows("connecting to the host")
	}
	join().press(ctrlC).shows("stopped").exits(1)

	term := join().press("éx\x7f!")
	proxy.Stall(proxytest.ToGuest, false)
	term.shows("é!alpha").press(ctrlQ).exits(0)
}
