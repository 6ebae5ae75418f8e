package vim

import (
	"context"
	"slices"
	"strings"

	"tted/editor/internal/text/vim/locate"
	"tted/editor/internal/text/vim/pattern"
)

func isMotion(name string) bool {
	return locate.Motions[name] != nil || slices.Contains(ownMotions, name) || slices.Contains(motionsWithChar, name)
}

func (x *executor) request(c command) locate.Request {
	r := locate.Request{Doc: x.text(), Metrics: x.metrics(), At: x.at, Count: c.count, Goal: x.goal}
	switch {
	case x.mode.IsVisual():
		r.Mode, r.Anchor, r.Lines = locate.Visual, x.anchor(), x.mode == VisualLine
	case c.name == "c":
		r.Mode = locate.Change
	case c.name != "":
		r.Mode = locate.Operator
	}
	return r
}

// move runs a motion, or in a visual mode an object, that has no operator.
func (x *executor) move(c command) {
	if isObject(c.motion) {
		x.selectObject(c)
		return
	}
	target := x.target(c)
	if target.Jump && !target.Failed {
		x.noteJump()
		x.ed.Do(Jumped{x.at})
	}
	x.at, x.goal = target.At, target.Goal
	if target.Failed {
		x.fail()
	}
}

// nowhere is the target of a motion that fails without moving.
func (x *executor) nowhere() locate.Target {
	return locate.Target{At: x.at, Goal: x.goal, Failed: true}
}

// target returns where a command's motion leads.
func (x *executor) target(c command) locate.Target {
	r := x.request(c)
	switch c.motion {
	case wholeLines:
		return x.linesTarget(c, r)
	case "f", "F", "t", "T":
		if !c.char.printable() && c.char != Tab {
			return x.nowhere()
		}
		x.find = locate.Find{Char: string(rune(c.char)), Backward: c.motion < "a", Till: c.motion == "t" || c.motion == "T"}
		return x.find.Move(r)
	case ";", ",":
		if x.find.Char == "" {
			return x.nowhere()
		}
		find := x.find
		find.Repeat = true
		find.Backward = find.Backward != (c.motion == ",")
		return find.Move(r)
	case "H", "M", "L":
		return x.windowTarget(c, r)
	case "'", "`", "g'", "g`":
		return x.markTarget(c)
	case "/", "?", "n", "N", "*", "#", "g*", "g#":
		return x.searchTarget(c)
	}
	motion := locate.Motions[c.motion]
	if motion == nil {
		x.lack(c.String())
		return x.nowhere()
	}
	return motion(r)
}

// linesTarget is the motion of a doubled operator.
func (x *executor) linesTarget(c command, r locate.Request) locate.Target {
	if c.count > 1 && x.line() == x.lastLine() {
		return x.nowhere()
	}
	line := min(x.line()+c.times()-1, x.lastLine())
	if c.name == "y" || c.name == "d" || c.name == "<" || c.name == ">" {
		return locate.ToLine(r, line)
	}
	return locate.Target{At: x.firstNonBlank(line), Kind: locate.Linewise}
}

func (x *executor) windowTarget(c command, r locate.Request) locate.Target {
	top, bottom := x.ed.Window()
	bottom = min(bottom, x.lastLine())
	line := (top + bottom) / 2
	switch c.motion {
	case "H":
		line = min(top+c.times()-1, bottom)
	case "L":
		line = max(bottom-c.times()+1, top)
	}
	target := locate.ToLine(r, line)
	target.Jump = true
	return target
}

func (x *executor) markTarget(c command) locate.Target {
	at, ok := x.marks().Offset(x.text(), rune(c.char))
	if !ok {
		x.refuse("The mark %v is not set", c.char)
		return x.nowhere()
	}
	target := locate.Target{At: locate.Clamp(x.text(), at, x.restingMode()), Jump: c.motion[0] != 'g'}
	if c.motion == "'" || c.motion == "g'" {
		target.At, target.Kind = x.firstNonBlank(x.lineOf(target.At)), locate.Linewise
	}
	return target
}

// restingMode says whether the caret may now rest on a line's end.
func (x *executor) restingMode() locate.Mode {
	if x.mode.IsVisual() {
		return locate.Visual
	}
	return locate.Normal
}

func (x *executor) searchTarget(c command) locate.Target {
	var found pattern.Found
	var err error
	ctx := context.Background()
	if x.SearchContext != nil {
		ctx = x.SearchContext()
	}
	switch c.motion {
	case "/", "?":
		found, err = x.patterns.Search(ctx, x.text(), x.at, c.line, c.motion == "?", c.count)
	case "n", "N":
		found, err = x.patterns.Next(ctx, x.text(), x.at, c.motion == "N", c.count)
	default:
		found, err = x.patterns.Word(ctx, x.text(), x.at, c.motion == "#" || c.motion == "g#", c.motion[0] != 'g', c.count)
	}
	if err != nil {
		x.refuse("%v", err)
		return x.nowhere()
	}
	x.ed.Do(Searched{x.patterns.Pattern})
	target := locate.Target{At: locate.Clamp(x.text(), found.At, x.restingMode()), Jump: true}
	switch {
	case found.Linewise:
		target.Kind = locate.Linewise
	case found.Inclusive:
		target.Kind = locate.Inclusive
	}
	return target
}

func isBracketObject(name Key) bool { return strings.ContainsRune("()b{}B[]<>", rune(name)) }

// object returns the text object that a command names.
func (x *executor) object(c command) locate.Range {
	object := locate.Objects[string(rune(c.char))]
	if object == nil {
		x.lack(c.String())
		return locate.Range{Start: x.anchor(), End: x.at, Failed: true}
	}
	if isBracketObject(c.char) && (!x.mode.IsVisual() || x.anchor() == x.at) {
		x.noteJump()
	}
	return object(x.request(c), c.motion == "a")
}
