package bridge

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"tted/internal/frontend/bridge/mirror"
	"tted/internal/session"
	"tted/internal/text/safe"
)

// JSON-RPC's codes, and the Language Server Protocol's for a request that is well made.
const (
	parseError     = -32700
	invalidRequest = -32600
	unknownMethod  = -32601
	invalidParams  = -32602
	requestFailed  = -32803
)

const (
	maxURI    = 16 << 10
	maxID     = 256
	maxNotice = 2 << 10 // This limits a notice, in characters.
)

// rpcError is an error as the editor gets it.
type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func (f *rpcError) Error() string { return f.Message }

// request is a message from the editor. Its fields are those of its method.
type request struct {
	id        json.RawMessage // It is nil for a notification.
	method    string
	malformed *rpcError // It is nil unless the message is malformed.
	read      time.Time

	uri      string
	content  string
	revision int
	delta    mirror.Delta
	ranges   []mirror.Range
}

var noID = json.RawMessage("null")

func decode(body []byte) request {
	var m struct{ JSONRPC, Method, ID, Params json.RawMessage }
	err := json.Unmarshal(body, &m)
	if _, broken := errors.AsType[*json.SyntaxError](err); broken {
		return request{id: noID, malformed: &rpcError{parseError, fmt.Sprintf("a message is not JSON (%v); check its Content-Length", err)}}
	}
	if len(m.ID) > maxID || bytes.IndexAny(m.ID, "{[tf") == 0 || !utf8.Valid(m.ID) {
		return request{id: noID, malformed: &rpcError{invalidRequest, "a request has a bad id; use a number or a short string"}}
	}
	r := request{id: m.ID}
	if err != nil || string(m.JSONRPC) != `"2.0"` || json.Unmarshal(m.Method, &r.method) != nil {
		r.malformed = &rpcError{invalidRequest, `a message is not a request; send an object with "jsonrpc": "2.0" and a "method"`}
		if r.id == nil {
			r.id = noID
		}
		return r
	}
	if !slices.Contains([]string{"open", "close", "edit", "cursor"}, r.method) {
		r.malformed = &rpcError{unknownMethod, fmt.Sprintf("there is no method %q; use open, close, edit or cursor", safe.Line(r.method, 40))}
	} else if err := r.take(m.Params); err != nil {
		r.malformed = &rpcError{invalidParams, fmt.Sprintf("the params of %s are malformed: %v", r.method, err)}
	}
	return r
}

func (r *request) take(params []byte) error {
	var p struct {
		URI, Content *string
		Revision     *int
		Delta        []strictReplacement
		Ranges       []strictRange
	}
	if params == nil {
		return errors.New("there are none")
	}
	err := json.Unmarshal(params, &p)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be this %s", cmp.Or(strings.ToLower(wrong.Field), "a value"), safe.Line(wrong.Value, 40))
	}
	switch {
	case err != nil:
		return err
	case p.URI == nil || len(*p.URI) > maxURI:
		return fmt.Errorf("they need a uri of at most %d KiB", maxURI>>10)
	case r.method == "open" && p.Content == nil:
		return errors.New("they need a content")
	case r.method == "edit" && (p.Revision == nil || p.Delta == nil):
		return errors.New("they need a revision and a delta")
	case r.method == "cursor" && (p.Ranges == nil || len(p.Ranges) > session.MaxCarets):
		return fmt.Errorf("they need ranges, %d at most", session.MaxCarets)
	}
	r.uri, r.content, r.revision = *p.URI, *cmp.Or(p.Content, new(string)), *cmp.Or(p.Revision, new(int))
	for _, part := range p.Delta {
		r.delta = append(r.delta, mirror.Replacement(part))
	}
	for _, part := range p.Ranges {
		r.ranges = append(r.ranges, mirror.Range(part))
	}
	return nil
}

// The strict types refuse a missing field, which would otherwise be read as 0. A list of them
// therefore takes no more memory than its JSON.
type (
	strictRange       mirror.Range
	strictReplacement mirror.Replacement
)

func (s *strictRange) UnmarshalJSON(data []byte) error {
	var r struct {
		Start, End struct{ Line, Character *int }
	}
	if err := json.Unmarshal(data, &r); err != nil {
		return err
	}
	for _, n := range []*int{r.Start.Line, r.Start.Character, r.End.Line, r.End.Character} {
		if n == nil || *n < 0 {
			return errors.New("a range needs a start and an end, each with a line and a character from 0")
		}
	}
	s.Start = mirror.Position{Line: *r.Start.Line, Character: *r.Start.Character}
	s.End = mirror.Position{Line: *r.End.Line, Character: *r.End.Character}
	return nil
}

func (s *strictReplacement) UnmarshalJSON(data []byte) error {
	var r struct {
		Range       *strictRange
		Replacement *string
	}
	if err := json.Unmarshal(data, &r); err != nil {
		return err
	}
	if r.Range == nil || r.Replacement == nil {
		return errors.New("each part of a delta needs a range and a replacement")
	}
	s.Range, s.Text = mirror.Range(*r.Range), *r.Replacement
	return nil
}

// These are the messages that the editor is sent.
type (
	reply struct {
		Version string          `json:"jsonrpc"`
		ID      json.RawMessage `json:"id"`
		Result  string          `json:"result,omitempty"` // Neovim's plug-in takes null for no answer.
		Error   *rpcError       `json:"error,omitempty"`
	}
	notification struct {
		Version string `json:"jsonrpc"`
		Method  string `json:"method"`
		Params  any    `json:"params"`
	}
	edit struct {
		URI      string       `json:"uri"`
		Revision int          `json:"revision"`
		Delta    mirror.Delta `json:"delta"`
	}
	cursor struct {
		User   string         `json:"userid"`
		Name   string         `json:"name"`
		URI    string         `json:"uri"`
		Ranges []mirror.Range `json:"ranges"`
	}
)

func (c cursor) equal(d cursor) bool {
	return c.User == d.User && c.Name == d.Name && c.URI == d.URI && slices.Equal(c.Ranges, d.Ranges)
}

// gone is c with no ranges, which takes it off the screen.
func (c cursor) gone() cursor {
	c.Ranges = []mirror.Range{}
	return c
}
