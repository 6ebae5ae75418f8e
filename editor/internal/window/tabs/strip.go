package tabs

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/ui"
	"tted/keymap"
)

const maxLabel = 28

// Strip is the row of tabs. It remembers how it was last drawn, for scrolling and for clicks.
type Strip struct {
	first int // This is the index of the first tab that shows.
	zones []Zone
}

// Zone is a part of the strip. A click on it shows Doc and then does Action. Either may be unset.
type Zone struct {
	Doc    *doc.Doc
	Action keymap.Action
	end    int
}

var buttons = []struct {
	label  string
	action keymap.Action
}{{" + ", keymap.OpenFile}, {" ▌▐ ", keymap.SplitRight}, {" ▀▄ ", keymap.SplitDown}}

// At returns the zone at a column.
func (s *Strip) At(x int) Zone {
	if i := slices.IndexFunc(s.zones, func(z Zone) bool { return x < z.end }); i >= 0 {
		return s.zones[i]
	}
	return Zone{}
}

// labels returns each tab's text: a short form of its path, and whether it is unsaved.
func labels(p ui.Painter, docs []*doc.Doc) []string {
	paths := make([]string, len(docs))
	for i, d := range docs {
		paths[i] = d.Name()
	}
	all := distinctLabels(p, paths, min(maxLabel, p.Width/2))
	for i, d := range docs {
		mark := " "
		if d.Status().Modified {
			mark = "*"
		}
		all[i] = " " + all[i] + mark
	}
	return all
}

// Draw returns the row, scrolled so that the current tab shows.
func (s *Strip) Draw(p ui.Painter, docs []*doc.Doc, current *doc.Doc) string {
	const closer = "× "
	var left, right []ui.Piece
	for _, b := range buttons {
		right = append(right, ui.Piece{Text: b.label, Pen: p.Theme.Muted})
	}
	if p.Width < 40 {
		right = nil
	}
	names, edge := labels(p, docs), p.Width-p.Measure(right...)
	s.scroll(p, names, slices.Index(docs, current), edge-len("<>")-len("x "))
	s.zones = s.zones[:0]
	x := 0
	add := func(text string, pen ui.Pen, z Zone) {
		piece := ui.Piece{Text: text, Pen: pen}
		x += p.Measure(piece)
		z.end = x
		left, s.zones = append(left, piece), append(s.zones, z)
	}
	if s.first > 0 {
		add("‹", ui.Pen{}, Zone{Doc: docs[s.first-1]})
	}
	for i, d := range docs[s.first:] {
		name := names[s.first+i]
		if d == current {
			add(name, p.Theme.Tab, Zone{Doc: d})
			add(closer, p.Theme.Tab, Zone{Doc: d, Action: keymap.CloseFile})
			continue
		}
		if x+p.Measure(ui.Piece{Text: name}) >= edge {
			add("›", ui.Pen{}, Zone{Doc: d})
			break
		}
		add(name, ui.Pen{}, Zone{Doc: d})
	}
	s.zones = append(s.zones, Zone{end: edge})
	for i, piece := range right {
		edge += p.Measure(piece)
		s.zones = append(s.zones, Zone{Action: buttons[i].action, end: edge})
	}
	return p.Spread(p.Theme.Bar, left, right)
}

// scroll moves the strip as little as it must for the current tab to show. It moves back when there is room.
func (s *Strip) scroll(p ui.Painter, names []string, current, room int) {
	lowest := func(last int) int {
		first, left := last+1, room
		for ; first > 0; first-- {
			left -= p.Measure(ui.Piece{Text: names[first-1]})
			if left < 0 {
				break
			}
		}
		return first
	}
	s.first = max(min(max(min(s.first, lowest(len(names)-1)), lowest(current)), current), 0)
}
