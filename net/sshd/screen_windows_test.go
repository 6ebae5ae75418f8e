package sshd

import (
	"io"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestALineFeedReachesAGuestAsItIs(t *testing.T) {
	var sent strings.Builder
	testkit.Must(io.WriteString(screenOf(&sent), "a\nb"))
	if sent.String() != "a\nb" {
		t.Errorf("the guest gets %q", sent.String())
	}
}
