// Command tted is a terminal text editor in which several people edit
// at once. This package is its flags, and the wiring between the others.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"tted/cmd/tted/internal/manual"
	"tted/internal/shell"
	"tted/internal/text/safe"
)

// version is set by the release build.
var version string

func main() {
	slog.SetDefault(slog.New(slog.DiscardHandler)) // a library's line would tear the screen
	shell.SearchOnlyPath()
	c, err := parseCall(os.Args[1:])
	if err != nil {
		say("%v; see tted --help", err)
		if mixed, is := errors.AsType[mixedError](err); is {
			mixed.sayRescues()
		}
		os.Exit(2)
	}
	if err := run(c); err != nil {
		for line := range strings.SplitSeq(err.Error(), "\n") { // There is one for each file that a host could not save.
			say("%s", line)
		}
		os.Exit(1)
	}
}

func run(c call) (err error) {
	switch {
	case c.help:
		_, err = fmt.Print(manual.Help(new(call).flags()))
	case c.version:
		_, err = fmt.Printf("tted %s %s %s/%s\n", buildVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	case c.generate != "":
		_, err = fmt.Print(manual.Generate(c.generate, new(call).flags()))
	case c.hidden:
		err = printHidden(os.Stdout, c.files[0])
	case c.relay != "":
		err = serveRelay(c)
	case c.bridge:
		err = serveEditor(c)
	case c.join != "":
		err = join(c)
	default:
		err = open(c)
	}
	return err
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return strings.Trim(info.Main.Version, "()")
	}
	return version
}

// say writes one line for the user on standard error.
func say(format string, args ...any) { sayTo(os.Stderr, format, args...) }

func sayTo(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, "tted:", safe.Line(fmt.Sprintf(format, args...), 1<<13))
}

// untilSignal returns a context that ends when the process is asked to. A second
// signal kills it, which the journal is there for.
func untilSignal() (context.Context, context.CancelFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // so that a closed output is an error, not the end
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // It is ignored under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
