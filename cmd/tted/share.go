package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"tted/cmd/tted/internal/share"
	"tted/internal/openssh"
	"tted/net/host"
)

// viaOff is the value of --via that leaves out the config's machine.
const viaOff = "off"

// checkWays checks the flags that say how guests come in, and completes their addresses.
func (c *call) checkWays() (err error) {
	for _, address := range []*string{&c.listen, &c.ssh} {
		*address, err = share.CompleteAddress(*address)
		if err != nil {
			return err
		}
	}
	hasVia := c.via != "" && c.via != viaOff
	switch {
	case hasVia && c.advertise != "":
		return errors.New("--via and --advertise do not go together, as each decides where the invites lead")
	case hasVia:
		if _, err := openssh.ParseMachine(c.via); err != nil {
			return fmt.Errorf("--via is not valid: %w", err)
		}
	case c.advertise != "":
		return share.CheckAdvertised(c.advertise)
	}
	return nil
}

// chooseVia returns the machine that guests come through, if any. Either flag wins over the config.
func chooseVia(c call, configured string) (string, error) {
	switch {
	case c.via == viaOff || c.advertise != "":
		return "", nil
	case c.via != "":
		return c.via, nil
	case configured == "" || configured == viaOff:
		return "", nil
	}
	if _, err := openssh.ParseMachine(configured); err != nil {
		return "", fmt.Errorf("via in config.toml is not valid: %w", err)
	}
	return configured, nil
}

// startSharing lets guests in. With a machine to come through, it waits for the first attempt,
// since ssh can ask for a password only before the editor has the screen.
func startSharing(ctx context.Context, h *host.Host, c call, screen console, user settings, log *slog.Logger) (*share.Sharing, error) {
	via, err := chooseVia(c, user.via)
	if err != nil {
		return nil, err
	}
	ways, err := share.Start(h, share.Options{
		Listen: c.listen, SSH: c.ssh, AuthorizedKeys: c.authorizedKeys, Via: via, Advertise: c.advertise,
		ConfiguredVia: user.via, Headless: c.headless, Editor: guestEditor(user), Log: log,
	})
	if err != nil || via == "" {
		return ways, err
	}
	if !c.headless {
		defer screen.startup.Pause()() // A moving line would overwrite ssh's questions.
		sayTo(screen.out, "connecting to %s", via)
	}
	err = ways.Connect(ctx)
	if err == nil || !c.headless && share.IsUnreachable(err) { // The editor tells of that, and tted goes on trying.
		return ways, nil
	}
	ways.StopEditors()
	ways.Close()
	if c.via == "" && ctx.Err() == nil {
		err = fmt.Errorf("%w\nthat machine is via in config.toml; --via off hosts without it", err)
	}
	return nil, err
}
