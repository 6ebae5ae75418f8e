package client

import (
	"testing"

	"tted/internal/service/call"
)

func TestARepeatedCallIsMadeOnceForEachConnection(t *testing.T) {
	g := newTestHost(t, "a.txt", "a").join()
	ends := 0
	request := call.Spec[struct{}, struct{}]{Name: "none"}.Request(struct{}{}, func(struct{}) {}, nil)
	request.Lasting, request.Repeated = true, true
	request.End = func(_ error, last bool) {
		if last {
			ends++
		}
	}
	handle := g.Call(request)
	for i, want := range []int{1, 2, 2} {
		g.until("the link", func() bool { return g.Status().Offline == "" && ends >= want })
		if err := g.saveAll(); err != nil || ends != want {
			t.Fatalf("the call has ended %d times, want %d; %v", ends, want, err)
		}
		if i == 1 {
			handle.Cancel()
		}
		g.unplug()
		g.plug()
	}
}
