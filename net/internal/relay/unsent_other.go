//go:build !linux && !darwin

package relay

import "net"

// limitUnsent does nothing, as this system has no TCP_NOTSENT_LOWAT.
func limitUnsent(net.Conn) {}
