package border

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"tted/internal/disk/folder"
)

// absolute matches what may be an absolute path or a file's URI, as group 1, with the character before it.
var absolute = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|-[IL]|[^\pL\pN_./\\*<-]|<)((?:file://)?(?:/[A-Za-z]:|\b[A-Za-z]:)?[/\\][^\s"'` + "`" + `<>()\[\]{}:;,]+)`)
})

// Redact takes this machine's absolute paths out of a text. A shared file keeps its path, a file below
// a root gets its external name, and any other becomes an ellipsis. What only looks like a path, such as
// /api/users, stays if its first folder does not exist here.
func (b *Border) Redact(text string) string {
	if !strings.ContainsAny(text, `/\`) {
		return text
	}
	var out strings.Builder
	done := 0
	for _, match := range absolute().FindAllStringSubmatchIndex(text, -1) {
		from, to := match[2], match[3]
		if from < done {
			continue
		}
		to = extend(text, from, to)
		out.WriteString(text[done:from])
		out.WriteString(b.rename(text[from:to]))
		done = to
	}
	return out.String() + text[done:]
}

// extend moves the end of a path over the spaces in the names of its folders, and back before a full stop.
func extend(text string, from, to int) int {
	const maxSpaces = 4
	for end, spaces := to, 0; spaces < maxSpaces && end < len(text) && text[end] == ' '; spaces++ {
		word := text[end+1:]
		if stop := strings.IndexAny(word, " \t\r\n\"'`:;,)"); stop >= 0 {
			word = word[:stop]
		}
		name, _, _ := strings.Cut(word, string(filepath.Separator))
		if name != "" && exists(text[from:end+1]+name) {
			to = end + 1 + len(word)
		}
		end += 1 + len(word)
	}
	return from + len(strings.TrimRight(text[from:to], "."))
}

func (b *Border) rename(written string) string {
	abs, isURI := strings.CutPrefix(written, "file://")
	if unescaped, err := url.PathUnescape(abs); isURI && err == nil {
		abs = unescaped
	}
	volume := filepath.VolumeName(abs)
	top, _, nested := strings.Cut(strings.TrimPrefix(filepath.ToSlash(abs[len(volume):]), "/"), "/")
	if !isURI && (!filepath.IsAbs(abs) || !nested || top == "" || top == "dev" || !exists(volume+"/"+top)) {
		return written
	}
	if file, ok := b.shared(abs); ok {
		return file.Path
	}
	for _, root := range b.roots() {
		if path, within := folder.Base(root.Dir).Within(abs); within && !folder.IsSecret(path) {
			return root.Name + "/" + path
		}
	}
	return "…"
}

func exists(abs string) bool {
	_, err := os.Lstat(abs)
	return err == nil
}
