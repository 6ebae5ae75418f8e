package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/user"
	"slices"
	"strings"

	"github.com/charmbracelet/x/term"

	"tted/editor"
	"tted/internal/disk/config"
	"tted/internal/disk/home"
	"tted/internal/frontend/startup"
	"tted/internal/frontend/workspace"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/keymap"
	"tted/net/client"
	"tted/net/sshd"
)

// settings is the user's config and flags, as the editor takes them.
type settings struct {
	name   string
	via    string // This is the config's machine for guests to come through.
	editor editor.Options
}

func loadSettings(c call) settings {
	conf, err := config.Load(home.Dirs{}.Config("config.toml"), keymap.Check)
	s := settings{name: cmp.Or(c.name, conf.Name, os.Getenv("USER")), via: conf.Via, editor: editor.Options{
		Keys: keymap.New(cmp.Or(c.keymap, conf.Keymap), conf.Keys), Theme: conf.Theme, TabWidth: conf.TabWidth, Wrap: conf.Wrap, Mouse: conf.Mouse,
		AutoClose: conf.AutoClose, FormatOnSave: conf.FormatOnSave, Line: c.line, Column: c.column, Email: cmp.Or(c.email, conf.Email),
		ModeBindings: new(modeBindings(conf.Vim)),
	}}
	if s.name == "" {
		if login, err := user.Current(); err == nil {
			s.name = login.Username[strings.LastIndexByte(login.Username, '\\')+1:] // Windows puts a domain first
		}
	}
	if err != nil {
		s.editor.Alert = fmt.Sprintf("%v; using the default settings", err)
		if c.headless || c.print || c.pipe || c.trailers {
			say("%s", s.editor.Alert)
		}
	}
	return s
}

// console is the user's terminal. Its files stay open until the process ends.
type console struct {
	in, out *os.File
	startup *startup.Screen
}

// openConsole takes standard input and output or, for one that is redirected,
// the controlling terminal.
func openConsole(instead string) (console, error) {
	in, out := terminalFor(os.Stdin, consoleIn), terminalFor(os.Stdout, consoleOut)
	if in == nil || out == nil {
		return console{}, errors.New("the editor needs a terminal for its input and output; run it in one, or " + instead)
	}
	if os.Getenv("TERM") == "dumb" {
		return console{}, errors.New("the editor needs a terminal that can move its cursor, and TERM is dumb; run it in another, or " + instead)
	}
	acceptEscapes(out)
	screen := startup.NewScreen(in, out, startup.Hooks{DropKeys: func() { dropKeys(in) }, Exit: exitStopped})
	return console{in: in, out: out, startup: screen}, nil
}

// exitStopped ends the process in the middle of its start. That is as safe as a kill, which journals are made for.
func exitStopped() {
	say("stopped; the same command recovers any unsaved work")
	os.Exit(1)
}

func terminalFor(standard *os.File, device string) *os.File {
	if term.IsTerminal(standard.Fd()) {
		return standard
	}
	f, _ := os.OpenFile(device, os.O_RDWR, 0) // nil if there is none
	return f
}

// confirm asks before the editor takes the screen. Only a clear answer goes
// against the usual one.
func (c console) confirm(question string, usual bool) bool {
	defer c.startup.Pause()()
	choices := "[y/N]"
	if usual {
		choices = "[Y/n]"
	}
	lines := strings.Split(question, "\n")
	for i, line := range lines {
		lines[i] = "tted: " + safe.Line(line, 1<<12)
	}
	fmt.Fprintf(c.out, "%s %s ", strings.Join(lines, "\n"), choices)
	line := make([]byte, 256)
	n, _ := c.in.Read(line) // a terminal gives one line at a time
	switch strings.ToLower(strings.TrimSpace(string(line[:n]))) {
	case "y", "yes":
		return true
	case "n", "no":
		return false
	}
	return usual
}

// interruptible returns a reader that fails once ctx ends, though in may block.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { _ = w.CloseWithError(context.Cause(ctx)) })
	go func() { // This goroutine ends with the process at the latest.
		_, err := io.Copy(w, in)
		_ = w.CloseWithError(err)
	}()
	return r
}

func (c console) terminal() editor.Terminal {
	width, height, _ := term.GetSize(c.out.Fd())
	return editor.Terminal{In: c.in, Out: c.out, Env: os.Environ(), Size: editor.Size{Width: cmp.Or(width, 80), Height: cmp.Or(height, 24)}}
}

// edit runs the editor. Afterwards, the screen shows any wait for the files to close.
func (c console) edit(ctx context.Context, w session.Workspace, open []editor.Session, user settings) (editor.Outcome, error) {
	makeStandardInput(c.in)
	t := c.terminal()
	t.Typed, t.Previewed = c.startup.HandOver()
	outcome, err := editor.RunProject(ctx, w, open, user.editor, t)
	if outcome.Note != "" {
		say("%s", outcome.Note)
	}
	c.startup.Closing()
	return outcome, err
}

func (c console) offerLeftovers(ctx context.Context, link *client.Link) error {
	left := link.Leftovers()
	if len(left) == 0 {
		return nil
	}
	answer := make(chan bool, 1)
	go func() {
		answer <- c.confirm("some of your earlier edits may be missing from "+session.Listed(left)+". Add them now?", true)
	}()
	select {
	case yes := <-answer:
		if !yes {
			return link.RescueLeftovers()
		}
		c.startup.Report("sending your earlier edits", 0, 0)
		if err := link.SendLeftovers(ctx); !errors.Is(err, client.ErrRescued) {
			return err
		}
		return nil // the editor's first screen says where they are
	case <-ctx.Done():
		return errors.New("stopped; the edits are kept for next time")
	}
}

func dropOf(outcome editor.Outcome) session.Drop {
	return session.Drop{Edits: outcome.DropEdits, File: outcome.DropFile}
}

// guestEditor is the editor for guests over SSH. They have their own keymap and the default
// look, since the host's config is for the host's hands and terminal.
func guestEditor(user settings) sshd.ProjectEditor {
	return func(ctx context.Context, link *client.Link, t sshd.Terminal) (bool, error) {
		w := workspace.New(link)
		opts := editor.Options{Mouse: true, AutoClose: true, TabWidth: user.editor.TabWidth, FormatOnSave: user.editor.FormatOnSave, Email: guestVariable(t.Env, "TTED_EMAIL")}
		opts.Keys, opts.Alert = guestKeys(t.Env)
		outcome, err := editor.RunProject(ctx, w, w.Start(link.Only()), opts, editor.Terminal{
			In: t.In, Out: t.Out, Env: t.Env, Size: t.Size, Remote: true, Resizes: t.Resizes,
		})
		return outcome.DropEdits, err
	}
}

// guestKeys returns the keymap that an SSH guest asks for, with an alert if there is no such keymap.
func guestKeys(env []string) (keys *keymap.Map, alert string) {
	preset := cmp.Or(guestVariable(env, "TTED_KEYMAP"), "default")
	if !slices.Contains(keymap.Presets(), preset) {
		alert = fmt.Sprintf("TTED_KEYMAP is one of %s, not %q; using the default keys", strings.Join(keymap.Presets(), ", "), preset)
	}
	return keymap.New(preset, nil), alert
}

// guestVariable returns the value that an SSH guest's own client has sent for a variable, if any.
func guestVariable(env []string, name string) string {
	for _, variable := range env {
		if value, found := strings.CutPrefix(variable, name+"="); found {
			return value
		}
	}
	return ""
}
