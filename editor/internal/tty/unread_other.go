//go:build !unix

package tty

import "os"

func hasUnread(*os.File) bool { return false }
