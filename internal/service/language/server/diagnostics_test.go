package server

import (
	"errors"
	"os"
	"testing"

	"tted/internal/session"
	"tted/internal/testkit"
)

func TestADeletedFileHasNoDiagnosticsWhileItIsOnlyLeftOpen(t *testing.T) {
	t.Parallel()
	h, d := startScripted(t, "BAD")
	seen := h.watchAs(session.Writer)
	h.await("a.x:1:1 BAD;", seen)
	testkit.Check(os.Remove(d.Info().Abs))
	if _, err := h.For(t.Context(), "a.x"); !errors.Is(err, errDeleted) {
		t.Fatalf("a request got %v", err)
	}
	h.await("", seen)
	h.awaitLog("didClose")
	h.write("a.x", "BAD")
	h.await("a.x:1:1 BAD;", seen)
}

func TestAnEmptyFileLeavesTheServerOnlyIfItWasDeleted(t *testing.T) {
	t.Parallel()
	h, deleted := startScripted(t, "")
	abs := h.view("a.x").File.Abs
	unsaved := h.open("new.x")
	testkit.Check(os.Remove(abs))
	if open := h.view("new.x").open; open[deleted.Info().Abs] != nil || open[unsaved.Info().Abs] == nil {
		t.Errorf("the server has %v", open)
	}
}
