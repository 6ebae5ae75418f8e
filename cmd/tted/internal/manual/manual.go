// Package manual owns what is written from the real flags: --help, the man page
// and shell completions.
package manual

import (
	"embed"
	"strings"
	"text/template"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/pflag"
)

// Kinds lists what Generate makes.
var Kinds = []string{"man", "bash", "zsh", "fish"}

//go:embed *.tmpl
var templates embed.FS

type flag struct{ Name, Value, Help string }

// Help returns the text of --help.
func Help(flags *pflag.FlagSet) string { return Generate("help", flags) }

// Generate returns one of Kinds.
func Generate(kind string, flags *pflag.FlagSet) string {
	data := struct {
		Flags []flag
		Kinds string
	}{Kinds: strings.Join(Kinds, " ")}
	flags.VisitAll(func(f *pflag.Flag) {
		value, help := pflag.UnquoteUsage(f)
		if value != "" && f.DefValue != "" {
			help += " (default " + f.DefValue + ")"
		}
		data.Flags = append(data.Flags, flag{f.Name, value, help})
	})
	page := template.Must(template.New(kind+".tmpl").Funcs(template.FuncMap{
		"roff": strings.NewReplacer("-", `\-`).Replace,
		"zsh":  strings.NewReplacer("'", `'\''`, ":", `\:`).Replace,
		"fish": strings.NewReplacer("'", `\'`).Replace,
		"wrap": func(text string) string {
			return strings.ReplaceAll(ansi.Wordwrap(text, 52, ""), "\n", "\n"+strings.Repeat(" ", 26))
		},
	}).ParseFS(templates, kind+".tmpl"))
	var out strings.Builder
	if err := page.Execute(&out, data); err != nil {
		panic(err) // the templates are constants
	}
	return out.String()
}
