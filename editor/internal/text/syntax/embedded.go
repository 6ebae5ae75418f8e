package syntax

import (
	"cmp"
	"regexp"
	"strings"
	"sync"

	"github.com/alecthomas/chroma/v3/lexers"
)

// Embeds reports whether other languages can be inside this one.
func (l Language) Embeds() bool {
	return l.marks == nil && l.among("markdown,html,vue,svelte,astro,php,phtml,go html template")
}

// Lines follows a text from its first line, to tell which language each line is in.
type Lines struct {
	outer Language
	inner Language
	end   string // This ends the inner language. It is empty outside of one.
	tag   string // This is a script or style tag whose > has yet to come.
	count int
	named map[string]Language
}

// Lines returns a reader at the start of a text.
func (l Language) Lines() *Lines {
	if l.among("php") {
		l = Language{lexer: lexers.Get("phtml")} // A PHP file is HTML until its first tag.
	}
	return &Lines{outer: l, named: map[string]Language{}}
}

// Next takes a line, and returns the language in which it starts.
func (r *Lines) Next(line string) Language {
	r.count++
	switch {
	case r.count == 1 && strings.TrimSpace(line) == "---" && r.outer.among("markdown,astro"):
		r.enter(map[bool]string{true: "typescript", false: "yaml"}[r.outer.among("astro")], "---")
		return r.outer
	case r.outer.among("markdown") || r.end == "---":
		return r.nextFenced(strings.TrimSpace(line))
	}
	line = strings.ToLower(strings.TrimSpace(line))
	language := r.outer
	if r.end != "" && !strings.HasPrefix(line, r.end) {
		language = r.inner
	}
	for line != "" {
		line = r.passTag(line)
	}
	return language
}

func (r *Lines) enter(name, end string) {
	language, known := r.named[name]
	if !known && name != "" {
		language = Language{lexer: lexers.Get(name)}
		r.named[name] = language
	}
	r.inner, r.end = language, end
}

var (
	fence       = lazyPattern("^(```+|~~~+)[ \t{.]*([\\w+#-]*)[^`]*$")
	embeddedTag = lazyPattern(`<!--|<\?php|<\?=|<(script|style)([\s>]|$)`)
	tagLanguage = lazyPattern(`\b(?:lang|type)\s*=\s*["']?(?:\w+/)?(?:\w+\+)?([\w-]+)`)
)

// lazyPattern puts off compiling, which would delay the first screen.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func (r *Lines) nextFenced(line string) Language {
	switch {
	case r.end == "":
		if parts := fence().FindStringSubmatch(line); parts != nil {
			r.enter(parts[2], parts[1])
		}
	case strings.HasPrefix(line, r.end) && strings.Trim(line, r.end[:1]) == "":
		r.end = ""
	default:
		return r.inner
	}
	return r.outer
}

// passTag reads as far as the next change of language, and returns the rest of the line.
func (r *Lines) passTag(line string) (rest string) {
	switch {
	case r.end != "":
		_, rest, found := strings.Cut(line, r.end)
		if found {
			r.end = ""
		}
		return rest
	case r.tag != "":
		attributes, rest, found := strings.Cut(line, ">")
		r.tag += " " + attributes
		if found {
			r.enterTag()
		}
		return rest
	}
	at := embeddedTag().FindStringSubmatchIndex(line)
	switch {
	case at == nil:
		return ""
	case at[2] >= 0:
		r.tag = line[at[2]:at[3]]
		return line[at[3]:]
	case line[at[0]+1] == '!':
		r.inner, r.end = r.outer, "-->"
	default:
		r.enter("php", "?>")
	}
	return line[at[1]:]
}

func (r *Lines) enterTag() {
	element, attributes, _ := strings.Cut(r.tag, " ")
	r.tag = ""
	if strings.HasSuffix(attributes, "/") {
		return
	}
	name := map[string]string{"script": "javascript", "style": "css"}[element]
	if parts := tagLanguage().FindStringSubmatch(attributes); parts != nil {
		aliases := map[string]string{"module": "javascript", "babel": "javascript", "less": "scss", "postcss": "css"}
		name = cmp.Or(aliases[parts[1]], parts[1])
	}
	r.enter(name, "</"+element)
}
