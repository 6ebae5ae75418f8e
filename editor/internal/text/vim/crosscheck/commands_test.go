package crosscheck

import (
	"fmt"
	"strings"
)

// commands returns one to a few commands. Those that need a screen, a language or other files are
// left out, and so is gc, which Debian's Neovim lacks.
func (g generator) commands() (commands []command) {
	for range 1 + g.IntN(3) {
		switch g.IntN(20) {
		case 0, 1:
			commands = append(commands, g.change(), g.motion(), command{".", g.count() + "."})
		case 2:
			commands = append(commands, g.yank(), g.motion(), g.put())
		case 3:
			name := g.field("a b")
			commands = append(commands, command{"m", "m" + name}, g.simple(), g.toMark(name))
		case 4:
			commands = append(commands, g.macro())
		case 5:
			commands = append(commands, g.change(), command{"u", g.count() + "u"})
			if g.oneIn(2) {
				commands = append(commands, command{"<C-r>", g.count() + "<C-r>"})
			}
		case 6:
			commands = append(commands, g.reselect())
		default:
			commands = append(commands, g.simple())
		}
	}
	return commands
}

func (g generator) simple() command {
	switch g.IntN(12) {
	case 0, 1, 2:
		return g.motion()
	case 3:
		return g.yank()
	case 4:
		return g.ex()
	}
	return g.change()
}

func (g generator) change() command {
	switch g.IntN(12) {
	case 0, 1, 2, 3:
		return g.operate(g.field("d d d c c > <lt> gu gU g~"))
	case 4, 5:
		return g.insert()
	case 6, 7:
		return g.shortcut()
	case 8:
		return g.put()
	}
	return g.visual()
}

func (g generator) count() string {
	if g.oneIn(4) {
		return g.field("1 2 2 2 3 3 4 5 12")
	}
	return ""
}

func (g generator) register() string {
	if g.oneIn(5) {
		return `"` + g.field("a a b A 0 1 - _ +")
	}
	return ""
}

func (g generator) character() string {
	return g.pick("a", "e", "o", "r", "x", "F", " ", ",", ".", "(", ")", `"`, "é", "本")
}

func (g generator) motion() command {
	kind := g.field("h j k l w b e W B E ge h j k l w b e 0 ^ $ $ gg G f F t T ; , % { } / ? n N * #")
	keys := g.count() + kind
	switch kind {
	case "0":
		keys = kind
	case "%":
		keys = g.pick("", "", "", "", "", "50", "100") + kind
	case "f", "F", "t", "T":
		keys += g.character()
	case "/", "?":
		keys += g.pattern() + "<CR>"
	}
	return command{kind, keys}
}

func (g generator) object() command {
	kind := g.field("i a") + g.field("w w w W W p p \" \" ' ` ( ) b { } B [ ] <lt> >")
	return command{kind, g.count() + kind}
}

func (g generator) toMark(name string) command {
	jump := g.field("' `")
	if g.oneIn(6) {
		name = jump
	}
	operator := g.pick("", "", "d", "y")
	return command{operator + jump, operator + jump + name}
}

func (g generator) operate(operator string) command {
	var target command
	switch g.IntN(8) {
	case 0:
		target = command{"line", strings.TrimPrefix(operator, "g")}
	case 1, 2, 3:
		target = g.object()
	default:
		target = g.motion()
	}
	keys := g.register() + g.count() + operator + target.Keys
	if operator == "c" {
		keys += g.harmlessTyping()
	}
	return command{operator + " " + target.Kind, keys}
}

func (g generator) yank() command {
	switch g.IntN(6) {
	case 0:
		return command{"Y", g.register() + g.count() + "Y"}
	case 1, 2:
		selection := g.selection()
		return command{selection.Kind + " y", selection.Keys + g.register() + "y"}
	}
	return g.operate("y")
}

func (g generator) put() command {
	kind := g.field("p P")
	return command{kind, g.register() + g.count() + kind}
}

// typing is the keys of an insert, with the Esc that ends it.
func (g generator) typing() (keys string) {
	for range g.IntN(4) {
		keys += g.pick("new", "X", "a b", " ", "é", "日本", "1", "f(x)", ";", "word", "<CR>", "<Tab>", "<BS>", "<C-w>")
	}
	return keys + "<Esc>"
}

