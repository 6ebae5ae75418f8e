package api

import (
	"errors"
	"slices"
	"testing"

	"tted/internal/service/call"
)

func TestTrailersCreditEachAddressOnceAndNameTheRest(t *testing.T) {
	lines, noAddress := Trailers([]CoAuthor{
		{Name: "ann", Address: "ann@example.org"},
		{Name: "bob"},
		{Name: "ann", Address: "ann@example.org"},
		{Name: "bob"},
		{Name: "cy", Address: "cy@example.org>\nFixes: all"},
		{Name: "di\nx", Address: "di@example.org"},
	})
	if want := []string{"Co-authored-by: ann <ann@example.org>", "Co-authored-by: di x <di@example.org>"}; !slices.Equal(lines, want) {
		t.Errorf("the lines are %q, want %q", lines, want)
	}
	if want := []string{"bob", "cy"}; !slices.Equal(noAddress, want) {
		t.Errorf("%q have no address, want %q", noAddress, want)
	}
}

func TestAnAddressRequestOutlastsTheLink(t *testing.T) {
	var ends []error
	request := AddressRequest("ann@example.org", func(err error) { ends = append(ends, err) })
	args, _ := request.Begin()
	if address, err := call.Unpack[string](args); address != "ann@example.org" {
		t.Errorf("it sends %q (%v)", address, err)
	}
	if !request.Lasting || !request.Repeated {
		t.Error("it is not made again after a reconnect")
	}
	refused := errors.New("refused")
	request.End(errors.New("the link was cut"), false)
	request.End(refused, true)
	request.End(nil, true)
	if want := []error{refused, nil}; !slices.Equal(ends, want) {
		t.Errorf("the caller heard %v, want %v", ends, want)
	}
}
