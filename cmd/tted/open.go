package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"tted/cmd/tted/internal/share"
	"tted/internal/disk/folder"
	"tted/internal/frontend/script"
	"tted/internal/frontend/startup"
	"tted/internal/frontend/workspace"
	"tted/internal/session"
	"tted/net/client"
	"tted/net/host"
)

// open edits files on this machine, alone or as their host.
func open(c call) (err error) {
	opts := host.Options{Encoding: c.encoding, AutoSave: c.headless, Run: c.run, RunOwnerOnly: c.runHostOnly, LSP: c.lsp}
	var screen console
	var startLog *startup.Log
	user := loadSettings(c)
	if c.headless {
		log := newLog(os.Stderr)
		defer log.close()
		opts.Log = slog.New(slog.NewTextHandler(log, nil))
		startLog = startup.NewLog(opts.Log)
		defer startLog.End()
		opts.OnProgress = startLog.Report
	} else {
		screen, err = openConsole("host without an editor with --serve --headless")
		if err != nil {
			return err
		}
		defer screen.startup.End()
		opts.OnProgress = screen.startup.Report
	}
	c.hosted, c.private = workspace.Split(c.files)
	openHost := openNamed
	if c.files == nil {
		openHost = openUnnamed
	}
	h, err := openHost(c, screen, user, opts)
	if err != nil {
		return err
	}
	var ways *share.Sharing
	defer func() {
		err = errors.Join(err, h.Close())
		ways.Close()
	}()
	ctx, stop := untilSignal()
	defer stop()
	if !c.headless {
		ctx = screen.startup.Cancels(ctx)
	}
	if c.headless && user.editor.Email != "" {
		if err := setOwnAddress(ctx, h, user, opts.Log); err != nil {
			return err
		}
	}
	if c.serve {
		opts.OnProgress("starting to share", 0, 0)
		ways, err = startSharing(ctx, h, c, screen, user, opts.Log)
		if err != nil {
			return err
		}
		defer ways.StopEditors()
		if c.run != "" && !c.runHostOnly {
			h.Alert("whoever can edit the code and press F9 can run anything as you" + map[bool]string{false: "; --run-host-only keeps F9 to yourself"}[c.headless])
		}
		if c.lsp {
			h.Alert("whoever can edit can make a language server run or read things as you")
		}
	}
	if !c.headless {
		return editOwn(ctx, c, screen, h, ways, user)
	}
	for _, path := range c.private {
		opts.Log.Warn(fmt.Sprintf("%q is not shared, as guests cannot be given its path; serve it by itself", path))
	}
	if c.folder {
		startLog.Report("listing the files", 0, 0)
		dir, files := h.Shared()
		opts.Log.Info(fmt.Sprintf("sharing %s: %s", dir, plural(files, "file")))
	}
	startLog.End()
	if _, err := fmt.Print(ways.Lines()); err != nil {
		return fmt.Errorf("cannot print the invites: %w", err)
	}
	if key := ways.SSHFingerprint(); key != "" {
		opts.Log.Info("ssh host key " + key)
	}
	<-ctx.Done()
	return nil
}

// setOwnAddress gives a headless host its owner's address, for the edits that they make from another terminal.
func setOwnAddress(ctx context.Context, h *host.Host, user settings, log *slog.Logger) error {
	link, err := client.ConnectDoor(h.OwnerDoor(), client.Options{Name: user.name})
	if err != nil {
		return err
	}
	s := script.New(link, nil, patience{ctx: ctx}.do, func(text string) { log.Warn(text) })
	return cmp.Or(s.SetAddress(user.editor.Email), link.Close())
}

func openNamed(c call, screen console, user settings, opts host.Options) (h *host.Host, err error) {
	first := c.hosted[0]
	if c.folder {
		opts.OnProgress("opening the folder", 0, 0)
	} else {
		opts.OnProgress("opening "+session.Listed(c.files), 0, 0)
	}
	if info, err := os.Stat(first); err == nil {
		limitGarbage(int(info.Size()))
	}
	if !c.headless {
		screen.startup.Begin()
		screen.showPreview(c, user)
		opts.Offer = func(work host.Unsaved) bool { return screen.confirm(recoveryQuestion(first, work, false)) }
		opts.OfferAll = func(work []host.Unsaved) bool { return screen.confirm(recoverAllQuestion(work)) }
	}
	switch {
	case c.folder && c.serve && folder.TooWide(first) && (c.headless || !screen.confirm(wideQuestion(first), false)):
		return nil, fmt.Errorf("%s is not served, as it is or holds your home folder; name a project's folder", first)
	case c.folder:
		h, err = host.OpenFolder(first, opts)
	case len(c.hosted) > 1:
		h, err = host.OpenFiles(c.hosted, opts)
	default:
		h, err = host.Open(first, opts)
	}
	if err == nil && !c.headless && hasInput() {
		h.Alert("standard input is left unread, since a file was named; to edit it, run: command | tted")
	}
	return h, err
}

func wideQuestion(dir string) string {
	abs, _ := filepath.Abs(dir) // TooWide has resolved it
	return abs + " is or holds your home folder. Guests could read and change nearly all of your files.\nServe it?"
}

// openUnnamed starts on standard input or, if that is not meant, on nothing.
func openUnnamed(c call, screen console, _ settings, opts host.Options) (*host.Host, error) {
	opts.OnProgress("opening the text", 0, 0)
	in := new(input)
	var text io.Reader = strings.NewReader("")
	if c.stdin || screen.in != os.Stdin {
		in = readInput(screen.out, screen.startup.Begin) // Until it ends, the command may be using the terminal.
		defer in.stop()
		text = in
	} else {
		screen.startup.Begin()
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

func editOwn(ctx context.Context, c call, screen console, h *host.Host, ways *share.Sharing, user settings) error {
	command := workspace.Command{
		Paths: c.files, Private: c.private, Folder: c.folder, Name: user.name, Run: c.run,
		Offer:     func(path string, work host.Unsaved) bool { return screen.confirm(recoveryQuestion(path, work, false)) },
		Leftovers: func(link *client.Link) error { return screen.offerLeftovers(ctx, link) },
	}
	if ways != nil {
		command.Ways, command.Control = ways.Describe, ways
	}
	screen.startup.Report("opening the files", 0, 0)
	w, open, err := workspace.Own(ctx, h, command)
	if err != nil {
		return err
	}
	outcome, err := screen.edit(ctx, w, open, user)
	unsaved := w.Unsaved()
	err = cmp.Or(err, w.Leave(dropOf(outcome)))
	ways.StopEditors()
	switch {
	case outcome.DropFile:
		return cmp.Or(err, h.Discard())
	case ctx.Err() != nil && unsaved:
		if fates := h.Close(); err != nil || fates != nil {
			return errors.Join(errors.New("stopped by a signal"), err, fates)
		}
		return errors.New("stopped by a signal; the same command recovers the unsaved work")
	}
	return err
}
