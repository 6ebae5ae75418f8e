package textfile

import (
	"cmp"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	utf16LE     = "utf-16le"
	utf16BE     = "utf-16be"
	utf32LE     = "utf-32le"
	utf32BE     = "utf-32be"
	windows1252 = "windows-1252"
	shiftJIS    = "shift_jis"
	eucJP       = "euc-jp"
	iso2022JP   = "iso-2022-jp"
	eucKR       = "euc-kr"
	gbk         = "gbk"
	gb18030     = "gb18030"
	big5        = "big5"
)

// aliases are names that Windows, iconv, Python and vim use, without their
// punctuation, where neither IANA nor the web has them.
var aliases = map[string]string{
	"cp932": shiftJIS, "shiftjis": shiftJIS, "mskanji": shiftJIS, "windows31j": shiftJIS,
	"cp949": eucKR, "uhc": eucKR, "euckr": eucKR, "ksx1001": eucKR,
	"cp936": gbk, "euccn": gbk, "cp54936": gb18030, "cp950": big5, "big5hkscs": big5,
	"eucjp": eucJP, "ujis": eucJP, "cp51932": eucJP, "cp20932": eucJP,
	"iso2022jp": iso2022JP, "jis": iso2022JP, "cp50220": iso2022JP, "cp50221": iso2022JP, "hz": "hz-gb-2312",
	"cp874": "windows-874", "cp858": "ibm00858", "cp1140": "ibm01140", "cp20866": "koi8-r", "koi8r": "koi8-r", "koi8u": "koi8-u",
	"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic", "latin7": "iso-8859-13", "latin9": "iso-8859-15",
	"cp65001": "utf-8", "utf8sig": "utf-8", "utf8bom": "utf-8",
	"utf16": "utf-16", "utf16le": utf16LE, "utf16be": utf16BE, "cp1200": utf16LE, "cp1201": utf16BE,
	"ucs2": "utf-16", "ucs2le": utf16LE, "ucs2be": utf16BE,
	"utf32": "utf-32", "utf32le": utf32LE, "utf32be": utf32BE, "ucs4": "utf-32", "ucs4le": utf32LE, "ucs4be": utf32BE,
}

// CheckEncoding reports whether an encoding's name is known.
func CheckEncoding(name string) error {
	_, _, err := lookup(name)
	return err
}

// lookup returns an encoding and its name in lower case.
func lookup(name string) (encoding.Encoding, string, error) {
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	for _, prefix := range []string{"windows", "win", "ms", "ibm", ""} {
		if page, ok := strings.CutPrefix(bare, prefix); ok && page != "" && strings.Trim(page, "0123456789") == "" {
			bare = "cp" + page
		}
	}
	for _, label := range []string{name, cmp.Or(aliases[bare], bare)} {
		if enc, known := registered(label); enc != nil {
			return enc, known, nil
		}
	}
	return nil, "", fmt.Errorf("unknown encoding %q; use a name such as utf-8, iso-8859-2 or shift_jis", name)
}

func registered(name string) (encoding.Encoding, string) {
	switch name {
	case "utf-32", utf32LE:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), name
	case utf32BE:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), name
	}
	enc, err := ianaindex.IANA.Encoding(name)
	if enc == nil || err != nil {
		enc, err = htmlindex.Get(name)
	}
	if err != nil || enc == encoding.Replacement {
		return nil, ""
	}
	known, err := ianaindex.MIME.Name(enc)
	if err != nil {
		known, err = htmlindex.Name(enc)
	}
	if err != nil {
		return nil, ""
	}
	return enc, strings.ToLower(known)
}
