package vim

import (
	"strings"
	"unicode"
)

// Kind is the shape of a register's text, and of a region.
type Kind int

// The kinds.
const (
	Charwise Kind = iota
	Linewise
	Blockwise
)

// Register is what a register holds. Linewise text ends in a line break. The rows of Blockwise text
// are joined by line breaks, and take Width columns.
type Register struct {
	Text  string
	Kind  Kind
	Width int
}

// registerOf returns text from outside as a register, which is Linewise if it ends a line.
func registerOf(text string) Register {
	if strings.HasSuffix(text, "\n") {
		return Register{Text: text, Kind: Linewise}
	}
	return Register{Text: text}
}

// registers holds the registers that can be written, and those that only record.
type registers struct {
	stored      map[rune]Register
	unnamed     rune // This is the register that the unnamed one stands for.
	inserted    string
	commandLine string
	reserve     func(total int) error // If it is set, this grants or refuses memory.
}

func isLetter(name rune) bool { return name < unicode.MaxASCII && unicode.IsLetter(name) }
func isDigit(name rune) bool  { return name >= '0' && name <= '9' }

func isRegister(name rune) bool {
	return isLetter(name) || isDigit(name) || strings.ContainsRune(`"-_+*/.:`, name)
}

// slot returns the key under which a register is stored.
func slot(name rune) rune {
	switch name {
	case 0, '"':
		return '0'
	case '*':
		return '+'
	}
	return unicode.ToLower(name)
}

// Register returns what a register holds. The unnamed one is '"'.
func (m *Machine) Register(name rune) Register {
	r, _ := m.lookUp(name)
	return r
}

// lookUp also reports whether the register has ever been written, since it may hold an empty text.
func (m *Machine) lookUp(name rune) (r Register, ok bool) {
	switch name {
	case '_':
		return r, true
	case '/':
		r.Text = m.patterns.Pattern
	case '.':
		r.Text = m.registers.inserted
	case ':':
		r.Text = m.registers.commandLine
	case 0, '"':
		r, ok = m.registers.stored[slot(m.registers.unnamed)]
	default:
		r, ok = m.registers.stored[slot(name)]
	}
	return r, ok || r.Text != ""
}

// SetRegister fills a register, or appends to it if its name is a capital.
func (m *Machine) SetRegister(name rune, r Register) {
	switch name {
	case '/':
		m.patterns.Pattern = r.Text
	case '"':
		m.registers.yanked(name, r)
	default:
		m.registers.store(name, r)
	}
}

func (rs *registers) store(name rune, r Register) {
	if rs.stored == nil {
		rs.stored = map[rune]Register{}
	}
	if old, ok := rs.stored[slot(name)]; ok && unicode.IsUpper(name) {
		r = old.followedBy(r)
	}
	rs.stored[slot(name)] = r
}

// followedBy returns a register with another appended.
func (r Register) followedBy(more Register) Register {
	switch {
	case r.Kind == Linewise && more.Kind != Linewise:
		more.Text += "\n"
	case r.Kind != Linewise && more.Kind == Linewise:
		r.Text += "\n"
		r.Kind = Linewise
	case r.Kind == Blockwise:
		r.Text += "\n"
	}
	r.Text += more.Text
	return r
}

func (rs *registers) yanked(name rune, r Register) {
	if name != '_' {
		rs.store(name, r)
		rs.unnamed = name
	}
}

// deleted keeps deleted text. It is small if it was part of one line.
func (rs *registers) deleted(name rune, r Register, small, numbered bool) {
	if name == '_' {
		return
	}
	if name != 0 {
		rs.yanked(name, r)
	}
	if !small || numbered {
		for digit := '9'; digit > '1'; digit-- {
			if older, ok := rs.stored[digit-1]; ok {
				rs.stored[digit] = older
			} else {
				delete(rs.stored, digit)
			}
		}
		rs.store('1', r)
		if !unicode.IsUpper(name) {
			rs.unnamed = '1'
		}
	}
	if name == 0 && small {
		rs.yanked('-', r)
	}
}

// writable reports whether a command may write a register, and says so if not.
func (x *executor) writable(name rune) bool {
	if strings.ContainsRune("/.:", name) {
		x.refuse("The register %c can only be read", name)
	}
	return !x.failed
}

// copyOut follows a write to a register, which may be the clipboard.
func (x *executor) copyOut(name rune) {
	if slot(name) == '+' {
		x.ed.Do(Copy{x.Register('+').Text})
	}
}

// read returns a register for a command to use, and says so if it is empty.
func (x *executor) read(name rune) (Register, bool) {
	r, ok := x.lookUp(name)
	if !ok {
		x.refuseEmpty(name)
	}
	return r, ok
}

func (x *executor) refuseEmpty(name rune) {
	switch {
	case slot(name) == '+':
		x.refuse("Nothing has been copied here: paste with your terminal's own key")
	case name == 0:
		x.refuse("Nothing has been yanked or deleted")
	default:
		x.refuse("The register %v is empty", Key(name))
	}
}
