//go:build unix && !linux

package e2e

import (
	"errors"
	"testing"
)

// limitFileSize does nothing here: only Linux can limit a running process.
func limitFileSize(int, int) {}

func liftFileSizeLimit(int) {}

func mountSmallDisks(*testing.T, ...string) error {
	return errors.New("only Linux has mount namespaces")
}
