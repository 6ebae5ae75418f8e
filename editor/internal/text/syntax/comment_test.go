package syntax

import (
	"strings"
	"testing"

	"github.com/alecthomas/chroma/v3"
	"github.com/alecthomas/chroma/v3/lexers"

	"tted/buffer"
)

// classAt returns the class of the first place where a word stands in a text.
func classAt(t *testing.T, l Language, text, word string) Class {
	doc := buffer.New(text)
	colors := l.Lex(t.Context(), doc, 0, 0, doc.Len())
	before, _, _ := strings.Cut(text, word)
	class, _ := colors.At(doc, buffer.Offset(len([]rune(before))))
	return class
}

func hasComment(t *testing.T, l Language, text string) bool {
	tokens, err := l.lexer.Tokenise(nil, text)
	if err != nil {
		t.Fatal(err)
	}
	for token := range tokens {
		if token.Type.InCategory(chroma.Comment) && strings.Contains(token.Value, "w") {
			return true
		}
	}
	return false
}

// uncoloured names the lexers that do not colour their language's comment when it stands alone.
const uncoloured = "sass,stylus,vue"

func TestEachMarkMakesACommentForItsLexer(t *testing.T) {
	t.Parallel()
	for _, c := range comments {
		for name := range strings.SplitSeq(c.languages, ",") {
			l := Language{lexer: lexers.Get(name)}
			if l.Comment() != c.Marks {
				t.Errorf("%s has the marks %q, want %q", name, l.Comment(), c.Marks)
				continue
			}
			line := strings.TrimSpace(c.Open + " some words " + c.Close)
			if !hasComment(t, l, line+"\n") && !l.among(uncoloured) {
				t.Errorf("%s does not take %s for a comment", name, line)
			}
		}
	}
}

func TestMarksOfTheLastLine(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.txt", "a", ""},
		{"a.json", "a", ""},
		{"a.m", "a", ""},
		{"a.v", "a", ""},
		{"a.inc", "a", ""},
		{"a.fs", "a", "//"},
		{"a.csv", "a", ""},
		{"go.sum", "a", ""},
		{"tsconfig.json", "a", "//"},
		{"go.mod", "a", "//"},
		{"a.less", "a", "//"},
		{".gitignore", "a", "#"},
		{"a.ts", "a", "//"},
		{"a.html", "<script>\na", "//"},
		{"a.html", "<script>\n</script>", "<!--"},
		{"a.html", "<SCRIPT src=x></SCRIPT>\na", "<!--"},
		{"a.html", "<!-- <script> -->\na", "<!--"},
		{"a.html", "<script type=\"application/ld+json\">\na", ""},
		{"a.html", "<script\n type=module>\na", "//"},
		{"a.html", "<style>\na", "/*"},
		{"a.vue", "<script setup lang=\"ts\">\na", "//"},
		{"a.vue", "<style lang='scss'>\na", "//"},
		{"a.svelte", "<script>\n</script>\n<style>\na", "/*"},
		{"a.astro", "---\na", "//"},
		{"a.php", "<?php\na", "//"},
		{"a.php", "<?php a ?>\n<p>", "<!--"},
		{"a.md", "```python\na", "#"},
		{"a.md", "````go\n```\na", "//"},
		{"a.md", "```\na", ""},
		{"a.md", "~~~sh\n~~~\na", "<!--"},
		{"a.md", "---\na: 1", "#"},
	} {
		l := Detect(c.name, "")
		if l.Embeds() {
			lines := l.Lines()
			for line := range strings.Lines(c.text) {
				l = lines.Next(line)
			}
		}
		if got := l.Comment().Open; got != c.want {
			t.Errorf("%s with %q: got %q, want %q", c.name, c.text, got, c.want)
		}
	}
}

func TestBlockOpeners(t *testing.T) {
	for name, c := range map[string]struct{ open, not []string }{
		"a.py":   {[]string{"if x:  # why", "if x == '#': ", "f(  # it's"}, []string{"x = 1  # why:", "# if x:", "x = a // b"}},
		"a.go":   {[]string{"if x { // why", "if x { /* why */", "f(/* a */ b, func() {", `if x == "//" {`}, []string{"x() // {", "then"}},
		"a.rs":   {[]string{"fn f<'a>() { // why"}, nil},
		"a.lua":  {[]string{"if x then", "for i = 1, 2 do -- why", "local function a.b(c)", "f(function()"}, []string{"f(x)", "-- then", "undo"}},
		"a.sh":   {[]string{"if [ $# = 1 ]; then # why", "  do", "case $x in"}, []string{"echo what to do", "done"}},
		"a.rb":   {[]string{"def a(b)", "x.each do |y| # why", "x = if y", "class A < B"}, []string{"a if b", "def a; end", "def a() = 1", "class_name"}},
		"a.ex":   {[]string{"def a do"}, []string{"def a, do: 1"}},
		"a.yaml": {[]string{"a: # why", "run: |"}, []string{"a: b"}},
		"a.md":   {nil, []string{"a {"}},
	} {
		l := Detect(name, "")
		for i, line := range append(c.open, c.not...) {
			if got := l.BlockOpener(line) > 0; got != (i < len(c.open)) {
				t.Errorf("%s: %q opens a block: %v", name, line, got)
			}
		}
	}
}

func TestAHereDocumentEndsAtItsWord(t *testing.T) {
	t.Parallel()
	for name, forms := range map[string][]string{
		"a.sh": {
			"cat <<EOF\n%\nEOF", "cat <<\"EOF\"\n%\nEOF", "cat <<'EOF'\n%\nEOF", "cat <<\\EOF\n%\nEOF", "cat <<- \"EOF\"\n\t%\n\tEOF",
			"cat << 'THE END' | sort\n%\nTHE END", "cat <<EOF\nnot EOF yet\n%\nEOF", "cat <<A <<B\nx\nA\n%\nB", "cat <<END-X\n%\nEND-X",
			"x=$(cat <<\"EOF\"\n%\nEOF\n)", "cat <<!\n%\n!", "cat <<<x\n((a << b))\necho \"%\"",
		},
		"a.rb":  {"x = <<~EOS\n  %\n  EOS", "f(<<-'A', 1)\n%\n  A", "x = <<A\n%\nA"},
		"a.pl":  {"print <<~\"A\";\n  %\n  A", "f(<<A, 1);\n%\nA"},
		"a.php": {"f(<<<'A'\n  %\n  A);", "$x = <<<A\n%\nA;"},
	} {
		for _, form := range forms {
			text := strings.Replace(form, "%", "it's body", 1) + "\n# after\n"
			l := Detect(name, "")
			if body, after := classAt(t, l, text, "body"), classAt(t, l, text, "after"); body != String || after != Comment {
				t.Errorf("%s with %q: the body has class %d, and the comment after it %d", name, text, body, after)
			}
		}
	}
}
