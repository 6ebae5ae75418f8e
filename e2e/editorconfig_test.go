//go:build unix

package e2e

import (
	"os"
	"testing"
)

func TestHeadlessHostFollowsEditorConfig(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.write(".editorconfig", "root = true\n[*]\ntrim_trailing_whitespace = true\ninsert_final_newline = true\n")
	u.write("a.txt", "old \r\n")
	h := u.host("a.txt")
	p, _ := u.pipe(os.Stderr, h.lines["address"])
	defer kill(p.Cmd)
	p.ask(`{"op":"insert","pos":5,"text":"a \nb "}`)
	p.ask(`{"op":"sync"}`)
	u.awaitFile("a.txt", "old \r\na\r\nb ")
	p.ask(`{"op":"save"}`)
	u.awaitFile("a.txt", "old \r\na\r\nb\r\n")
	if r, _ := p.ask(`{"op":"text"}`); r.Text != "old \na\nb\n" {
		t.Errorf("after its save the pipe has %+v", r)
	}

	p.ask(`{"op":"insert","pos":9,"text":"c "}`)
	p.ask(`{"op":"sync"}`)
	u.awaitFile("a.txt", "old \r\na\r\nb\r\nc ")
	p.in.Close()
	u.awaitFile("a.txt", "old \r\na\r\nb\r\nc\r\n")
}
