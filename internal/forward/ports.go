package forward

import (
	"crypto/sha256"
	"encoding/binary"
)

// A host's ports are a group of neighbours, so that a guest who knows one knows them all.
// They lie below those that systems hand out by themselves. Invites hold these numbers,
// so they never change.
const (
	lowestPort = 20000
	groupSize  = 4
	groups     = 3000
)

// PortFor returns the port for a host's key and a name for what it shares.
func PortFor(hostKey []byte, share string) int {
	key := sha256.Sum256(hostKey)
	sum := sha256.Sum256(append(key[:], share...))
	return lowestPort + groupSize*int(binary.BigEndian.Uint32(sum[:])%groups)
}

// Ports returns a port, and then the others that its host takes while that one is held.
func Ports(port int) []int {
	ports := []int{port}
	if port < lowestPort || port >= lowestPort+groups*groupSize {
		return ports
	}
	first := port - port%groupSize
	for other := first; other < first+groupSize; other++ {
		if other != port {
			ports = append(ports, other)
		}
	}
	return ports
}
