package ex

import (
	"errors"
	"fmt"
	"strings"

	"tted/editor/internal/text/vim/locate"
	"tted/editor/internal/text/vim/pattern"
)

var errRange = errors.New("that range is outside the file")

// lastLine returns the number of the last line. In this file, lines count from 1, as they are typed.
func (p *parser) lastLine() int { return locate.LastLine(p.Text) + 1 }

func (p *parser) caretLine() int { return min(p.Text.LineOf(p.Caret)+1, p.lastLine()) }

// readRange reads the addresses before a command.
func (p *parser) readRange() error {
	if p.take("*") {
		p.rest = "'<,'>" + p.rest
	}
	for current := p.caretLine(); ; {
		p.skipBlanks()
		line, given, err := p.address(current)
		if err != nil {
			return err
		}
		if !given && p.take("%") {
			p.addresses = append(p.addresses, 1)
			line, given = p.lastLine(), true
		}
		p.skipBlanks()
		moves := p.take(";")
		more := moves || p.take(",")
		if given || more || len(p.addresses) > 0 {
			p.addresses = append(p.addresses, line)
		}
		if moves {
			current = min(line, p.lastLine())
		}
		if !more {
			p.rest = strings.TrimLeft(p.rest, ": \t")
			return nil
		}
	}
}

// address reads one address with its offsets. With none, it returns the current line.
func (p *parser) address(current int) (line int, given bool, err error) {
	before := p.rest
	line = current
	switch n, isNumber := p.number(); {
	case isNumber:
		line = n
	case p.take("."):
	case p.take("$"):
		line = p.lastLine()
	case p.take("'"):
		line, err = p.markLine()
	}
	for err == nil {
		p.skipBlanks()
		switch n, isNumber := p.number(); {
		case isNumber:
			line += n
		case p.take("+"):
			line += p.distance()
		case p.take("-"):
			line -= p.distance()
		case strings.HasPrefix(p.rest, "/"), strings.HasPrefix(p.rest, "?"):
			line, err = p.matchLine(line)
		default:
			return line, p.rest != before, nil
		}
	}
	return 0, false, err
}

func (p *parser) distance() int {
	if n, given := p.number(); given {
		return n
	}
	return 1
}

func (p *parser) markLine() (int, error) {
	if p.rest == "" {
		return 0, errors.New("' needs the name of a mark")
	}
	name := p.takeRune()
	if p.Mark != nil {
		if at, set := p.Mark(name); set {
			return min(p.Text.LineOf(at)+1, p.lastLine()), nil
		}
	}
	return 0, fmt.Errorf("the mark %c is not set", name)
}

// matchLine reads /pattern/ or ?pattern?, and returns the next or previous line with a match.
func (p *parser) matchLine(line int) (int, error) {
	delimiter := p.takeRune()
	source, rest, _ := pattern.Cut(p.rest, delimiter)
	p.rest = rest
	if source != "" {
		p.Memory.Pattern = source
	}
	p.Memory.Backward, p.Memory.Offset = delimiter == '?', pattern.Offset{}
	from := p.Text.LineEnd(line - 1)
	if p.Memory.Backward {
		from = p.Text.LineStart(line - 1)
	} else if line < 1 {
		from = -1
	}
	found, err := p.Memory.Next(p.Ctx, p.Text, from, false, 1)
	return p.Text.LineOf(found.At) + 1, err
}

// goTo is a range with no command.
func (p *parser) goTo() (Command, error) {
	if len(p.addresses) == 0 {
		return Nothing{}, nil
	}
	line := p.addresses[len(p.addresses)-1]
	if line < 0 {
		return nil, errRange
	}
	return GoTo{min(max(line, 1), p.lastLine()) - 1}, nil
}

// countedLines reads the count that may end a command, and returns the lines that it is for.
func (p *parser) countedLines() (Lines, error) {
	first, last := p.caretLine(), p.caretLine()
	if n := len(p.addresses); n > 0 {
		first, last = p.addresses[max(n-2, 0)], p.addresses[n-1]
	}
	switch {
	case min(first, last) < 0 || max(first, last) > p.lastLine():
		return Lines{}, errRange
	case first > last:
		return Lines{}, errors.New("that range is backwards; give its first line first")
	}
	first, last = max(first, 1), max(last, 1)
	p.skipBlanks()
	if count, given := p.number(); given {
		if count == 0 {
			return Lines{}, errors.New("the count must be at least 1")
		}
		first, last = last, min(last+count-1, p.lastLine())
	}
	return Lines{first - 1, last - 1}, p.end()
}
