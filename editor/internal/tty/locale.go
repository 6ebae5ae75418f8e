package tty

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// NotUTF8 is the message for typed bytes that are not UTF-8.
type NotUTF8 struct {
	// Taken reports that the bytes were decoded in the locale's charset. That is sent only once.
	Taken bool
}

func getenv(env []string, name string) string {
	for _, v := range slices.Backward(env) {
		if value, ok := strings.CutPrefix(v, name+"="); ok {
			return value
		}
	}
	return ""
}

// charsetOf returns the locale's charset if it has one byte a character, or else nil.
func charsetOf(env []string) *charmap.Charmap {
	locale, modifier, _ := strings.Cut(cmp.Or(getenv(env, "LC_ALL"), getenv(env, "LC_CTYPE"), getenv(env, "LANG")), "@")
	language, name, named := strings.Cut(locale, ".")
	switch {
	case !named && modifier == "euro":
		return charmap.ISO8859_15
	case !named && slices.Contains(latin1Languages, strings.Split(language, "_")[0]):
		return charmap.ISO8859_1
	}
	found, _ := htmlindex.Get(strings.Replace(strings.ToLower(name), "koi8u", "koi8-u", 1))
	if strings.EqualFold(name, "koi8r") {
		found = charmap.KOI8R
	}
	charset, _ := found.(*charmap.Charmap)
	return charset
}

// latin1Languages are those whose locales mean Latin-1 when they name no charset.
var latin1Languages = strings.Fields("ca da de en es eu fi fr ga gl is it nb nl nn pt sv")
