// Package wake owns telling a goroutine that there is work, without waiting for it.
package wake

// Raise wakes whoever waits on due, which has room for one value. Wakes that come
// while they are busy count as one.
func Raise(due chan<- struct{}) {
	select {
	case due <- struct{}{}:
	default:
	}
}
