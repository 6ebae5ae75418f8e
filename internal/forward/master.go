package forward

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tted/internal/openssh"
)

const requestTime = 15 * time.Second

// master is a login that is a ControlMaster of tted's own. It carries none of the forwards
// in the user's config, and can be asked for one port after another with no new prompt.
type master struct {
	*login
	socket  string
	cleanUp func()
}

func logInAsMaster(ctx context.Context, m Machine, prompt bool) (*master, *openssh.Failure) {
	dir, err := os.MkdirTemp(socketFolder(), "tted-")
	if err != nil {
		return nil, openssh.Failuref(openssh.Unknown, "cannot make a folder for ssh's socket (%v); check TMPDIR", err)
	}
	l := &master{socket: filepath.Join(dir, "ssh")}
	release := startWatchdog(l.socket, l.requestArgs("-O", "exit"))
	l.cleanUp = func() {
		release()
		_ = os.RemoveAll(dir)
	}
	args := append(openssh.Options("ControlMaster=yes", "ClearAllForwardings=yes"), "-S", l.socket)
	var failure *openssh.Failure
	l.login, failure = logIn(ctx, m, prompt, 0, args)
	if failure != nil {
		l.cleanUp()
		return nil, failure
	}
	return l, nil
}

// socketFolder returns a temporary folder whose path is short enough for a socket, and
// has nothing that ssh would expand.
func socketFolder() string {
	if dir := os.TempDir(); len(dir) <= 60 && !strings.ContainsAny(dir, "%$~") {
		return dir
	}
	return "/tmp"
}

// requestArgs returns the arguments of an ssh that only talks to the master. It reads no
// config, and its ProxyCommand keeps it from connecting anywhere if the master has gone.
func (l *master) requestArgs(args ...string) []string {
	return slices.Concat([]string{"-F", os.DevNull, "-S", l.socket, "-o", "ProxyCommand=false"}, args, []string{"master.invalid"})
}

// request has the master do something, and reports whether that worked.
func (l *master) request(ctx context.Context, args ...string) bool {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	return openssh.Succeeds(ctx, openssh.Command(false, l.requestArgs(args...)...))
}

func (l *master) close() {
	l.process.Stop()
	l.cleanUp()
}
