package ex

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// parser reads one line.
type parser struct {
	Env
	rest string
	// name is the command as it was typed, and bang reports that a ! follows it.
	name string
	bang bool
	// addresses are the lines of the range, counted from 1.
	addresses []int
}

// definition is one of Vim's commands.
type definition struct {
	// name is written as in Vim's help: the part in brackets may be cut short.
	name   string
	ranged bool
	read   func(*parser) (Command, error)
}

var definitions = []definition{
	{"s[ubstitute]", true, (*parser).substitute},
	{"&", true, (*parser).repeatSubstitute},
	{"d[elete]", true, func(p *parser) (Command, error) {
		lines, register, err := p.linesAndRegister()
		return Delete{lines, register}, err
	}},
	{"y[ank]", true, func(p *parser) (Command, error) {
		lines, register, err := p.linesAndRegister()
		return Yank{lines, register}, err
	}},
	{"w[rite]", false, write(Write{})},
	{"up[date]", false, write(Write{IfModified: true})},
	{"wq", false, write(Write{Quit: true})},
	{"x[it]", false, write(Write{IfModified: true, Quit: true})},
	{"exi[t]", false, write(Write{IfModified: true, Quit: true})},
	{"wa[ll]", false, plain(Write{All: true})},
	{"wqa[ll]", false, plain(Write{All: true, Quit: true})},
	{"xa[ll]", false, plain(Write{All: true, Quit: true})},
	{"q[uit]", false, quit(false)},
	{"qa[ll]", false, quit(true)},
	{"quita[ll]", false, quit(true)},
	{"e[dit]", false, (*parser).edit},
	{"sp[lit]", false, split(false)},
	{"vs[plit]", false, split(true)},
	{"clo[se]", false, plain(Action{"close-split"})},
	{"b[uffer]", false, (*parser).buffer},
	{"bd[elete]", false, plain(Action{"close-file"})},
	{"bw[ipeout]", false, plain(Action{"close-file"})},
	{"bn[ext]", false, plain(Action{"next-tab"})},
	{"bp[revious]", false, plain(Action{"previous-tab"})},
	{"bN[ext]", false, plain(Action{"previous-tab"})},
	{"ls", false, plain(ListBuffers{})},
	{"buffers", false, plain(ListBuffers{})},
	{"tabs", false, plain(ListBuffers{})},
	{"tabe[dit]", false, (*parser).edit},
	{"tabnew", false, (*parser).edit},
	{"tabc[lose]", false, plain(Action{"close-file"})},
	{"tabn[ext]", false, (*parser).nextTab},
	{"tabp[revious]", false, plain(Action{"previous-tab"})},
	{"tabN[ext]", false, plain(Action{"previous-tab"})},
	{"noh[lsearch]", false, plain(NoHighlight{})},
	{"action", false, (*parser).action},
}

func lookUp(name string) (definition, bool) {
	for _, d := range definitions {
		short, optional, _ := strings.Cut(strings.TrimSuffix(d.name, "]"), "[")
		if strings.HasPrefix(name, short) && strings.HasPrefix(short+optional, name) {
			return d, true
		}
	}
	return definition{}, false
}

// Parse reads a line, without its colon. It refuses all that it does not wholly understand.
// Where an action has the name of one of Vim's commands, the name means the command.
func Parse(line string, env Env) (Command, error) {
	p := &parser{Env: env, rest: strings.TrimLeft(line, ": \t")}
	word := strings.TrimSpace(p.rest)
	if _, taken := lookUp(word); !taken && p.isAction(word) {
		return Action{word}, nil
	}
	if err := p.readRange(); err != nil {
		return nil, err
	}
	if p.atEnd() {
		return p.goTo()
	}
	if name, ok := p.rangedAction(); ok {
		visual := strings.TrimSpace(strings.TrimSuffix(word, strings.TrimSpace(p.rest))) == "'<,'>"
		p.rest = ""
		lines, err := p.countedLines()
		return RangeAction{name, lines, visual}, err
	}
	if strings.HasPrefix(p.rest, "!") {
		return nil, errors.New(":! does not run programs here; :run, :terminal and :filter do")
	}
	p.name = p.takeWhile(func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
	if p.name == "" && p.take("&") {
		p.name = "&"
	}
	d, known := lookUp(p.name)
	switch {
	case !known && p.isAction(p.name):
		return nil, fmt.Errorf("the action %s takes no argument", p.name)
	case !known:
		return nil, fmt.Errorf("not a command here: %s", word)
	case !d.ranged && len(p.addresses) > 0:
		return nil, fmt.Errorf(":%s takes no range here", p.name)
	}
	p.bang = !d.ranged && p.take("!")
	command, err := d.read(p)
	if err != nil {
		return nil, err
	}
	return command, nil
}

// rangedAction returns the action that the rest of a line names, if it has a range.
func (p *parser) rangedAction() (name string, ok bool) {
	name, explicit := strings.CutPrefix(strings.TrimSpace(p.rest), "action ")
	name = strings.TrimSpace(name)
	_, taken := lookUp(name)
	return name, len(p.addresses) > 0 && (explicit || !taken) && p.isAction(name)
}

func (p *parser) isAction(name string) bool { return p.IsAction != nil && p.IsAction(name) }

func (p *parser) take(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) takeWhile(wanted func(rune) bool) string {
	all := p.rest
	p.rest = strings.TrimLeftFunc(all, wanted)
	return all[:len(all)-len(p.rest)]
}

func (p *parser) takeRune() rune {
	char, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return char
}

func (p *parser) skipBlanks() { p.rest = strings.TrimLeft(p.rest, " \t") }

// number reads digits, if any come next. A huge number is cut to one that can still be added to.
func (p *parser) number() (int, bool) {
	digits := p.takeWhile(func(r rune) bool { return '0' <= r && r <= '9' })
	n, _ := strconv.ParseInt(digits, 10, 32) // It returns the largest value for one that is out of range.
	return int(n), digits != ""
}

// atEnd reports whether at most a comment is left.
func (p *parser) atEnd() bool {
	p.skipBlanks()
	return p.rest == "" || p.rest[0] == '"'
}

var errBar = errors.New("commands cannot be joined with | here; give them one at a time")

// end refuses anything that is left.
func (p *parser) end() error {
	switch {
	case p.atEnd():
		return nil
	case p.rest[0] == '|':
		return errBar
	}
	return fmt.Errorf("trailing characters after :%s: %s", p.name, p.rest)
}

func plain(command Command) func(*parser) (Command, error) {
	return func(p *parser) (Command, error) { return command, p.end() }
}

func (p *parser) action() (Command, error) {
	name := strings.TrimSpace(p.rest)
	if !p.isAction(name) {
		return nil, fmt.Errorf("there is no action named %q", name)
	}
	return Action{name}, nil
}

// linesAndRegister reads the arguments of :d and :y.
func (p *parser) linesAndRegister() (lines Lines, register rune, err error) {
	p.skipBlanks()
	if p.rest != "" && (unicode.IsLetter(rune(p.rest[0])) && p.rest[0] < utf8.RuneSelf || strings.ContainsAny(p.rest[:1], "_+*-")) {
		register = p.takeRune()
	}
	lines, err = p.countedLines()
	return lines, register, err
}
