package crosscheck

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// disagreement is a case on which the two editors differ.
type disagreement struct {
	testCase
	neovim, ours answer
}

// disagreements runs our editor on cases that Neovim has answered.
func disagreements(cases []testCase, answers []answer) (found []disagreement) {
	for i, c := range cases {
		if ours := askOurs(c); ours.difference(answers[i]) != "" {
			found = append(found, disagreement{c, answers[i], ours})
		}
	}
	return found
}

func (d disagreement) String() string {
	text := fmt.Sprintf("  %s on %s", strings.TrimSuffix(d.keys(), "<Esc>"), marked(d.Lines, d.Caret))
	if d.Spaces {
		text += " spaces"
	}
	if d.NoFinalBreak {
		text += " noeol"
	}
	describe := func(a, other answer) string {
		words := marked(a.Lines, a.Caret)
		for name := range strings.SplitSeq(comparedRegisters, "") {
			if a.Registers[name] != other.Registers[name] {
				words += fmt.Sprintf(" @%s=%q", name, a.Registers[name])
			}
		}
		return words
	}
	return fmt.Sprintf("%s\n    nvim %s\n    ours %s\n", text, describe(d.neovim, d.ours), describe(d.ours, d.neovim))
}

// report groups disagreements by their last command, and shows the shortest of each group.
func report(found []disagreement, examples int) string {
	groups := map[string][]disagreement{}
	for _, d := range found {
		kind := d.Commands[len(d.Commands)-1].Kind
		groups[kind] = append(groups[kind], d)
	}
	kinds := slices.Sorted(maps.Keys(groups))
	slices.SortStableFunc(kinds, func(a, b string) int { return cmp.Compare(len(groups[b]), len(groups[a])) })
	var text strings.Builder
	for _, kind := range kinds {
		group := groups[kind]
		slices.SortStableFunc(group, func(a, b disagreement) int { return cmp.Compare(len(a.String()), len(b.String())) })
		fmt.Fprintf(&text, "== %s: %d\n", kind, len(group))
		for _, d := range group[:min(examples, len(group))] {
			text.WriteString(d.String())
		}
	}
	return text.String()
}

// shrink replaces each disagreement with a smaller one. One Neovim answers all the candidates of a round.
func shrink(t *testing.T, found []disagreement) {
	const rounds = 8
	smallest := make([]bool, len(found))
	for range rounds {
		var candidates []testCase
		var owners []int
		for i, d := range found {
			if !smallest[i] {
				smaller := d.smaller()
				candidates = append(candidates, smaller...)
				owners = append(owners, slices.Repeat([]int{i}, len(smaller))...)
			}
			smallest[i] = true
		}
		if len(candidates) == 0 {
			return
		}
		for j, want := range askNeovim(t, candidates) {
			if !smallest[owners[j]] {
				continue
			}
			if ours := askOurs(candidates[j]); ours.difference(want) != "" {
				found[owners[j]], smallest[owners[j]] = disagreement{candidates[j], want, ours}, false
			}
		}
	}
}

// smaller returns cases with fewer commands or less text, the boldest cuts first.
func (c testCase) smaller() (cases []testCase) {
	withCommands := func(commands []command) {
		smaller := c
		smaller.Commands = commands
		cases = append(cases, smaller)
	}
	for i := 1; i < len(c.Commands); i++ {
		withCommands(c.Commands[i : i+1])
		withCommands(c.Commands[:i])
	}
	for i := range len(c.Commands) - 1 {
		withCommands(slices.Concat(c.Commands[:i], c.Commands[i+1:]))
	}

	withText := func(lines []string, at caret) {
		if smaller := c; !slices.Equal(lines, c.Lines) {
			smaller.Lines, smaller.Caret = lines, at
			cases = append(cases, smaller)
		}
	}
	line, column := c.Caret.Line, c.Caret.Column
	withText(c.Lines[line:line+1], caret{0, column})
	withText(c.Lines[line:], caret{0, column})
	withText(c.Lines[:line+1], c.Caret)
	withText(c.Lines[:min(line+2, len(c.Lines))], c.Caret)
	if line > 1 {
		withText(c.Lines[line-1:], caret{1, column})
	}
	halved := slices.Clone(c.Lines)
	for i, text := range halved {
		if starts := characterStarts(text); i != line {
			halved[i] = text[:starts[len(starts)/2]]
		}
	}
	withText(halved, c.Caret)
	withLine := func(text string) []string { return slices.Concat(c.Lines[:line], []string{text}, c.Lines[line+1:]) }
	withText(withLine(c.Lines[line][column:]), caret{line, 0})
	if rest := characterStarts(c.Lines[line][column:]); len(rest) > 1 {
		withText(withLine(c.Lines[line][:column+rest[len(rest)/2]]), c.Caret)
	}
	return cases
}
