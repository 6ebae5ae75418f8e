package editor

import "testing"

func TestVimFollowsUntilAMotionOrAnEdit(t *testing.T) {
	t.Parallel()
	for keys, follows := range map[string]bool{
		"<ctrl+w>wx": true, "<ctrl+w>h": true, ":next-split<enter>": true, ":noh<enter>": true, ":<esc>": true,
		"j": false, "gg": false, "x": false, "ix": false, ":1<enter>": false, "<esc>": false,
	} {
		me, _ := openVim(t, "one\ntwo\n")
		following := me.press("<ctrl+w>v<f4>").m.pane()
		if me.press(keys); (following.Leader() != 0) != follows {
			t.Errorf("after %q following is not %t", keys, follows)
		}
	}
}
