package session

import "fmt"

// TopicOffline is the topic of the alerts that are true only until the link is back.
const TopicOffline = "offline"

// OfflineError says that something cannot be done until the link is back.
type OfflineError struct {
	// Doing completes the sentence "cannot … while offline".
	Doing string
	// Cause says why the link is down.
	Cause error
}

func (e *OfflineError) Error() string {
	return fmt.Sprintf("cannot %s while offline (%v); try again when the link is back", e.Doing, e.Cause)
}

// Unwrap returns the cause.
func (e *OfflineError) Unwrap() error { return e.Cause }
