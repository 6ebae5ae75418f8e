package ex

import (
	"errors"
	"fmt"
	"strings"
)

// expandedChars have a meaning of their own to Vim in a file's name.
const expandedChars = "%#*?`$\""

func write(command Write) func(*parser) (Command, error) {
	return func(p *parser) (Command, error) {
		named := command
		var err error
		named.Path, err = p.path()
		return named, err
	}
}

func quit(all bool) func(*parser) (Command, error) {
	return func(p *parser) (Command, error) { return Quit{All: all, Force: p.bang}, p.end() }
}

func split(vertical bool) func(*parser) (Command, error) {
	return func(p *parser) (Command, error) {
		path, err := p.path()
		return Split{Path: path, Vertical: vertical}, err
	}
}

func (p *parser) edit() (Command, error) {
	if strings.TrimSpace(p.rest) == "#" {
		return Alternate{}, nil
	}
	path, err := p.path()
	switch {
	case err != nil || path != "":
		return Edit{path}, err
	case strings.HasPrefix(p.name, "tab"):
		return nil, fmt.Errorf(":%s needs a file's name", p.name)
	}
	return nil, errors.New(":e needs a file's name; it does not reload, as changes on disk come in by themselves, and u takes back yours")
}

func (p *parser) buffer() (Command, error) {
	argument := strings.TrimSpace(p.rest)
	switch {
	case argument == "#":
		return Alternate{}, nil
	case argument == "":
		return nil, fmt.Errorf(":%s needs an open file's number, or a part of its path; :ls lists them", p.name)
	case strings.Trim(argument, "0123456789") == "":
		return p.tabNumber()
	}
	name, err := p.path()
	return Buffer{Name: name}, err
}

func (p *parser) nextTab() (Command, error) {
	if p.atEnd() {
		return Action{"next-tab"}, nil
	}
	return p.tabNumber()
}

func (p *parser) tabNumber() (Command, error) {
	p.skipBlanks()
	number, _ := p.number()
	if number == 0 {
		return nil, fmt.Errorf(":%s takes a tab's number, counted from 1", p.name)
	}
	return Buffer{Number: number}, p.end()
}

// path reads a file's name, if there is one. It refuses a name that Vim would not take literally.
func (p *parser) path() (string, error) {
	if p.takeWhile(func(r rune) bool { return r == ' ' || r == '\t' }) == "" || p.atEnd() {
		return "", p.end()
	}
	switch p.rest[0] {
	case '!':
		return "", fmt.Errorf(":%s ! does not run programs here; :filter does", p.name)
	case '>':
		return "", errors.New("appending to a file with >> is not supported")
	case '+':
		return "", fmt.Errorf(":%s takes no +command and no ++option here", p.name)
	}
	var path strings.Builder
	for strings.TrimLeft(p.rest, " \t") != "" { // Blanks at the end count only if they are escaped.
		char := p.takeRune()
		switch {
		case char == '\\' && p.rest != "":
			char = p.takeRune()
		case char == '|':
			return "", errBar
		case strings.ContainsRune(expandedChars, char):
			return "", fmt.Errorf(`%c in a file's name is not expanded here; \%c is the character itself`, char, char)
		}
		path.WriteRune(char)
	}
	return path.String(), nil
}
