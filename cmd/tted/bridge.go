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
	user := loadSettings(c)
	return bridge.Run(ctx, os.Stdin, os.Stdout, bridge.Options{
		Target: c.join, Root: root, Timeout: c.timeout, Email: user.editor.Email,
		VSCode: bridge.StartedByVSCode(os.Getenv),
		Log:    func(line string) { sayTo(log, "%s", line) },
		Client: client.Options{Name: user.name, Token: os.Getenv("TTED_TOKEN")},
	})
}
