package query

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"tted/internal/service/language/api"
)

// The protocol numbers its kinds from 1, in these orders.
const (
	symbolKinds = "file,module,namespace,package,class,method,property,field,constructor,enum,interface,function,variable," +
		"constant,string,number,boolean,array,object,key,null,enum member,struct,event,operator,type parameter"
	completionKinds = "text,method,function,constructor,field,variable,class,interface,module,property,unit,value,enum," +
		"keyword,snippet,color,file,reference,folder,enum member,constant,struct,event,operator,type parameter"
)

func kindName(names string, kind uint32) string {
	for name := range strings.SplitSeq(names, ",") {
		kind--
		if kind == 0 {
			return name
		}
	}
	return ""
}

func (r *request) outline(ctx context.Context) (answer api.Answer, err error) {
	result, err := r.view.Server.DocumentSymbol(ctx, &protocol.DocumentSymbolParams{TextDocument: r.document()})
	if err != nil {
		return answer, err
	}
	switch result := result.(type) {
	case protocol.DocumentSymbolSlice:
		r.addTree(&answer, result, 0)
	case protocol.SymbolInformationSlice:
		for _, symbol := range result {
			r.addSymbol(&answer, symbol.BaseSymbolInformation, symbol.Location, 0)
		}
	}
	slices.SortStableFunc(answer.Symbols, func(a, b api.Symbol) int { return comparePlaces(a.Place, b.Place) })
	return answer, nil
}

func (r *request) addTree(answer *api.Answer, symbols []protocol.DocumentSymbol, depth int) {
	for _, symbol := range symbols {
		base := protocol.BaseSymbolInformation{Name: symbol.Name, Kind: symbol.Kind, ContainerName: symbol.Detail}
		r.addSymbol(answer, base, protocol.Location{URI: r.file.URI, Range: symbol.SelectionRange}, depth)
		r.addTree(answer, symbol.Children, depth+1)
	}
}

func (r *request) projectSymbols(ctx context.Context) (answer api.Answer, err error) {
	result, err := r.view.Server.Symbols(ctx, &protocol.WorkspaceSymbolParams{Query: r.Text})
	if err != nil {
		return answer, err
	}
	switch result := result.(type) {
	case protocol.SymbolInformationSlice:
		for _, symbol := range result {
			r.addSymbol(&answer, symbol.BaseSymbolInformation, symbol.Location, 0)
		}
	case protocol.WorkspaceSymbolSlice:
		for _, symbol := range result {
			switch location := symbol.Location.(type) {
			case *protocol.Location:
				r.addSymbol(&answer, symbol.BaseSymbolInformation, *location, 0)
			case *protocol.LocationUriOnly:
				r.addSymbol(&answer, symbol.BaseSymbolInformation, protocol.Location{URI: location.URI}, 0)
			}
		}
	}
	return answer, nil
}

func (r *request) addSymbol(answer *api.Answer, symbol protocol.BaseSymbolInformation, location protocol.Location, depth int) {
	if len(answer.Symbols) == maxPlaces {
		answer.Cut = true
		return
	}
	s, err := r.source(location.URI)
	if err != nil {
		return
	}
	place := s.place(location.Range)
	place.Text = ""
	answer.Symbols = append(answer.Symbols, api.Symbol{
		Name: r.label(symbol.Name), Kind: kindName(symbolKinds, uint32(symbol.Kind)),
		Detail: r.label(valueOf(symbol.ContainerName)), Depth: depth, Place: place,
	})
}

// valueOf returns what a pointer points to, or the zero value.
func valueOf[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
