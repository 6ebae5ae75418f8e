// Package syntax owns what the editor knows of programming languages: colours
// from Chroma, comment marks and indentation.
package syntax

import (
	"path"
	"slices"
	"strings"

	"github.com/alecthomas/chroma/v3"
	"github.com/alecthomas/chroma/v3/lexers"
)

// Language is a kind of file. The zero value is plain text.
type Language struct {
	lexer chroma.Lexer
	// marks, if it is not nil, is the comment marks that the file's name implies, whatever the lexer.
	marks *Marks
}

// borrowedLexers names a lexer for files that Chroma lacks one for, or takes for another language.
var borrowedLexers = []struct{ patterns, lexer string }{
	{"go.mod,go.work", "go"},
	{"go.sum,go.work.sum", "plaintext"},
	{"*.less", "scss"},
	{"*.fs", "fsharp"},
}

func matchesAny(patterns, name string) bool {
	return slices.ContainsFunc(strings.Split(patterns, ","), func(pattern string) bool {
		matched, _ := path.Match(pattern, path.Base(name))
		return matched
	})
}

// Detect picks a language by a file's name, or else by its first line. It takes
// some milliseconds.
func Detect(name, firstLine string) Language {
	lexer := lexers.Match(name)
	for _, b := range borrowedLexers {
		if matchesAny(b.patterns, name) {
			lexer = lexers.Get(b.lexer)
		}
	}
	if command, ok := strings.CutPrefix(firstLine, "#!"); ok && lexer == nil {
		for word := range strings.FieldsSeq(command) {
			if program := path.Base(word); program != "env" && word[0] != '-' && !strings.Contains(word, "=") {
				lexer = lexers.Get(strings.NewReplacer("nodejs", "js", "node", "js", "dash", "sh").Replace(strings.TrimRight(program, "0123456789.")))
				break
			}
		}
	}
	for start, name := range map[string]string{"<?xml": "xml", "<?php": "php", "<!doctype html": "html", "<html": "html", "diff --git": "diff"} {
		if lexer == nil && strings.HasPrefix(strings.ToLower(firstLine), start) {
			lexer = lexers.Get(name)
		}
	}
	if lexer == nil || lexer.Config().Name == "plaintext" {
		return Language{marks: marksOfFile(name)}
	}
	return Language{withHereDocuments(lexer), marksOfFile(name)}
}

// Plain reports whether there is nothing to colour.
func (l Language) Plain() bool { return l.lexer == nil }

func (l Language) among(names string) bool {
	return !l.Plain() && slices.Contains(strings.Split(names, ","), strings.ToLower(l.lexer.Config().Name))
}

// Openers returns the characters that indent the next line when they end one.
func (l Language) Openers() string {
	switch {
	case l.Plain() || l.among("markdown"):
		return ""
	case l.among("python,python 2,yaml,nim,gdscript"):
		return "([{:"
	}
	return "([{"
}

// Quotes returns the characters that come in pairs around a string. Prose has none.
func (l Language) Quotes() string {
	switch {
	case l.Prose():
		return ""
	case l.among("rust,ocaml,standard ml,fsharp,haskell,elm,verilog,systemverilog,vhdl,ada,matlab,octave,julia"),
		l.among("common lisp,emacslisp,scheme,clojure,racket,fennel"):
		return `"` // In these languages ' is a lifetime, a prime or an operator.
	case l.among("viml"):
		return "'"
	}
	return "\"'`"
}

// LongQuotes returns those of Quotes whose strings can go on over several lines.
func (l Language) LongQuotes() string {
	switch {
	case l.among("bash,fish,ruby,crystal,perl,raku,php,phtml,powershell,r,yaml,html,xml,sql,mysql"), l.Quotes() == `"`:
		return l.Quotes()
	case l.among("go,javascript,typescript,react,vue,svelte,astro,d"):
		return "`"
	}
	return ""
}

// Prose reports whether the text is for people rather than for a program.
func (l Language) Prose() bool {
	return l.Plain() || l.among("markdown,restructuredtext,org mode,tex,diff,groff,csv,gettext")
}

// IndentUnit returns one level of indentation: as a sample of the file has it,
// or else as is usual for the language.
func (l Language) IndentUnit(sample string) string {
	var tabs, spaced, last int
	var steps [9]int
	for line := range strings.Lines(sample) {
		text := strings.TrimLeft(line, " ")
		depth := len(line) - len(text)
		switch {
		case strings.TrimSpace(text) == "" || text[0] == '*': // The line is blank, or inside a block comment.
			continue
		case line[0] == '\t':
			tabs++
		case depth > 1:
			spaced++
			if depth > last+1 && depth-last < len(steps) {
				steps[depth-last]++
			}
		}
		last = depth
	}
	switch most := slices.Max(steps[:]); {
	case l.among("makefile") || tabs > 0 && tabs >= spaced:
		return "\t"
	case most > 0:
		return strings.Repeat(" ", slices.Index(steps[:], most))
	case l.among("yaml"):
		return "  "
	case l.among("python,python 2,rust,nim"):
		return "    "
	}
	return "\t"
}
