package syntax

import (
	"testing"
)

func TestDetect(t *testing.T) {
	for _, c := range []struct{ name, firstLine, want string }{
		{"a.go", "", "Go"},
		{"Makefile", "", "Makefile"},
		{"a.go", "#!/bin/sh", "Go"},
		{"run", "#!/bin/dash -e", "Bash"},
		{"run", "#!/usr/bin/env -S A=1 python3.12 -u", "Python"},
		{"run", "#! /usr/bin/nodejs", "JavaScript"},
		{"page", "<!DOCTYPE HTML>", "HTML"},
		{"change", "diff --git a/x b/x", "Diff"},
		{"a.txt", "", ""},
		{"run", "#!", ""},
		{"", "", ""},
	} {
		got := ""
		if l := Detect(c.name, c.firstLine); !l.Plain() {
			got = l.lexer.Config().Name
		}
		if got != c.want {
			t.Errorf("%q starting %q: got %q, want %q", c.name, c.firstLine, got, c.want)
		}
	}
}

func TestIndentUnit(t *testing.T) {
	for _, c := range []struct{ name, sample, want string }{
		{"a.txt", "", "\t"},
		{"a.py", "", "    "},
		{"a.yaml", "", "  "},
		{"a.py", "a\n\tb\n", "\t"},
		{"a.c", "a\n  b\n    c\n  d\n\te\n", "  "},
		{"a.c", "a\n    b\n\n        c\n          d\n", "    "},
		{"a.c", "/*\n   * a\n   */\n", "\t"},
		{"Makefile", "a\n  b\n", "\t"},
	} {
		if got := Detect(c.name, "").IndentUnit(c.sample); got != c.want {
			t.Errorf("%s with %q: got %q, want %q", c.name, c.sample, got, c.want)
		}
	}
}