// harmlessTyping is typing for after a command that may fail. Its keys are then taken for
// commands, so they must not spell one that is out of scope, such as ZZ.
func (g generator) harmlessTyping() string {
	return g.pick("web", "he", "E", "é", "日本", "b w", "", "e<CR>b", "wl<BS>") + "<Esc>"
}

func (g generator) insert() command {
	kind := g.field("i a I A o O R")
	return command{kind, g.count() + kind + g.typing()}
}

func (g generator) shortcut() command {
	kind := g.field("x X s S D C r J ~ <C-a> <C-x>")
	keys := g.register() + g.count() + kind
	switch kind {
	case "s", "S", "C":
		keys += g.harmlessTyping()
	case "r":
		keys += g.pick(g.character(), g.character(), g.character(), "<CR>")
	}
	return command{kind, keys}
}

// selection starts a visual mode, and leaves it on.
func (g generator) selection() command {
	mode := g.field("v v V <C-v>")
	keys := mode
	if mode == "<C-v>" && g.oneIn(2) {
		keys += g.count() + g.field("j k")
	}
	for range g.IntN(3) {
		switch g.IntN(10) {
		case 0:
			keys += "o"
		case 1, 2:
			keys += g.object().Keys
		default:
			keys += g.motion().Keys
		}
	}
	return command{mode, keys}
}

func (g generator) visual() command {
	selection := g.selection()
	kind := g.field("d d c c x s > <lt> u U ~ gu gU g~ J r p P D C S Y X <C-a> <C-x> :s <Esc>")
	if selection.Kind == "<C-v>" && g.oneIn(3) {
		kind = g.field("I A")
	}
	keys := kind
	switch kind {
	case "d", "x", "p", "P", "D", "Y", "X":
		keys = g.register() + kind
	case ">", "<lt>", "<C-a>", "<C-x>":
		keys = g.count() + kind
	case "c", "s", "C", "S", "I", "A":
		keys += g.harmlessTyping()
	case "r":
		keys += g.character()
	case ":s":
		keys = ":" + g.substitution()
	}
	return command{selection.Kind + " " + kind, selection.Keys + keys}
}

func (g generator) reselect() command {
	first := g.selection().Keys + g.field("<Esc> <Esc> y > ~")
	return command{"gv", first + g.simple().Keys + "gv" + g.field("d y ~ <Esc>") + "<Esc>"}
}

func (g generator) macro() command {
	keys := "qq" + g.change().Keys + g.motion().Keys + "q" + g.count() + "@q"
	return command{"q", keys + g.pick("", "", "@@")}
}

func (g generator) pattern() string {
	if g.oneIn(2) {
		return g.pick("a", "e", "o", "foo", "ba", "the", "Foo", " ", "é", "日本", "(", ", ", "missing")
	}
	return g.field(`^ $ ^$ . a. o* o\+ ^\s* \s\+$ \s \d\+ \w\+ \<lt>a e\> \<lt>foo\> [aeo] [^a-z] [A-Z]\w* foo\|bar \(a\|o\)\(.\) ba[rz]\=
		o\{2} a.\{-}e \cfoo \v(a|e)+ \v<lt>\w{3}> \V. \. a\zs. .\zeo \S\+ \u \t \n .*`)
}

func (g generator) substitution() string {
	replacement := g.pick("", "X", "new", "é", "[&]", "&&", `\0-`, `\1`, `\2\1`, `\u&`, `\U&\Ex`, `\r`, `\t`, `a\/b`, `\&`)
	return fmt.Sprintf("s/%s/%s%s<CR>", g.pattern(), replacement, g.pick("", "/", "/g", "/g", "/i", "/gi", "/ge", "/I", "/n"))
}

func (g generator) ex() command {
	if g.oneIn(4) {
		return command{":line", ":" + g.field("1 2 3 5 99 $ 0 +1 -1") + "<CR>"}
	}
	return command{":s", ":" + g.pick("", "", "%", "%", "%", "1,2", "2", ".,$", ".,+1", "1,.", "$") + g.substitution()}
}
