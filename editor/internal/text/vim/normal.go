package vim

import (
	"slices"
	"strings"

	"tted/keymap"
)

// maxPending bounds the keys of one command, which only a held digit reaches.
const maxPending = 64

// shorthands has the commands that are an operator and a motion.
var shorthands = map[string]command{
	"x": {name: "d", motion: "l"}, "X": {name: "d", motion: "h"}, "D": {name: "d", motion: "$"},
	"s": {name: "c", motion: "l"}, "S": {name: "c", motion: wholeLines}, "C": {name: "c", motion: "$"},
	"Y": {name: "y", motion: "$"},
}

// actions has the commands that are one of the editor's actions.
var actions = map[string]keymap.Action{
	"gd": keymap.Definition, "gr": keymap.References, "K": keymap.Hover,
	"]d": keymap.NextProblem, "[d": keymap.PreviousProblem,
	"]c": keymap.NextChange, "[c": keymap.PreviousChange,
	"gt": keymap.NextTab, "gT": keymap.PreviousTab,
}

func (x *executor) commandKey(key Key) {
	if key == Esc || key == ctrl&'c' {
		if len(x.keys) == 0 && x.mode.IsVisual() {
			x.endVisual()
			x.moveTo(x.at)
		}
		x.keys = nil
		x.resumeInsert()
		return
	}
	x.keys = append(x.keys, key)
	c, complete := parse(x.keys, x.mode.IsVisual(), x.Recording() != 0)
	if !complete {
		x.keys = x.keys[:min(len(x.keys), maxPending)]
		return
	}
	if x.ask(c) {
		return
	}
	x.keys = nil
	x.execute(c)
	x.resumeInsert()
}

func (x *executor) execute(c command) {
	switch {
	case c.register != 0 && !isRegister(c.register):
		x.lack("the register " + Key(c.register).String())
	case c.name == "":
		x.move(c)
	case x.anyMode(c):
	case x.mode.IsVisual():
		x.visualCommand(c)
	default:
		x.normalCommand(c)
	}
}

// anyMode runs a command that is the same with a selection as without, and reports whether c is one.
func (x *executor) anyMode(c command) bool {
	switch c.name {
	case "v":
		x.toggleVisual(Visual, c.count)
	case "V":
		x.toggleVisual(VisualLine, c.count)
	case "\x16":
		x.toggleVisual(VisualBlock, c.count)
	case "gv":
		x.reselect()
	case "m":
		x.setMark(c)
	case "q":
		x.toggleRecording(c)
	case "@":
		x.play(c)
	case ":":
		x.ex(c)
	case "\x04", "\x15", "\x06", "\x02", "\x05", "\x19":
		x.do(Scroll{Key(c.name[0]), c.count})
	case "zz", "zt", "zb":
		if c.count > 0 {
			x.move(command{motion: "G", count: c.count})
		}
		x.do(Scroll{Key: Key(c.name[1])})
	default:
		return false
	}
	return true
}

func (x *executor) normalCommand(c command) {
	if long, ok := shorthands[c.name]; ok {
		c.name, c.motion = long.name, long.motion
	}
	repeated := c
	if (c.name == "J" || c.name == "gJ") && c.count > 2 {
		repeated.count = min(c.count, x.lastLine()-x.line()+1) // "." joins as many lines as there were.
	}
	from := x.at
	switch {
	case c.motion != "":
		x.operateOnMotion(c)
	case c.name == ".":
		x.repeat(c)
	case x.simpleChange(c):
		if !x.failed || isPut(c.name) || c.name == "\x01" || c.name == "\x18" {
			x.last = change{command: repeated}
			if !x.mode.IsTyping() {
				x.beginUndoStep(from)
			}
		}
	default:
		x.editorCommand(c)
	}
}

// simpleChange runs a change that takes no motion, and reports whether c is one.
func (x *executor) simpleChange(c command) bool {
	switch c.name {
	case "i", "a", "I", "A", "gI", "gi", "o", "O", "R":
		x.insertCommand(c)
	case "r":
		x.replaceChars(c)
	case "~":
		x.toggleChars(c.times())
	case "J", "gJ":
		x.joinCommand(c)
	case "p", "P", "gp", "gP":
		x.put(c)
	case "\x01":
		x.addAtCaret(c.times())
	case "\x18":
		x.addAtCaret(-c.times())
	default:
		return false
	}
	return true
}

// editorCommand runs a command that the editor serves.
func (x *executor) editorCommand(c command) {
	action, isAction := actions[c.name]
	switch {
	case (c.name == "gt" || c.name == "\x1e") && c.count > 0:
		x.do(GoToTab{c.count})
	case c.name == "\x1e":
		x.do(Ex{"b#"})
	case c.name == "u":
		x.startUndo(c.times(), false)
	case c.name == "\x12":
		x.startUndo(c.times(), true)
	case isAction:
		x.do(Run{action, c.times()})
	case c.name == "\x0f":
		x.do(WalkJumps{-c.times()})
	case c.name == "\t":
		x.do(WalkJumps{c.times()})
	case c.name == "ZZ":
		x.do(Ex{"x"})
	case c.name == "ZQ":
		x.do(Ex{"q!"})
	case strings.HasPrefix(c.name, "\x17"):
		x.splitCommand(c)
	default:
		x.lack(c.String())
	}
}

// splitCommand runs Ctrl+W and a letter, for which Ctrl may still be held.
func (x *executor) splitCommand(c command) {
	key := []Key(c.name)[1]
	switch {
	case key >= Left && key <= Down:
		key = synonyms[key]
	case key < ' ':
		key += 'a' - 1
	}
	switch {
	case key == 's' || key == 'S':
		x.do(Run{keymap.SplitDown, 1})
	case key == 'v':
		x.do(Run{keymap.SplitRight, 1})
	case slices.Contains([]Key("hjklwWpcqo"), key):
		x.do(Split{key, c.count})
	default:
		x.lack(c.String())
	}
}
