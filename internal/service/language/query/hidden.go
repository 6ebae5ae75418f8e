package query

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
	"tted/ttf"
)

// A search for hidden source files is used for a second, or for as long as searchShare such searches take.
const (
	searchLifetime = time.Second
	searchShare    = 20
)

// hiddenCache has the latest search for the hidden source files of each server.
type hiddenCache struct {
	mu sync.Mutex // It is held during a search, so that guests who ask at once share one.
	of map[border.Server]hiddenSearch
}

type hiddenSearch struct {
	found   border.HiddenSources
	expires time.Time
}

func (c *hiddenCache) get(ctx context.Context, files server.Files, view *server.View) border.HiddenSources {
	c.mu.Lock()
	defer c.mu.Unlock()
	began := time.Now()
	if last := c.of[serverOf(view)]; began.Before(last.expires) {
		return last.found
	}
	// Typing cancels requests all the time, and the next one needs the same search.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), requestTime)
	defer cancel()
	found := findHidden(ctx, files, view)
	if c.of == nil {
		c.of = map[border.Server]hiddenSearch{}
	}
	c.of[serverOf(view)] = hiddenSearch{found, time.Now().Add(max(searchLifetime, searchShare*time.Since(began)))}
	return found
}

func findHidden(ctx context.Context, files server.Files, view *server.View) border.HiddenSources {
	paths, _ := files.List(ctx) // A file that an error leaves out counts as hidden.
	dir, shared := files.Dir(), make([]string, len(paths))
	for i, path := range paths {
		shared[i] = filepath.Join(dir, filepath.FromSlash(path))
	}
	name, extensions := view.Language()
	language := border.Language{Extensions: extensions, FilesAreModules: name != "go" && name != "c"}
	return border.FindHidden(ctx, widest(dir, view.Root), shared, language)
}

// widest returns the project's folder, or a server's root if that is above it, as it may be for named files.
func widest(dir, root string) string {
	if _, above := folder.Base(root).Within(dir); above && root != "" {
		return root
	}
	return dir
}

// namesHiddenFile reports whether a completion is a file's name, or would tell a hidden source file's.
// A server lists any folder of the host's, so no file's name is given.
func (r *request) namesHiddenFile(item protocol.CompletionItem) bool {
	if item.Kind == protocol.CompletionItemKindFile || item.Kind == protocol.CompletionItemKindFolder {
		return true
	}
	if !r.hidden.Exist {
		return false
	}
	texts := []string{item.Label, textOf(item.FilterText), textOf(item.InsertText)}
	switch edit := item.TextEdit.(type) {
	case *protocol.TextEdit:
		texts = append(texts, edit.NewText)
	case *protocol.InsertReplaceEdit:
		texts = append(texts, edit.NewText)
	}
	code, modules := strings.Join(texts, "\n"), ""
	if item.Kind == protocol.CompletionItemKindModule || item.Kind <= protocol.CompletionItemKindText {
		modules = code + "\n" + textOf(item.Detail)
	}
	for _, edit := range item.AdditionalTextEdits {
		modules += "\n" + edit.NewText
	}
	return r.hidden.MaskPaths(code) != code || r.hidden.Mask(modules) != modules || r.hidden.Incomplete && modules != ""
}

// detail makes a completion's detail fit for the caller. Some servers give the name of its module there.
func (r *request) detail(text string) string {
	if r.hidden.Incomplete {
		return ""
	}
	return r.hidden.Mask(r.label(text))
}

// documentation is that of a completion or a signature. A server does not say which file
// it comes from, so there is none if that could be one that the caller may not read.
func (r *request) documentation(content any, limit int) string {
	if r.hidden.Exist {
		return ""
	}
	return r.prose(content, limit)
}

// origin is what is known of where a name is defined.
type origin uint8

const (
	unknownOrigin origin = iota
	readableOrigin
	hiddenOrigin
)

// originOfName asks where the name at the request's position is defined.
func (r *request) originOfName(ctx context.Context) origin {
	locations, _ := r.targets(ctx) // After an error, it is unknown.
	inProject := func(l protocol.Location) bool {
		abs, _ := server.PathOf(l.URI)
		_, inside := folder.Base(widest(r.files.Dir(), r.view.Root)).Within(abs)
		return inside
	}
	refused := slices.DeleteFunc(slices.Clone(locations), func(l protocol.Location) bool {
		_, err := r.source(l.URI)
		return err == nil
	})
	switch {
	case slices.ContainsFunc(refused, inProject):
		return hiddenOrigin
	case len(refused) > 0 || len(locations) == 0:
		return unknownOrigin
	}
	return readableOrigin
}

// callsHiddenFunction reports whether the innermost call around the position is to a function of a hidden
// file. It only counts brackets, so one in a string can mislead it.
func (r *request) callsHiddenFunction(ctx context.Context) bool {
	const reach = 2000
	start := max(r.from-reach, 0)
	before, depth := []rune(ttf.Plain(r.file.Text.Slice(start, r.from))), 0
	for i := len(before) - 1; i > 0; i-- {
		switch {
		case before[i] == ')':
			depth++
		case before[i] == '(' && depth > 0:
			depth--
		case before[i] == '(' && inWord(before[i-1]):
			callee := *r
			callee.from = start + buffer.Offset(i-1)
			return callee.originOfName(ctx) == hiddenOrigin
		}
	}
	return false
}
