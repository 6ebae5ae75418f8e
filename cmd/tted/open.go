package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"

	"tted/editor"
	"tted/net/client"
	"tted/net/host"
	"tted/net/sshd"
)

// open edits a file on this machine, alone or as its host.
func open(c call) (err error) {
	opts := host.Options{Encoding: c.encoding, AutoSave: c.headless}
	var screen console
	if c.headless {
		log := newLog(os.Stderr)
		defer log.close()
		opts.Log = slog.New(slog.NewTextHandler(log, nil))
	} else {
		screen, err = openConsole("host without an editor with --serve --headless")
		if err != nil {
			return err
		}
	}
	openHost := openFile
	if c.file == "" {
		openHost = openUnnamed
	}
	h, err := openHost(c, screen, opts)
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
		return editOwn(ctx, screen, h, ways, user)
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

func openFile(c call, screen console, opts host.Options) (*host.Host, error) {
	if info, err := os.Stat(c.file); err == nil {
		limitGarbage(int(info.Size()))
	}
	if c.headless {
		return host.Open(c.file, opts)
	}
	opts.Offer = func(work host.Unsaved) bool { return screen.confirm(recoveryQuestion(c.file, work, false)) }
	h, err := host.Open(c.file, opts)
	if err == nil && hasInput() {
		h.Alert("standard input is left unread, since a file was named; to edit it, run: command | tted")
	}
	return h, err
}

// openUnnamed starts on standard input or, if that is not meant, on nothing.
func openUnnamed(c call, screen console, opts host.Options) (*host.Host, error) {
	in := new(input)
	var text io.Reader = strings.NewReader("")
	if c.stdin || screen.in != os.Stdin {
		in = readInput(screen.out)
		defer in.stop()
		text = in
	}
	opts.Offer = func(work host.Unsaved) bool { return screen.confirm(recoveryQuestion("", work, in.size.Load() > 0)) }
	h, err := host.OpenUnnamed(text, opts)
	if err != nil {
		return nil, err
	}
	limitGarbage(int(in.size.Load()))
	if in.cut {
		h.Alert("Ctrl+C stopped the input, so its end may be missing")
	}
	return h, nil
}

func editOwn(ctx context.Context, screen console, h *host.Host, ways *sharing, user settings) error {
	s, err := client.Attach(h.OwnerDoor(), client.Options{Name: user.name})
	if err != nil {
		return err
	}
	outcome, err := screen.edit(ctx, session{s, ways}, user)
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
