package syntax

import (
	"strings"
	"sync"
)

// Marks is what turns a line into a comment. Close is mostly empty. The zero Marks
// means that the language has no comments, or that they are not known.
type Marks struct{ Open, Close string }

// comments lists Chroma's lexers, in lower case, by their marks.
var comments = []struct {
	Marks
	languages string
}{
	{Marks{"//", ""}, "go,c,c++,c#,d,dart,java,javascript,typescript,react,jsonnet,kotlin,objective-c,php,rust,scala,swift,zig,groovy," +
		"protocol buffer,scss,sass,solidity,glsl,hlsl,verilog,systemverilog,fsharp,odin,v,vala,cue,gleam,arduino,thrift,typst,haxe," +
		"actionscript,actionscript 3,al,alloy,antlr,arangodb aql,ballerina,beef,bicep,c3,cedar,ceylon,chaiscript,chapel,core,dax,dbml," +
		"devicetree,dylan,hare,holyc,igor,io,kdl,lox,metal,microcad,mlir,modelica,monkeyc,moonbit,objectpascal,onesenterprise,1c enterprise," +
		"openscad,pkl,pony,povray,powerquery,promela,qml,quint,reasonml,scilab,sourcepawn,spade,stylus,tablegen,templ,tradingview," +
		"ucode,v shell,webgpu shading language,whiley,yang,zed,rpgle"},
	{Marks{"#", ""}, "ampl,apacheconf,awk,bash,caddyfile,caddyfile directives,cap'n proto,cfengine3,cmake,coffeescript,crystal,cython," +
		"desktop file,docker,elixir,fish,gas,gdscript,gdscript3,gettext,gherkin,git config,gnuplot,graphql,hlb,hurl,hyprlang,iscdhcpd," +
		"janet,jq,julia,jungle,kakoune,lighttpd configuration file,makefile,mcfunction,meson,mojo,nginx configuration file,nim,nix,nu," +
		"octave,org mode,pacmanconf,perl,pkgconfig,plan 9 rc,powershell,promql,properties,protocol buffer text format,prql,puppet,python," +
		"python 2,r,ragel,raku,rego,ring,rpmspec,ruby,sed,sieve,smali,sparql,squidconf,ssh config,systemd,tcl,tcsh,termcap,terminfo," +
		"terraform,toml,turtle,typoscript,verse,vhs,xorg,yaml,yaml+jinja,influxdb line protocol"},
	{Marks{"--", ""}, "lua,luau,haskell,elm,ada,sql,mysql,postgresql sql dialect,pl/pgsql,transact-sql,vhdl,idris,agda,applescript," +
		"atl,cassandra cql,lean4,materialize sql dialect,moonscript,pig"},
	{Marks{";", ""}, "common lisp,emacslisp,scheme,clojure,racket,fennel,ini,nasm,llvm,abnf,arturo,autohotkey,autoit,blitzbasic,dns," +
		"g-code,hy,morrowindscript,nsis,reg,rgbds assembly,scdoc,tasm,z80 assembly"},
	{Marks{";;", ""}, "webassembly text format"},
	{Marks{"%", ""}, "tex,erlang,matlab,prolog,postscript,lilypond,minizinc,turing"},
	{Marks{"!", ""}, "fortran,factor"},
	{Marks{`"`, ""}, "viml,abap"},
	{Marks{"'", ""}, "vb.net,qbasic"},
	{Marks{"REM", ""}, "batchfile"},
	{Marks{"NB.", ""}, "j"},
	{Marks{"⍝", ""}, "apl"},
	{Marks{`\`, ""}, "forth"},
	{Marks{`\*`, ""}, "tla+"},
	{Marks{`.\"`, ""}, "groff"},
	{Marks{"..", ""}, "restructuredtext"},
	{Marks{"##", ""}, "mako,cheetah"},
	{Marks{"/*", "*/"}, "css,armasm,jsonata,openedge abl,rexx,sas"},
	{Marks{"(*", "*)"}, "ocaml,standard ml,coq,ebnf,isabelle,mathematica,modula-2"},
	{Marks{"(", ")"}, "tal"},
	{Marks{`"`, `"`}, "smalltalk"},
	{Marks{"{#", "#}"}, "django/jinja,twig"},
	{Marks{"{*", "*}"}, "smarty"},
	{Marks{"{{!", "}}"}, "handlebars"},
	{Marks{"{{--", "--}}"}, "blade"},
	{Marks{"{{/*", "*/}}"}, "go template,go text template"},
	{Marks{"<%#", "%>"}, "erb"},
	{Marks{"<!--", "-->"}, "html,xml,markdown,vue,svelte,astro,phtml,go html template,dtd"},
}

var marksByLexer = sync.OnceValue(func() map[string]Marks {
	byLexer := map[string]Marks{}
	for _, c := range comments {
		for name := range strings.SplitSeq(c.languages, ",") {
			byLexer[name] = c.Marks
		}
	}
	return byLexer
})

// commentsOfFiles holds the files that have no lexer, or one that other formats share.
var commentsOfFiles = []struct {
	Marks
	patterns string
}{
	{Marks{"#", ""}, ".gitignore,.gitattributes,.dockerignore,.ignore,.editorconfig,CODEOWNERS,COMMIT_EDITMSG,MERGE_MSG,TAG_EDITMSG," +
		"git-rebase-todo,requirements*.txt,crontab,fstab,hosts,.tmux.conf,.inputrc"},
	{Marks{"//", ""}, "*.jsonc,*.json5,tsconfig*.json,jsconfig*.json,devcontainer.json,go.mod"},
	// Languages with different marks share these endings, so the lexer is only a guess.
	{Marks{}, "*.m,*.v,*.pp,*.mod,*.inc,*.bf,*.mc"},
}

func marksOfFile(name string) *Marks {
	for _, c := range commentsOfFiles {
		if matchesAny(c.patterns, name) {
			return &c.Marks
		}
	}
	return nil
}

// Comment returns the language's own marks. Lines reads those of the languages inside it.
func (l Language) Comment() Marks {
	switch {
	case l.marks != nil:
		return *l.marks
	case l.Plain():
		return Marks{}
	}
	return marksByLexer()[strings.ToLower(l.lexer.Config().Name)]
}

// CommentStarts returns what may start a comment after the code of a line.
func (l Language) CommentStarts() []string {
	switch open := l.Comment().Open; {
	case l.among("php,phtml,terraform"):
		return []string{"//", "/*", "#"}
	case open == "//" || l.among("html,vue,svelte,astro,json"):
		return []string{"//", "/*"}
	case open == "":
		return nil
	default:
		return []string{open}
	}
}
