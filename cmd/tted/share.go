package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"sync"

	"tted/editor"
	"tted/net/host"
	"tted/net/sshd"
)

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
	server, err := sshd.NewProject(h, guestEditor(user), sshd.Options{AuthorizedKeys: c.authorizedKeys, Log: log})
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

// describe is a workspace.Ways.
func (w *sharing) describe(status *editor.Status, edit, view string) {
	status.Join, status.HostKey, status.Invites = "tted --join "+w.address, w.hostKey, w.invites(edit, view)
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
