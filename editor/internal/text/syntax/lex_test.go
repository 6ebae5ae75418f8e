package syntax

import (
	"strings"
	"testing"

	"tted/buffer"
)

// painted has a letter for the class of each character from a position on.
func painted(c *Colors, doc *buffer.Buffer, from buffer.Offset) string {
	var out strings.Builder
	for at := from; at < doc.Len(); {
		class, end := c.At(doc, at)
		out.WriteString(strings.Repeat(".ktfsnc+-"[class:class+1], int(end-at)))
		at = end
	}
	return out.String()
}

func TestLex(t *testing.T) {
	for _, c := range []struct {
		name, text string
		from, to   buffer.Offset
		want       string
	}{
		{"a.go", "", 0, 0, ""},
		{"a.go", `func f(int) { "日本"; 12 } // c`, 0, 29, `kkkk.f.ttt....ssss..nn...cccc`},
		{"a.go", "/* a\nif */ if", 5, 13, ".....ccccc.kk"},
		{"a.go", "if `a\nb` if", 0, 5, "kk.ss......"},
		{"a.diff", "+a\n-b\n c\n", 0, 9, "+++---..."},
	} {
		doc := buffer.New(c.text)
		colors := Detect(c.name, "").Lex(t.Context(), doc, 0, c.from, c.to)
		if got := painted(&colors, doc, 0); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestColorsStayOnTheirText(t *testing.T) {
	for _, c := range []struct {
		change buffer.Change
		want   string
	}{
		{buffer.Change{From: 1, To: 1, Text: "xx"}, "kkkk.nn"},
		{buffer.Change{From: 2, To: 2, Text: "x"}, "kkk.nn"},
		{buffer.Change{From: 3, To: 3, Text: "x"}, "kk..nn"},
		{buffer.Change{From: 5, To: 5, Text: "x"}, "kk.nnn"},
		{buffer.Change{From: 1, To: 4}, "kn"},
	} {
		doc := buffer.New("if 12")
		colors := Detect("a.go", "").Lex(t.Context(), doc, 0, 0, doc.Len())
		op := doc.Plan(1, c.change)
		if err := doc.Apply(op); err != nil {
			t.Fatal(err)
		}
		colors.Shift(op)
		if got := painted(&colors, doc, 0); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.change, got, c.want)
		}
	}
}

func TestRestartIsOutsideEveryToken(t *testing.T) {
	code := strings.Repeat("var a = 1\n", guess/10)
	doc := buffer.New(code + "/*\n" + code + "*/ if")
	golang, from := Detect("a.go", ""), doc.Len()-7
	first := golang.Lex(t.Context(), doc, 0, from, doc.Len())
	restart := doc.ToView(first.Restart)
	again := golang.Lex(t.Context(), doc, restart, from, doc.Len())
	if got := painted(&again, doc, from); int(restart) != len(code) || got != "cccc.kk" {
		t.Errorf("restarting at %d gave %s, want %d and cccc.kk", restart, got, len(code))
	}
}
