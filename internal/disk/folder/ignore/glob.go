package ignore

import "strings"

type kind uint8

const (
	literal  kind = iota // This matches one given byte.
	oneOf                // This matches one byte of a set.
	star                 // This matches any bytes within a name.
	folders              // This is "**/", which matches any whole folders.
	anything             // This is a final "**", which matches anything.
)

type token struct {
	kind kind
	char byte
	set  *byteSet
}

type byteSet [4]uint64

func (s *byteSet) has(b byte) bool { return s[b>>6]>>(b&63)&1 != 0 }

func (s *byteSet) add(from, to byte) {
	for b := int(from); b <= int(to); b++ {
		s[b>>6] |= 1 << (b & 63)
	}
}

// others returns the bytes of a name that are not in s.
func (s byteSet) others() *byteSet {
	s.add('/', '/')
	return &byteSet{^s[0], ^s[1], ^s[2], ^s[3]}
}

// compile reports whether the glob is well formed.
func (p *pattern) compile(glob string, fold bool) bool {
	var tokens []token
	for rest := glob; rest != ""; {
		t := token{char: rest[0]}
		before := glob[:len(glob)-len(rest)]
		rest = rest[1:]
		switch t.char {
		case '\\':
			if rest == "" {
				return false
			}
			t.char, rest = rest[0], rest[1:]
		case '?':
			t = token{kind: oneOf, set: byteSet{}.others()}
		case '[':
			t.kind = oneOf
			if t.set, rest = bracket(rest, fold); t.set == nil {
				return false
			}
		case '*':
			t.kind, rest = stars(before, rest)
		}
		if fold && t.char-'A' < 26 {
			t.char |= 0x20
		}
		tokens = append(tokens, t)
	}
	from, to := 0, len(tokens)
	for from < to && tokens[from].kind == literal {
		from++
	}
	for from < to && tokens[to-1].kind == literal {
		to--
	}
	p.prefix, p.middle, p.suffix = spell(tokens[:from]), tokens[from:to], spell(tokens[to:])
	return glob != ""
}

func spell(tokens []token) string {
	text := make([]byte, len(tokens))
	for i, t := range tokens {
		text[i] = t.char
	}
	return string(text)
}

// stars reads a run of stars, after the first. Two or more cross folders only if they are a whole
// name.
func stars(before, after string) (kind, string) {
	rest := strings.TrimLeft(after, "*")
	switch {
	case rest == after || before != "" && !strings.HasSuffix(before, "/"):
		return star, rest
	case rest == "" || strings.HasPrefix(rest, `\/`):
		return anything, rest
	case rest[0] == '/':
		return folders, rest[1:]
	}
	return star, rest
}

// classes holds the first and last byte of each range in a character class.
var classes = map[string]string{
	"alnum": "09AZaz", "alpha": "AZaz", "blank": "  \t\t", "cntrl": "\x00\x1f\x7f\x7f", "digit": "09", "graph": "!~",
	"lower": "az", "print": " ~", "punct": "!/:@[`{~", "space": "  \t\n\r\r", "upper": "AZ", "xdigit": "09AFaf",
}

// bracket reads a set, after its "[". It is nil if it is malformed.
func bracket(s string, fold bool) (*byteSet, string) {
	var set byteSet
	negated := s != "" && (s[0] == '!' || s[0] == '^')
	if negated {
		s = s[1:]
	}
	next := func() byte {
		if s[0] == '\\' && len(s) > 1 {
			s = s[1:]
		}
		b := s[0]
		s = s[1:]
		return b
	}
	for first := true; first || !strings.HasPrefix(s, "]"); first = false {
		inner, after, closed := strings.Cut(s, "]")
		if !closed {
			return nil, ""
		}
		if len(inner) >= 3 && strings.HasPrefix(inner, "[:") && strings.HasSuffix(inner, ":") {
			ends, known := classes[inner[2:len(inner)-1]]
			if !known {
				return nil, ""
			}
			for i := 0; i < len(ends); i += 2 {
				set.add(ends[i], ends[i+1])
			}
			s = after
			continue
		}
		from := next()
		set.add(from, from)
		if len(s) > 1 && s[0] == '-' && s[1] != ']' {
			s = s[1:]
			set.add(from, next())
		}
	}
	for b := byte('A'); fold && b <= 'Z'; b++ {
		if set.has(b) {
			set.add(b|0x20, b|0x20)
		}
	}
	if negated {
		return set.others(), s[1:]
	}
	return set.others().others(), s[1:]
}

func (p *pattern) matches(text string) bool {
	to := len(text) - len(p.suffix)
	if to < len(p.prefix) || p.prefix != "" && text[0] != p.prefix[0] || p.suffix != "" && text[len(text)-1] != p.suffix[len(p.suffix)-1] {
		return false
	}
	return text[to:] == p.suffix && text[:len(p.prefix)] == p.prefix && match(p.middle, text[len(p.prefix):to])
}

// match goes back only to the last star and the last "**", which is enough, and
// keeps the time from growing with the number of stars.
func match(tokens []token, text string) bool {
	type retry struct{ token, at int } // There is nothing to retry if token is 0.
	var inName, deep retry
	for i, at := 0, 0; i < len(tokens) || at < len(text); {
		if i < len(tokens) {
			t := &tokens[i]
			i++
			switch {
			case t.kind == star:
				inName = retry{i, at}
				continue
			case t.kind >= folders:
				inName, deep = retry{}, retry{i, at}
				continue
			case at < len(text) && (t.kind == literal && text[at] == t.char || t.kind == oneOf && t.set.has(text[at])):
				at++
				continue
			}
		}
		if inName.token > 0 && inName.at < len(text) && text[inName.at] != '/' {
			inName.at++
			i, at = inName.token, inName.at
			continue
		}
		if deep.token == 0 || deep.at == len(text) {
			return false
		}
		step := 1
		if tokens[deep.token-1].kind == folders {
			step += strings.IndexByte(text[deep.at:], '/')
		}
		if step == 0 {
			return false
		}
		deep.at += step
		inName, i, at = retry{}, deep.token, deep.at
	}
	return true
}
