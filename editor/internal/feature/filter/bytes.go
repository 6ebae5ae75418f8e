package filter

import (
	"bytes"
	"strings"

	"tted/ttf"
)

// rewrite returns text with plain line breaks, and each raw byte as raw has it.
func rewrite(text string, raw func(byte) string) string {
	if ttf.Plain(text) == text {
		return text
	}
	var out strings.Builder
	for text != "" {
		size := ttf.Skip(text, 1)
		if b, ok := ttf.AsRawByte(text); ok {
			out.WriteString(raw(b))
		} else {
			out.WriteString(ttf.Plain(text[:size]))
		}
		text = text[size:]
	}
	return out.String()
}

// untagged returns text whose line breaks no longer say how the file ends them.
func untagged(text string) string { return rewrite(text, ttf.RawByte) }

// toBytes returns text as a command reads it.
func toBytes(text string) string {
	return rewrite(text, func(b byte) string { return string([]byte{b}) })
}

// fromBytes turns a command's output into text.
func fromBytes(out []byte) string {
	return string(ttf.FromUTF8(bytes.ReplaceAll(out, []byte("\r\n"), []byte("\n"))))
}
