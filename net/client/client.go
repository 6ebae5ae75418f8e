// Package client owns one site's end of a link: its copy of the text, its undo,
// and the edits that the host has not confirmed. It reconnects by itself, and
// keeps unconfirmed edits on disk.
//
// Join gives the Session of a one-file host. Connect gives a Link, which also
// opens the files of a folder.
//
// One goroutine owns a Session. Only the methods that take a context, and
// Flush, Close and Discard, wait for the disk or the network.
package client

import (
	"context"
	"errors"

	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Join connects to a one-file host and returns once it has the text. The target is
// host[:port][/TOKEN], or ssh://[user@]machine[:port]/ and one of those. The
// context bounds the joining only.
func Join(ctx context.Context, target string, opts Options) (*Session, error) {
	return onlyOf(Connect(ctx, target, opts))
}

// Attach joins a host in this process, through one of its doors.
func Attach(door wire.Door, opts Options) (*Session, error) { return onlyOf(ConnectDoor(door, opts)) }

func onlyOf(k *Link, err error) (*Session, error) {
	if err != nil {
		return nil, err
	}
	if k.only == nil {
		k.Discard()
		return nil, errors.New("the host shares a folder, and this program joins single files; use one that opens folders, or ask the host to share one file")
	}
	return k.only, nil
}

// DefaultPort is where a host listens unless told otherwise.
const DefaultPort = link.DefaultPort

// CheckTarget reports whether Join could make sense of a target.
func CheckTarget(text string) error { return link.CheckTarget(text) }
