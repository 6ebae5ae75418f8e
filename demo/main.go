// Command demo plays demo.tape in tmux, checks each screen that the tape waits
// for, and draws each screenshot as an SVG in docs/. Run it from the repository's root.
package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const width, height = 121, 23

// defaultTimeout is how long VHS waits for a screen when the tape gives no time.
const defaultTimeout = "15s"

var tmuxKeys = strings.NewReplacer("ctrl+", "C-", "delete", "DC")

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

// player is a tmux server of its own, which stands in for VHS's terminal.
type player struct{ socket string }

func (p player) tmux(args ...string) (string, error) {
	out, err := exec.Command("tmux", append([]string{"-u", "-f", os.DevNull, "-S", p.socket}, args...)...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("tmux %s: %w: %s", args[0], err, out)
	}
	return string(out), nil
}

func run() error {
	tape, err := os.ReadFile("demo.tape")
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "tted-demo")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	p := player{filepath.Join(dir, "socket")}
	if _, err := p.tmux("new", "-d", "-x", fmt.Sprint(width), "-y", fmt.Sprint(height), "bash --norc"); err != nil {
		return err
	}
	defer func() { _, _ = p.tmux("kill-server") }()
	for line := range strings.Lines(string(tape)) {
		command, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if err := p.play(command, rest); err != nil {
			return fmt.Errorf("%s %s: %w", command, rest, err)
		}
	}
	return nil
}

// play carries out the part of VHS's language that the tape uses.
func (p player) play(command, rest string) (err error) {
	command, timeout, _ := strings.Cut(command, "@")
	switch command {
	case "", "#", "Output", "Require", "Set", "Hide", "Show":
	case "Type":
		for _, char := range rest[1 : len(rest)-1] {
			_, failed := p.tmux("send-keys", "-H", fmt.Sprintf("%x", char))
			err = cmp.Or(err, failed)
			time.Sleep(40 * time.Millisecond)
		}
	case "Sleep":
		var pause time.Duration
		pause, err = time.ParseDuration(rest)
		time.Sleep(pause)
	case "Wait+Screen":
		var limit time.Duration
		limit, err = time.ParseDuration(cmp.Or(timeout, defaultTimeout))
		if err == nil {
			err = p.await(regexp.MustCompile(strings.Trim(rest, "/")), limit)
		}
	case "Screenshot":
		var capture string
		capture, err = p.tmux("capture-pane", "-p", "-e", "-N")
		if err == nil {
			path := filepath.Join("docs", strings.TrimSuffix(rest, ".png")+".svg")
			err = os.WriteFile(path, []byte(picture(capture)), 0o644)
		}
	default:
		_, err = p.tmux("send-keys", "-N", cmp.Or(rest, "1"), tmuxKeys.Replace(strings.ToLower(command)))
	}
	return err
}

func (p player) await(want *regexp.Regexp, limit time.Duration) error {
	for deadline := time.Now().Add(limit); ; time.Sleep(50 * time.Millisecond) {
		screen, err := p.tmux("capture-pane", "-p")
		if err != nil || want.MatchString(screen) {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("the screen stayed as\n%s", screen)
		}
	}
}
