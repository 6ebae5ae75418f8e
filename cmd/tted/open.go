package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"

	"tted/editor"
	"tted/net/client"
	"tted/net/host"
	"tted/net/sshd"
)

// open edits a file on this machine, alone or as its host.
func open(c call) (err error) {
	opts := host.Options{Encoding: c.encoding, AutoSave: c.headless}
	if c.headless {
		log := newLog(os.Stderr)
		defer log.close()
		opts.Log = slog.New(slog.NewTextHandler(log, nil))
	} else {
		if err := needTerminal("host without an editor with --serve --headless"); err != nil {
			return err
		}
		opts.Recover = func() bool { return confirm(c.file + " has unsaved work from an earlier run. Recover it?") }
	}
	if info, err := os.Stat(c.file); err == nil {
		limitGarbage(int(info.Size()))
	}
	h, err := host.Open(c.file, opts)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, h.Close()) }()
	ctx, stop := untilSignal()
	defer stop()
	user := loadSettings(c)
	var ways *sharing
	if c.serve {
		ways, err = share(h, c, user, opts.Log)
		if err != nil {
			return err
		}
		defer ways.stop()
	}
	if !c.headless {
		return editOwn(ctx, h, ways, user)
	}
	if _, err := fmt.Print(ways.lines(h.Invites())); err != nil {
		return fmt.Errorf("cannot print the invites: %w", err)
	}
	if ways.sshKey != "" {
		opts.Log.Info("ssh host key " + ways.sshKey)
	}
	<-ctx.Done()
	return nil
}

func editOwn(ctx context.Context, h *host.Host, ways *sharing, user settings) error {
	s, err := client.Attach(h.OwnerDoor(), client.Options{Name: user.name})
	if err != nil {
		return err
	}
	outcome, err := editHere(ctx, session{s, ways}, user)
	unsaved := s.Status().Modified
	err = cmp.Or(err, leave(s, outcome))
	ways.stop()
	switch {
	case outcome.DropFile:
		return cmp.Or(err, h.Discard())
	case ctx.Err() != nil && unsaved:
		return errors.New("stopped by a signal; the same command recovers the unsaved work")
	}
	return err
}

// sharing is the ways into a host. It is nil for someone who edits alone.
type sharing struct {
	address, hostKey         string
	sshHost, sshPort, sshKey string
	stopSSH                  func()
}

func share(h *host.Host, c call, user settings, log *slog.Logger) (*sharing, error) {
	l, err := listen(c.listen, "--listen")
	if err != nil {
		return nil, err
	}
	if err := h.Share(l); err != nil {
		_ = l.Close()
		return nil, err
	}
	ways := &sharing{address: net.JoinHostPort(reachable(l)), hostKey: h.Invites().Fingerprint}
	if c.ssh == "" {
		return ways, nil
	}
	server, err := sshd.New(h, guestEditor(user), sshd.Options{AuthorizedKeys: c.authorizedKeys, Log: log})
	if err != nil {
		return nil, err
	}
	l, err = listen(c.ssh, "--ssh")
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { server.Serve(ctx, l) })
	ways.sshHost, ways.sshPort = reachable(l)
	ways.sshKey, ways.stopSSH = server.Fingerprint(), func() { cancel(); serving.Wait() }
	return ways, nil
}

// stop ends the SSH guests' editors, which must come before closing the host.
func (w *sharing) stop() {
	if w != nil && w.stopSSH != nil {
		w.stopSSH()
	}
}

func (w *sharing) sshCommand(token string) string {
	return fmt.Sprintf("ssh -p %s %s@%s", w.sshPort, sshd.User(token), w.sshHost)
}

// lines is what a headless host prints. Scripts rely on it.
func (w *sharing) lines(i host.Invites) string {
	text := fmt.Sprintf("address: %s\nedit: %[1]s/%s\nview: %[1]s/%[3]s\n", w.address, i.Edit, i.View)
	if w.sshKey != "" {
		text += fmt.Sprintf("ssh-edit: %s\nssh-view: %s\n", w.sshCommand(i.Edit), w.sshCommand(i.View))
	}
	return text + "ready\n"
}

func (w *sharing) invites(edit, view string) []editor.Invite {
	join := "tted --join " + w.address + "/"
	invites := []editor.Invite{{Label: "Invite to edit", Text: join + edit}, {Label: "Invite to view", Text: join + view}}
	if w.sshKey == "" {
		return invites
	}
	return append(invites,
		editor.Invite{Label: "Invite to edit with ssh", Text: w.sshCommand(edit)},
		editor.Invite{Label: "Invite to view with ssh", Text: w.sshCommand(view)},
		editor.Invite{Label: "The host key that ssh will show", Text: w.sshKey})
}
