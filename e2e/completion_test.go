//go:build unix

package e2e

import "testing"

func TestCompletingRenamingAndSavingWithGopls(t *testing.T) {
	t.Parallel()
	const ctrlSpace, up, shiftF6 = "\x00", "\x1b[A", "\x1b[17;2~"
	u := newUser(t).needs("gopls")
	u.write("p/go.mod", "module example\n")
	u.write("p/a.go", "package a\n\nvar _ = missing\n\nvar  loud = ")
	term := u.terminal("tted", "p/a.go", "--lsp").shows("missing").shows("●")
	// Moving in the popup lets the next key accept with no pause.
	term.press(fileEnd + "strings.ToUpperSp").shows("ToUpperSpecial").press(ctrlSpace + up + "\t").shows(`import "strings"`)
	term.press("\x1b[H" + "\x1b[C\x1b[C\x1b[C\x1b[C\x1b[C" + shiftF6).shows("Rename to").press("shout\r").shows("renamed loud to shout")
	term.press(ctrlS + ctrlQ).exits(0)
	u.awaitFile("p/a.go", "package a\n\nimport \"strings\"\n\nvar _ = missing\n\nvar shout = strings.ToUpperSpecial\n")
}

func TestAFormatterThatHangsOrIsTurnedOffLeavesTheSaveAlone(t *testing.T) {
	t.Parallel()
	for config, want := range map[string]string{
		"[languages.text]\nextensions = ['.txt']\nformatter = ['tr', 'a-z', 'A-Z']":                         "XY",
		"[languages.text]\nextensions = ['.txt']\nformatter = ['sleep', '30']":                              "xy",
		"format_on_save = false\n[languages.text]\nextensions = ['.txt']\nformatter = ['tr', 'a-z', 'A-Z']": "xy",
	} {
		u := newUser(t)
		u.write(".config/tted/config.toml", config+"\n")
		u.write("p/a.txt", "y")
		u.terminal("tted", "p/a.txt", "--lsp").shows("a.txt").press("x").shows("xy").press(ctrlS + ctrlQ).exits(0)
		u.awaitFile("p/a.txt", want)
	}
}
