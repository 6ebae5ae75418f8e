package host

import (
	"tted/internal/service/language/query"
	"tted/internal/service/language/server"
)

// registerLanguage adds the language services. A host of private files has none, so no
// server is ever sent one of those.
func (h *Host) registerLanguage() {
	view, p := projectView{h}, h.project
	h.servers = server.New(view, p.files, server.Options{Trusted: h.opts.LSP, Dirs: h.dirs, Listing: &p.listing})
	h.register(h.servers.Services()...)
	h.register(query.New(view, p.files, h.servers, h.edits).Services()...)
}
