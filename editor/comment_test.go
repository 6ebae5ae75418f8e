package editor

import "testing"

func TestCommentsUseTheMarkOfTheLine(t *testing.T) {
	open(t, "a.html", "<script>\nf()|\n</script>").press("<alt+/>").has("<script>\n// f()|\n</script>")
	for _, c := range []struct{ name, text, why string }{
		{"a.txt", "a|", "no comment syntax"},
		{"a.html", "‹<script>\nf()|\n</script>", "different comment"},
	} {
		s := open(t, c.name, c.text).press("<alt+/>")
		s.has(c.text)
		s.shows(c.why)
	}
}
