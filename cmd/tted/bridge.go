package main

import (
	"fmt"
	"os"

	"tted/internal/frontend/bridge"
	"tted/net/client"
)

// serveEditor joins for another editor, which started tted in the root of a checkout.
func serveEditor(c call) error {
	root, err := os.Getwd()
	if err != nil {
		return fmt.Errorf("cannot tell the current folder: %w; start the bridge in your checkout", err)
	}
	ctx, stop := untilSignal()
	defer stop()
	log := newLog(os.Stderr) // which VS Code never reads
	defer log.close()
	return bridge.Run(ctx, os.Stdin, os.Stdout, bridge.Options{
		Target: c.join, Root: root, Timeout: c.timeout,
		VSCode: bridge.StartedByVSCode(os.Getenv),
		Log:    func(line string) { sayTo(log, "%s", line) },
		Client: client.Options{Name: loadSettings(c).name, Token: os.Getenv("TTED_TOKEN")},
	})
}
