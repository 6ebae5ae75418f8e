package query

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
	"tted/ttf"
)

// source is a file that a server has named and that anyone may read.
type source struct {
	border.File
	file *server.File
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
	parsed, err := uri.Parse(string(u))
	if err != nil || !parsed.IsFile() || parsed.Authority() != "" {
		return source{}, border.ErrRefused
	}
	file, err := r.border.Judge(filepath.Clean(parsed.FsPath()))
	if err != nil {
		return source{}, err
	}
	text, err := r.view.FileAt(uri.File(file.Abs))
	return source{file, text}, err
}

func span(f *server.File, from, to buffer.Offset) api.Range {
	return api.Range{Seq: f.Seq, From: f.Text.ToModel(from), To: f.Text.ToModel(to)}
}

func (s source) place(where protocol.Range) api.Place {
	place := s.file.Place(s.file.Offsets(where))
	place.Path, place.External = s.Path, s.External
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
	return r.places(ctx, locations)
}

// definedInHiddenFile reports whether the name at the position comes from a file in the
// project's folder that is not shared.
func (r *request) definedInHiddenFile(ctx context.Context) bool {
	dir := strings.TrimSuffix(r.file.Abs, filepath.FromSlash(r.Path))
	locations, _ := r.targets(ctx) // A server that cannot tell is taken at its word.
	return slices.ContainsFunc(locations, func(l protocol.Location) bool {
		_, err := r.source(l.URI)
		return err != nil && strings.HasPrefix(string(l.URI), string(uri.File(filepath.Clean(dir))))
	})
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
