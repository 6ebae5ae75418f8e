// Package crosscheck compares the vim package with real Neovim. It has only tests.
//
// A generator makes texts, carets and commands from a seed. Both editors are given the same keys,
// and must end with the same text, caret and registers. See docs/testing.md.
package crosscheck
