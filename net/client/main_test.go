package client

import (
	"flag"
	"testing"

	"go.uber.org/goleak"

	"tted/internal/testkit"
)

func TestMain(m *testing.M) {
	// These tests mostly wait for a link or the disk, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "8"))
	goleak.VerifyTestMain(m)
}
