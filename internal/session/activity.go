package session

// Activity is work that has been asked for and has not ended. The user can go on editing meanwhile.
type Activity struct {
	// Doing names the work, as in "listing the changes". It may not be safe to print.
	Doing string
	// Percent is how much is done, or 0 if that is not known.
	Percent int
}

// Active is a Workspace that can tell what it is waiting for.
type Active interface {
	// Activities returns the work that was under way at the last Poll, or has been asked for since.
	Activities() []Activity
}

// These are the topics of the notices before and after a long merge of a change on disk.
const (
	TopicMerging = "merging"
	TopicMerged  = "merged"
)
