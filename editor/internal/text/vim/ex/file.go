package ex

import (
	"errors"
	"fmt"
	"strings"
)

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
	path, err := p.path()
	if err == nil && path == "" {
		err = errors.New(":e needs a file's name; it does not reload, as changes on disk come in by themselves, and u takes back yours")
	}
	return Edit{path}, err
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
	for p.rest = strings.TrimRight(p.rest, " \t"); p.rest != ""; {
		char := p.takeRune()
		switch {
		case char == '\\' && p.rest != "":
			char = p.takeRune()
		case char == '|':
			return "", errBar
		case strings.ContainsRune("%#*?`$\"", char):
			return "", fmt.Errorf(`%c in a file's name is not expanded here; \%c is the character itself`, char, char)
		}
		path.WriteRune(char)
	}
	return path.String(), nil
}
