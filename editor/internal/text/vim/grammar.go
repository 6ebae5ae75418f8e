package vim

import (
	"slices"
	"strings"
)

// maxCount is where a longer count stops growing.
const maxCount = 999_999_999

// command is a whole command of the normal or a visual mode:
//
//	[count] ["register] [count] (motion | name [char] | operator [count] [v|V|Ctrl+V] (motion | object))
//
// In a visual mode an operator stands alone, and so may an object.
type command struct {
	register rune // This is 0 if none was named.
	count    int  // This is the product of the counts, or 0 if none was typed.
	name     string
	// motion is "i" or "a" for an object, and wholeLines for a doubled operator.
	motion string
	force  Key
	char   Key    // This is the argument of f, r, m, an object and the like.
	line   string // This is what was typed at the command's prompt.
}

const wholeLines = "lines"

func (c command) times() int { return max(c.count, 1) }

// String returns the command without its count and register, for messages.
func (c command) String() string {
	keys := c.name + c.motion
	if c.motion == wholeLines {
		keys = c.name + c.name
	}
	if c.char != 0 {
		keys += string(rune(c.char))
	}
	return notation([]Key(keys))
}

// The grammar has all of Vim's commands that go on after their name, whether we have them or not, so
// that the rest of one is never taken for another command.
var (
	prefixes        = []string{"g", "z", "Z", "[", "]", "\x17", "\x1c", "zu", "\x17g"}
	operators       = strings.Fields("d c y > < gu gU g~ gc = ! gq gw g? g@ zf zy")
	namesWithChar   = strings.Fields("r m q @")
	motionsWithChar = strings.Fields("f F t T ' ` g' g`")
	ownMotions      = strings.Fields("; , H M L / ? n N * # g* g#")
)

// synonyms has the keys that mean the same as another.
var synonyms = map[Key]Key{
	Left: 'h', Right: 'l', Up: 'k', Down: 'j', Home: '0', End: '$', Delete: 'x', Enter: '+',
	ctrl & 'j': 'j', ctrl & 'n': 'j', ctrl & 'p': 'k', ctrl & 'q': ctrl & 'v',
}

// parser reads a command from keys. Once they run out it reads zeros, and notes that it fell short.
type parser struct {
	keys  []Key
	short bool
	command
}

// parse returns the command that some keys make, and whether it is complete.
func parse(keys []Key, visual, recording bool) (c command, complete bool) {
	p := parser{keys: keys}
	p.readCount()
	for p.peek() == '"' {
		p.read()
		p.register = rune(p.read())
		p.readCount()
	}
	name := p.readName()
	switch {
	case isMotion(name) || visual && isObject(name):
		p.readMotion(name)
	case slices.Contains(operators, name) && !visual:
		p.name = name
		p.readOperand()
	default:
		p.name = name
		if slices.Contains(namesWithChar, name) && (name != "q" || !recording) {
			p.char = p.read()
		}
		if name == "r" && p.char == ctrl&'v' {
			p.force = p.read()
		}
	}
	return p.command, !p.short
}

func isObject(name string) bool { return name == "i" || name == "a" }

func (p *parser) peek() Key {
	if len(p.keys) == 0 {
		return 0
	}
	return p.keys[0]
}

func (p *parser) read() Key {
	if len(p.keys) == 0 {
		p.short = true
		return 0
	}
	key := p.keys[0]
	p.keys = p.keys[1:]
	return key
}

func (p *parser) readCount() {
	count := 0
	for p.peek() >= '1' && p.peek() <= '9' || p.peek() == '0' && count > 0 {
		count = int(min(int64(count)*10+int64(p.read()-'0'), maxCount))
	}
	if count > 0 {
		p.count = int(min(int64(p.times())*int64(count), maxCount))
	}
}

func (p *parser) readName() string {
	key := p.read()
	if synonym, ok := synonyms[key]; ok {
		key = synonym
	}
	name := string(rune(key))
	if key == ctrl&'w' {
		p.readCount()
	}
	for slices.Contains(prefixes, name) {
		name += string(rune(p.read()))
	}
	return name
}

func (p *parser) readOperand() {
	p.readCount()
	for p.peek() == 'v' || p.peek() == 'V' || p.peek() == ctrl&'v' {
		p.force = p.read()
		p.readCount()
	}
	name := p.readName()
	if name == p.name || name == p.name[1:] {
		p.motion = wholeLines
		return
	}
	p.readMotion(name)
}

func (p *parser) readMotion(name string) {
	p.motion = name
	if isObject(name) || slices.Contains(motionsWithChar, name) {
		p.char = p.read()
	}
}
