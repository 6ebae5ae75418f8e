//go:build linux || darwin

package relay

import (
	"net"

	"golang.org/x/sys/unix"
)

const maxUnsent = 32 << 10

// limitUnsent keeps the kernel from queueing megabytes on a socket. A host's guests share
// one socket, on which one guest's key would otherwise wait behind another's flood.
func limitUnsent(c net.Conn) {
	tcp, ok := c.(*net.TCPConn)
	if !ok {
		return
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_NOTSENT_LOWAT, maxUnsent)
	})
}
