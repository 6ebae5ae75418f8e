package ex

import (
	"slices"
	"testing"
)

func TestLastWord(t *testing.T) {
	for line, want := range map[string]Word{
		"save-a": {CommandWord, "save-a", ""}, `edit! my\ n`: {PathWord, "my n", "edit! "}, "b ": {BufferWord, "", "b "},
		"s/a/b": {}, "d x": {OtherWord, "x", "d "},
	} {
		if got := LastWord(line); got != want {
			t.Errorf(":%s: got %+v", line, got)
		}
	}
}

func TestACompletedPathIsReadLiterally(t *testing.T) {
	for _, path := range []string{"#", "+a b ", `!$x\|"%`} {
		line := LastWord("e x").Replace(path)
		if got, err := Parse(line, envOf(t, fourLines)); got != (Edit{path}) {
			t.Errorf(":%s: got %#v, %v", line, got, err)
		}
	}
}

func TestCompletePath(t *testing.T) {
	paths := []string{"a.go", "a/b/c", "a/b/d", "a/e", "f"}
	for typed, want := range map[string][]string{
		"": {"a.go", "a/", "f"}, "a": {"a.go", "a/"}, "./a/": {"./a/b/", "./a/e"}, "g": nil,
	} {
		if got := CompletePath(typed, paths); !slices.Equal(got, want) {
			t.Errorf("%q: got %q", typed, got)
		}
	}
}
