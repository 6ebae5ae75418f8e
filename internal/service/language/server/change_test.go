package server

import (
	"math/rand/v2"
	"strings"
	"testing"

	"tted/buffer"
)

func TestOnlyTheChangedLinesAreSentToAServerThatTakesThem(t *testing.T) {
	t.Parallel()
	for mode, want := range map[string]string{"ranges": `"text":"two!\n"`, "serve": `"text":"one\ntwo!\nthree\n"`} {
		h := newTestHost(t, scriptedConfig(mode), map[string]string{"a.x": "one\ntwo\nthree\n"}).start(true)
		d := h.open("a.x")
		h.view("a.x")
		d.replace(7, 7, "!")
		h.awaitLog(want)
	}
}

func TestChangesKeepTheServersTextTheSameAsOurs(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, scriptedConfig("ranges"), map[string]string{"a.x": ""}).start(true)
	d := h.open("a.x")
	pieces := strings.Split("a|a|é|è|😀|😁|\n|\n|\n|a\n|\r|\f|", "|")
	random := rand.New(rand.NewPCG(1, 2))
	earlier := h.view("a.x")
	for step := range 300 {
		text, _ := d.Version()
		from := buffer.Offset(random.IntN(int(text.Len()) + 1))
		to := min(from+buffer.Offset(random.IntN(5)), text.Len())
		d.replace(from, to, pieces[random.IntN(len(pieces))]+pieces[random.IntN(len(pieces))])
		now := h.view("a.x")
		for _, v := range []*View{now, earlier} { // The second takes the server back a version.
			if got, want := textAtServer(t, v), v.File.Plain(); got != want {
				t.Fatalf("step %d: the server has %q, want %q", step, got, want)
			}
		}
		earlier = now
	}
}
