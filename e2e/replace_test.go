//go:build unix

package e2e

import (
	"strings"
	"testing"
)

func TestAPipeReplacesInEveryFileWithOneUndo(t *testing.T) {
	h := committer(t).host("main")
	const requests = `{"op":"replace-all","find":"e\n","text":"E\n"}
{"op":"replace-all","find":"ONE","text":""}
{"op":"replace-all","find":"","text":"a"}
{"op":"undo"}
{"op":"open","path":"a.txt"}
{"op":"replace-all","find":"e","text":"."}
{"op":"text"}
{"op":"undo"}
{"op":"open","path":"b.txt"}
{"op":"text"}`
	const want = `{"ok":true,"count":2}
{"ok":true,"count":0}
{"ok":false,"error":"replace-all needs find, which may not be empty, and text"}
{"ok":true}
{"ok":true,"length":8}
{"ok":true,"count":3}
{"ok":true,"text":"on.\ntwo\n"}
{"ok":true}
{"ok":true,"length":6}
{"ok":true,"text":"three\n"}
`
	out, errs, _ := newUser(t).run(requests, "tted", "--join", h.lines["edit"], "--pipe")
	if _, got, _ := strings.Cut(out, "\n"); got != want {
		t.Errorf("got\n%s%s", got, errs)
	}
}
