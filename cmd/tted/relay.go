package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"tted/cmd/tted/internal/share"
	"tted/net/sshd"
)

// checkRelay judges a call with --relay, which ignores the flags that go with every command.
func (c *call) checkRelay(f *pflag.FlagSet) (err error) {
	f.Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"relay", "authorized-keys", "name", "email", "keymap"}, flag.Name) {
			err = fmt.Errorf("--%s does not go with --relay, which only passes guests on to hosts", flag.Name)
		}
	})
	switch {
	case err != nil:
		return err
	case c.relay == "" || c.relay[0] == '-':
		return errors.New("--relay needs an address, such as :2200")
	case f.NArg() > 0:
		return errors.New("--relay takes no FILE; to host one through a relay, use --serve with --via")
	case c.authorizedKeys == "":
		return errors.New("--relay needs --authorized-keys FILE, with the public keys of those who may host")
	}
	c.relay, err = share.CompleteAddress(c.relay)
	return err
}

// serveRelay runs a relay until the process is asked to end.
func serveRelay(c call) error {
	if os.Getenv("GOGC") == "" {
		paceCollector(0, 0, false) // The heap is mostly the buffers of idle connections, which the default pace would double.
	}
	ctx, stop := untilSignal()
	defer stop()
	output := newLog(os.Stderr)
	defer output.close()
	log := slog.New(slog.NewTextHandler(output, nil))
	relay, err := sshd.NewRelay(sshd.Options{AuthorizedKeys: c.authorizedKeys, Log: log})
	if err != nil {
		return err
	}
	l, address, err := share.Listen(c.relay, "--relay")
	if err != nil {
		return err
	}
	defer l.Close()
	if _, err := fmt.Printf("address: %s\nready\n", address); err != nil {
		return err
	}
	log.Info("ssh host key " + relay.Fingerprint())
	relay.Serve(ctx, l)
	return nil
}
