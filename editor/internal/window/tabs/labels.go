package tabs

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"tted/editor/internal/ui"
	"tted/internal/text/spelling"
)

// distinctLabels returns a short label for each path. No two look the same, and none is
// much wider than width.
func distinctLabels(p ui.Painter, paths []string, width int) []string {
	namesakes := map[string][]string{}
	composed := make([]string, len(paths))
	for i, each := range paths {
		composed[i] = spelling.Composed(each)
		name := path.Base(composed[i])
		namesakes[name] = append(namesakes[name], composed[i])
	}
	whole, labels := make([]string, len(paths)), make([]string, len(paths))
	alike := map[string][]string{}
	for i, each := range composed {
		whole[i] = shortest(each, namesakes[path.Base(each)])
		labels[i] = p.Tail(whole[i], width)
		alike[labels[i]] = append(alike[labels[i]], whole[i])
	}
	uses := map[string]int{}
	for i, label := range labels {
		if group := alike[label]; len(group) > 1 && label != whole[i] {
			label = fromDifference(p, whole[i], group, width)
		}
		uses[label]++
		if n := uses[label]; n > 1 {
			label = fmt.Sprintf("%s (%d)", label, n)
		}
		labels[i] = label
	}
	return labels
}

// shortest returns a file's name, with as few of its folders as tell it from the others of that name.
func shortest(own string, namesakes []string) string {
	others := slices.DeleteFunc(slices.Clone(namesakes), func(other string) bool { return other == own })
	names := strings.Split(own, "/")
	last := len(names) - 1
	if len(others) == 0 {
		return names[last]
	}
	for i := last - 1; i >= 0; i-- {
		end := strings.Join(names[i:], "/")
		if slices.ContainsFunc(others, func(other string) bool { return strings.HasSuffix("/"+other, "/"+end) }) {
			continue
		}
		shared := slices.ContainsFunc(others, func(other string) bool { return strings.Contains("/"+other, "/"+names[i]+"/") })
		if shared || i == last-1 {
			return end
		}
		return names[i] + "/…/" + names[last]
	}
	return own
}

// fromDifference shortens a long label to the part where it starts to differ from the rest of its group.
func fromDifference(p ui.Painter, label string, group []string, width int) string {
	first, last, same := slices.Min(group), slices.Max(group), 0
	for same < min(len(first), len(last)) && first[same] == last[same] {
		same++
	}
	if same <= width/2 {
		return p.Fit(label, width)
	}
	start := same - width/2
	for !utf8.RuneStart(label[start]) && start > 0 {
		start--
	}
	return p.Fit("…"+label[start:], width)
}
