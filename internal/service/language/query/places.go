package query

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
	"tted/internal/session"
	"tted/ttf"
)

// source is a file that a server has named and that the caller may read.
type source struct {
	border.File
	file    *server.File
	private bool // It is not shared, and its Path is absolute.
}

// source judges and reads each file once for a request.
func (r *request) source(u uri.URI) (source, error) {
	found, known := r.sources[u]
	if !known {
		found.source, found.err = r.load(u)
		r.sources[u] = found
	}
	return found.source, found.err
}

func (r *request) load(u uri.URI) (source, error) {
	abs, ok := server.PathOf(u)
	if !ok {
		return source{}, border.ErrRefused
	}
	file, err := r.border.Judge(abs, serverOf(r.view))
	private := err != nil && r.Private && r.ownsNamedFiles()
	if private {
		file = border.File{Path: filepath.ToSlash(abs), Abs: abs}
	} else if err != nil {
		return source{}, err
	}
	text, err := r.view.FileAt(uri.File(file.Abs))
	return source{file, text, private}, err
}

// ownsNamedFiles reports whether the caller started tted on files and not on a folder, and so has hidden
// nothing from themselves.
func (r *request) ownsNamedFiles() bool { return r.by.Role == session.Owner && r.files.Some() }

func span(f *server.File, from, to buffer.Offset) api.Range {
	return api.Range{Seq: f.Seq, From: f.Text.ToModel(from), To: f.Text.ToModel(to)}
}

func (s source) place(where protocol.Range) api.Place {
	place := s.file.Place(s.file.Offsets(where))
	place.Path, place.External, place.Private = s.Path, s.External, s.private
	if s.External {
		place.Range = nil
	}
	text, line := s.file.Text, place.Line-1
	start := text.LineStart(line)
	place.Text = ttf.Plain(text.Slice(start, min(start+maxLabel, text.LineEnd(line))))
	return place
}

// places leaves out those that are refused, and does not tell that it has.
func (r *request) places(ctx context.Context, locations []protocol.Location) (answer api.Answer, err error) {
	for _, location := range locations {
		if len(answer.Places) == maxPlaces {
			answer.Cut = true
			break
		}
		if ctx.Err() != nil {
			return api.Answer{}, context.Cause(ctx)
		}
		if s, err := r.source(location.URI); err == nil {
			answer.Places = append(answer.Places, s.place(location.Range))
		}
	}
	return answer, nil
}

func (r *request) jump(ctx context.Context) (api.Answer, error) {
	locations, err := r.targets(ctx)
	if err != nil {
		return api.Answer{}, err
	}
	answer, err := r.places(ctx, locations)
	if len(answer.Places) == 0 && len(locations) > 0 {
		answer.Withheld = errors.Is(r.sources[locations[0].URI].err, border.ErrRefused)
	}
	return answer, err
}

// targets asks where a jump leads. For any other kind of request, that is to the definition.
func (r *request) targets(ctx context.Context) ([]protocol.Location, error) {
	var result protocol.DefinitionResult
	var err error
	switch peer, at := r.view.Server, r.position(); r.Kind {
	case api.TypeDefinition:
		result, err = peer.TypeDefinition(ctx, &protocol.TypeDefinitionParams{TextDocumentPositionParams: at})
	case api.Implementation:
		result, err = peer.Implementation(ctx, &protocol.ImplementationParams{TextDocumentPositionParams: at})
	default:
		result, err = peer.Definition(ctx, &protocol.DefinitionParams{TextDocumentPositionParams: at})
	}
	if err != nil {
		return nil, err
	}
	var locations []protocol.Location
	switch result := result.(type) {
	case *protocol.Location:
		locations = append(locations, *result)
	case protocol.LocationSlice:
		locations = result
	case protocol.DefinitionLinkSlice:
		for _, link := range result {
			locations = append(locations, protocol.Location{URI: link.TargetURI, Range: link.TargetSelectionRange})
		}
	}
	return locations, nil
}

func (r *request) references(ctx context.Context) (api.Answer, error) {
	locations, err := r.view.Server.References(ctx, &protocol.ReferenceParams{
		TextDocumentPositionParams: r.position(), Context: protocol.ReferenceContext{IncludeDeclaration: true},
	})
	if err != nil {
		return api.Answer{}, err
	}
	answer, err := r.places(ctx, locations)
	slices.SortFunc(answer.Places, comparePlaces)
	return answer, err
}

func comparePlaces(a, b api.Place) int {
	return cmp.Or(strings.Compare(a.Path, b.Path), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}
