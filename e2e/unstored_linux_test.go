package e2e

import (
	"strings"
	"syscall"
	"testing"
)

const notWritten = "the host has not written some of your edits to its disk"

// eachFullHost runs a test at a host of a folder and at one of a file. Nothing more fits
// on its disks. The test calls replace to end it and start one that has room.
func eachFullHost(t *testing.T, end syscall.Signal, test func(t *testing.T, owner *user, h headless, replace func())) {
	t.Parallel()
	for _, shared := range []string{"p", "p/a.txt"} {
		t.Run(shared, func(t *testing.T) {
			t.Parallel()
			owner := newUser(t).project()
			h := owner.host(shared)
			limitFileSize(h.Process.Pid, 0)
			test(t, owner, h, func() {
				_ = h.Process.Signal(end) // the test may have ended it
				_ = h.Wait()
				owner.host("--listen", h.lines["address"], shared)
			})
		})
	}
}

func TestAPipeThatLeavesAFullHostKeepsItsEdits(t *testing.T) {
	eachFullHost(t, syscall.SIGTERM, func(t *testing.T, owner *user, h headless, replace func()) {
		guest, join := newUser(t), []string{"tted", "--join", h.lines["edit"], "--open", "a.txt"}
		_, errs, status := guest.run(`{"op":"insert","pos":0,"text":"mine "}`, append(join, "--pipe")...)
		if status != 1 || !strings.Contains(errs, notWritten) {
			t.Fatalf("status %d, and %s", status, errs)
		}
		replace()
		for range 2 {
			if out, errs, _ := guest.run("", append(join, "--print", "--recover")...); out != "mine alpha\n" {
				t.Errorf("printed %q, and %s", out, errs)
			}
		}
		owner.awaitFile("p/a.txt", "mine alpha\n")
	})
}

func TestABridgeBringsItsEditsToTheHostAfterAFullOne(t *testing.T) {
	eachFullHost(t, syscall.SIGKILL, func(t *testing.T, owner *user, h headless, replace func()) {
		b := newUser(t).bridge("checkout", h.lines["edit"])
		b.open("a.txt", "alpha\n").Type(0, "mine ")
		b.Hears("your edits are kept here")
		replace()
		owner.awaitFile("p/a.txt", "mine alpha\n")
	})
}

func TestAnEditorThatQuitsAfterAFullHostCanKeepItsEdits(t *testing.T) {
	eachFullHost(t, syscall.SIGKILL, func(t *testing.T, owner *user, h headless, replace func()) {
		guest, join := newUser(t), []string{"tted", "--join", h.lines["edit"], "--open", "a.txt"}
		editor := guest.terminal(join...).shows("alpha").press("m").shows("your edits are kept here")
		kill(h.Cmd)
		editor.shows("offline").press(ctrlQ).shows("keep for next time").press("k").exits(0)
		editor.shows("the host has not written")
		replace()
		guest.terminal(join...).shows("Add them now?").press("y\r").shows("malpha")
		owner.awaitFile("p/a.txt", "malpha\n")
	})
}

// The next host has a journal that knows the guest, and lacks only its later edits.
func TestAPipeBringsBackWhatAJournalHadNoRoomFor(t *testing.T) {
	eachFullHost(t, syscall.SIGKILL, func(t *testing.T, owner *user, h headless, replace func()) {
		liftFileSizeLimit(h.Process.Pid)
		guest, join := newUser(t), []string{"tted", "--join", h.lines["edit"], "--open", "a.txt"}
		log := new(syncBuffer)
		p, _ := guest.pipe(log, join[2:]...)
		p.ask(`{"op":"insert","pos":0,"text":"one "}`)
		p.ask(`{"op":"sync"}`)
		limitFileSize(h.Process.Pid, 0)
		p.ask(`{"op":"insert","pos":4,"text":"two "}`)
		_ = p.in.Close()
		if p.Wait() == nil || !strings.Contains(log.String(), notWritten) {
			t.Fatalf("the pipe said %q", log)
		}
		replace()
		for range 2 {
			if out, errs, _ := guest.run("", append(join, "--print", "--recover")...); out != "one two alpha\n" {
				t.Errorf("printed %q, and %s", out, errs)
			}
		}
		owner.awaitFile("p/a.txt", "one two alpha\n")
	})
}
