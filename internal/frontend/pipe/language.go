package pipe

import (
	"errors"
	"fmt"

	"tted/buffer"
	"tted/internal/service/language/api"
)

// Language is a Project that can reach the host's language service. Both methods sync first. Their
// position is in the current file, as it was before that.
type Language interface {
	Ask(request api.Request, at buffer.Offset) (api.Answer, error)
	// Change returns once the current file has the edit.
	Change(request api.Request, at buffer.Offset) error
}

var languageOps = map[string]api.Kind{
	"definition": api.Definition, "references": api.References, "diagnostics": api.Diagnostics,
	"rename-symbol": api.Rename, "format": api.Format,
}

type place struct {
	Path     string `json:"path"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	External bool   `json:"external,omitempty"`
}

type diagnostic struct {
	place
	Message  string `json:"message"`
	Severity string `json:"severity"`
}

func placeOf(p api.Place) place { return place{p.Path, p.Line, p.Column, p.External} }

// askLanguage carries out one of languageOps. Only diagnostics needs no file.
func (r request) askLanguage(project Project) (reply, error) {
	language, ok := project.(Language)
	if !ok {
		return reply{}, errors.New("this pipe cannot reach a language server")
	}
	kind := languageOps[r.Op]
	at, err := r.position(kind, project.Current())
	if err != nil {
		return reply{}, err
	}
	switch {
	case kind == api.Format:
		return reply{}, language.Change(api.Request{Kind: kind}, at)
	case kind == api.Rename && r.Text == nil:
		return reply{}, errors.New("rename-symbol needs pos and text")
	case kind == api.Rename:
		return reply{}, language.Change(api.Request{Kind: kind, Text: *r.Text}, at)
	}
	answer, err := language.Ask(api.Request{Kind: kind}, at)
	result := reply{Cut: answer.Cut}
	if kind == api.Diagnostics {
		result.Diagnostics = []diagnostic{}
		for _, d := range answer.Diagnostics {
			result.Diagnostics = append(result.Diagnostics, diagnostic{placeOf(d.Place), d.Message, d.Severity.String()})
		}
		return result, err
	}
	result.Places = []place{}
	for _, p := range answer.Places {
		result.Places = append(result.Places, placeOf(p))
	}
	return result, err
}

func (r request) position(kind api.Kind, site Site) (buffer.Offset, error) {
	switch {
	case kind == api.Diagnostics:
		return 0, nil
	case site == nil:
		return 0, errNoFile
	case kind == api.Format:
		return 0, nil
	case r.Pos == nil:
		return 0, errors.New(r.Op + " needs pos")
	case *r.Pos < 0 || *r.Pos > site.Text().Len():
		return 0, fmt.Errorf("pos is out of range; the text is %d long", site.Text().Len())
	}
	return *r.Pos, nil
}
