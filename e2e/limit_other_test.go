//go:build unix && !linux

package e2e

// limitFileSize does nothing here: only Linux can limit a running process.
func limitFileSize(int, int) {}
