package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// sample is a module of two packages: an internal one, and after the dashes a public one.
const sample = `package core
type Session interface { Poll() Changes }
type Changes struct { Count int; Detail detail }
type detail struct { Line int }
type Workspace interface { Events() events }
type events struct { Opened int }
type Logger interface { Log(string) }
type View struct{}
func (*View) Rows() int
type Door func() Conn
type Conn interface { Send() }
type Role uint8
const Owner Role = 3
---
package editor
import "m/internal/core"
type Session = core.Session
type Changes = core.Changes
type Options struct { Wrap bool }
type Link struct{ private int }
type List[T any] struct{ Items []T }
const Owner = core.Owner
func Run(s Session, w core.Workspace, l core.Logger, o ...Options) error
func Attach(core.Door)
func (*Link) Door() core.Door
func (*Link) View() *core.View
func (Link) Ready() <-chan List[string]
`

// onePackage imports the same package whatever the path.
type onePackage struct{ pkg *types.Package }

func (o onePackage) Import(string) (*types.Package, error) { return o.pkg, nil }

func check(source string) *api {
	var packages []*types.Package
	var config types.Config
	files := token.NewFileSet()
	for i, text := range strings.Split(source, "---") {
		file := testkit.Must(parser.ParseFile(files, "", text, 0))
		path := []string{"m/internal/", "m/"}[i] + file.Name.Name
		packages = append(packages, testkit.Must(config.Check(path, files, []*ast.File{file}, nil)))
		config.Importer = onePackage{packages[0]}
	}
	return newAPI("m", packages)
}

func TestCompare(t *testing.T) {
	for name, test := range map[string]struct {
		replace []string
		want    string // part of a break; empty if there must be none
	}{
		"an internal package is renamed":     {[]string{"core", "model"}, ""},
		"a type behind an alias is renamed":  {[]string{"core.Session", "core.Site", "type Session interface", "type Site interface"}, ""},
		"a hidden type is renamed":           {[]string{"detail", "place", "Workspace", "Project"}, ""},
		"a type moves behind an alias":       {[]string{"type Options struct { Wrap bool }", "type Options = core.Opts", "type Role", "type Opts struct { Wrap bool }\ntype Role"}, ""},
		"a method moves to an embedded type": {[]string{"private int }", "part }\ntype part struct{}", "(*Link) View", "(*part) View"}, ""},
		"a field is added":                   {[]string{"Wrap bool", "Wrap, Mouse bool"}, ""},
		"an unimplementable interface":       {[]string{"Events() events", "Next(int) events; Close()", "Opened int", ""}, ""},
		"behind an opaque type":              {[]string{"Send()", "Write(int)"}, ""},

		"a function is removed":           {[]string{"func Attach(core.Door)", ""}, "Attach: removed"},
		"a package is renamed":            {[]string{"package editor", "package edit"}, "m/editor.Run: removed"},
		"a parameter changes":             {[]string{"...Options", "[]Options"}, "Run: changed"},
		"a result changes":                {[]string{") error", ") Session"}, "Run: changed"},
		"an aliased interface grows":      {[]string{"Poll() Changes", "Poll() Changes; Close()"}, "Session.Close: added"},
		"an aliased interface is sealed":  {[]string{"Poll() Changes", "Poll() Changes; seal()"}, "Session.seal: added"},
		"an aliased interface shrinks":    {[]string{"Poll() Changes", ""}, "Session.Poll: removed"},
		"a hidden, implementable one":     {[]string{"Log(string)", "Log(string); Flush()"}, "Flush: added"},
		"a field behind an alias":         {[]string{"Count int", "Count int64"}, "Changes.Count: changed"},
		"a field of a hidden type":        {[]string{"Line int", "Row int"}, "Changes.Detail.Line: removed"},
		"a method of a hidden result":     {[]string{"Rows()", "Lines()"}, "Link.View().Rows: removed"},
		"a constant's value":              {[]string{"= 3", "= 4"}, "Owner: value changed"},
		"a constant's underlying type":    {[]string{"uint8", "int8"}, "Owner: changed"},
		"a value method needs a pointer":  {[]string{"(Link) Ready", "(*Link) Ready"}, "Link.Ready: removed"},
		"a channel's direction":           {[]string{"<-chan", "chan<-"}, "Link.Ready: changed"},
		"a type argument":                 {[]string{"List[string]", "List[int]"}, "Link.Ready: changed"},
		"a constraint":                    {[]string{"T any", "T comparable"}, "List: its type parameters"},
		"a struct cannot be compared":     {[]string{"private int", "private []int"}, "Link: no longer comparable"},
		"a field is embedded":             {[]string{"Wrap bool }", "inner }\ntype inner struct { Wrap bool }"}, "Options.Wrap: moved"},
		"an opaque type no longer passes": {[]string{"Attach(core.Door)", "Attach(core.Conn)"}, "changed"},
	} {
		t.Run(name, func(t *testing.T) {
			changed := strings.NewReplacer(test.replace...).Replace(sample)
			if changed == sample {
				t.Fatal("the replacement changed nothing")
			}
			got := strings.Join(compare(check(sample), check(changed), []string{"m/editor.Link.Door"}), "\n")
			if !strings.Contains(got, test.want) || test.want == "" && got != "" {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}
