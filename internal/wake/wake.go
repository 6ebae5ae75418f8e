// Package wake owns telling a goroutine that there is work, without waiting for it.
package wake

// Raise wakes the goroutine that waits on due, which must have room for one value. Several calls while
// that goroutine is busy wake it once.
func Raise(due chan<- struct{}) {
	select {
	case due <- struct{}{}:
	default:
	}
}
