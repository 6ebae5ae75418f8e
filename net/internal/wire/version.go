package wire

// Version is the newest protocol version. Each side speaks every one up to its own.
const Version = 3

// Agree returns the version that two sides speak, given the newest of each, or
// false if there is none.
func Agree(own, theirs int) (int, bool) { return min(own, theirs), theirs >= 1 }
