package server

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"go.lsp.dev/protocol"

	"tted/internal/disk/folder"
)

const (
	hiddenName = "(a file that is not shared)"
	hostPath   = "(a path of the host's)"
	withheld   = "this comes from a file that is not shared"
)

// pathLike matches the longest runs that could be a path.
var pathLike = sync.OnceValue(func() *regexp.Regexp {
	start := `(?:file://)?(?:\b[A-Za-z]:\\)?`
	if runtime.GOOS == "windows" {
		start = `(?:(?:file:///?|-I|\\\\\?\\|\b)[A-Za-z]:[\\/]|file://)?`
	}
	return regexp.MustCompile(start + "[^\\s\"'`‘’“”<>()\\[\\]{},;:=|]+")
})

// driveStart matches the ways to write the start of a path on a Windows drive, up to its colon.
var driveStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:/|\\\\\?\\)?([A-Za-z])(?::|%3[Aa])`) })

// barePath takes off what a URI or a compiler's option puts before a path.
func barePath(text string) string {
	text = strings.TrimPrefix(strings.TrimPrefix(text, "file://"), "-I")
	if runtime.GOOS == "windows" {
		if parts := driveStart().FindStringSubmatch(text); parts != nil {
			return parts[1] + ":" + text[len(parts[0]):]
		}
	}
	return text
}

// redactRuns is the part of a Redactor's work that finds the paths which have no space or
// bracket. A relative path may start from the project's folder or from near.
func (s *Servers) redactRuns(text, near string) string {
	if !strings.ContainsAny(text, `./\`) {
		return text
	}
	dir := s.files.Dir()
	// A folder with a space or the like in its path would not be matched whole.
	if pathLike().FindString(dir) != dir {
		text = strings.ReplaceAll(text, dir+string(filepath.Separator), "")
	}
	if own, err := os.UserHomeDir(); err == nil && pathLike().FindString(own) != own {
		text = strings.ReplaceAll(text, own, filepath.Dir(own))
	}
	return pathLike().ReplaceAllStringFunc(text, func(run string) string {
		word := strings.TrimRight(run, ".")
		return s.redactWord(word, dir, near) + run[len(word):]
	})
}

func (s *Servers) redactWord(word, dir, near string) string {
	if path := barePath(word); filepath.IsAbs(path) {
		if shared, ok := s.Shared(path); ok && path != dir {
			return shared
		}
		if onThisMachine(path) && path != os.DevNull {
			return hostPath
		}
		return word
	}
	if !strings.ContainsAny(word, `./\`) {
		return word
	}
	for _, start := range []string{near, dir} {
		abs := filepath.Join(start, word)
		if info, err := os.Lstat(abs); err != nil || info.IsDir() {
			continue
		}
		if _, shared := s.Shared(abs); !shared {
			return hiddenName
		}
		break
	}
	return word
}

// onThisMachine tells an absolute path from text such as "/*" or "/api/users", by whether its top folder exists.
func onThisMachine(path string) bool {
	top := filepath.Clean(path)
	for parent := filepath.Dir(top); parent != filepath.Dir(parent); parent = filepath.Dir(top) {
		top = parent
	}
	_, err := os.Lstat(top)
	return err == nil && top != filepath.Dir(top)
}

// messageOf returns what a diagnostic on a file may say. The owner of a host of named files
// has hidden nothing from themselves, and reads the server's own words.
func (s *Servers) messageOf(item protocol.Diagnostic, redactor *Redactor, forOwner bool) string {
	var text string
	switch message := item.Message.(type) {
	case protocol.String:
		text = string(message)
	case *protocol.MarkupContent:
		text = message.Value
	}
	if !forOwner || !s.files.Some() {
		if s.mayQuoteHidden(item, text) {
			return withheld
		}
		text = redactor.Redact(fmt.Sprintf("%.*s", 2*maxRemark, text))
	}
	return fmt.Sprintf("%.*s", maxRemark, text)
}

// mayQuoteHidden reports whether a diagnostic's cause is in a hidden file of the project's. clangd also
// repeats the errors of any file that is included, wherever that is.
func (s *Servers) mayQuoteHidden(item protocol.Diagnostic, text string) bool {
	included := strings.HasPrefix(strings.ToLower(text), "in included file")
	related := item.RelatedInformation
	if included && len(related) == 0 {
		return true
	}
	return slices.ContainsFunc(related[:min(len(related), 32)], func(r protocol.DiagnosticRelatedInformation) bool {
		abs, _ := PathOf(r.Location.URI)
		_, inside := folder.Base(s.files.Dir()).Within(abs)
		_, shared := s.Shared(abs)
		return !shared && (included || inside)
	})
}
