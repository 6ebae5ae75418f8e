package pipe

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"tted/buffer"
	"tted/ttf"
)

type request struct {
	Op   string         `json:"op"`
	Pos  *buffer.Offset `json:"pos"`
	Len  *buffer.Offset `json:"len"`
	Text *string        `json:"text"`
}

// escapes matches each escape in JSON, with half a surrogate pair as group 1.
var escapes = regexp.MustCompile(`\\u[dD][89abAB]..\\u[dD][c-fC-F]..|(\\u[dD][89a-fA-F])|\\.`)

// hasLoneSurrogate finds what encoding/json would turn into U+FFFD unasked.
func hasLoneSurrogate(line []byte) bool {
	for at := escapes.FindSubmatchIndex(line); at != nil; at = escapes.FindSubmatchIndex(line) {
		line = line[at[1]:]
		if at[2] >= 0 {
			return true
		}
	}
	return false
}

func parse(line []byte) (r request, err error) {
	line = bytes.TrimPrefix(line, []byte("\uFEFF"))
	err = json.Unmarshal(line, &r)
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
		return r, fmt.Errorf("%q has the wrong kind of value; pos and len are whole numbers, op and text are strings", e.Field)
	}
	if err != nil {
		return r, errors.New(`the line is not one JSON object; write it as in {"op":"text"}`)
	}
	if r.Text != nil && strings.Contains(*r.Text, "\uFFFD") && (!utf8.Valid(line) || hasLoneSurrogate(line)) {
		return r, errors.New("the text is not valid Unicode; send UTF-8, and whole surrogate pairs")
	}
	return r, nil
}

// handle carries out one request. It calls waiting before one that may be slow.
func handle(site Site, line []byte, waiting func()) (reply, error) {
	r, err := parse(line)
	if err != nil {
		return reply{}, err
	}
	switch r.Op {
	case "insert", "delete", "update":
		var op ttf.Op
		op, err = r.plan(site.Site(), site.Text())
		if err == nil {
			err = site.Do(op, buffer.Selection{}, false)
		}
	case "undo":
		err = step(site.Undo, r.Op)
	case "redo":
		err = step(site.Redo, r.Op)
	case "text":
		return reply{Text: new(ttf.Plain(site.Text().String()))}, nil
	case "sync", "save":
		waiting()
		err = site.Settle(r.Op == "save")
	default:
		err = fmt.Errorf("no op is called %.40q; use insert, delete, update, undo, redo, text, sync or save", r.Op)
	}
	return reply{}, err
}

func step(move func() (ttf.Op, buffer.Selection, error), name string) error {
	op, _, err := move()
	if err == nil && op.Empty() {
		return errors.New("nothing to " + name)
	}
	return err
}

func (r request) plan(site ttf.Site, text *buffer.Buffer) (ttf.Op, error) {
	var covers buffer.Offset
	switch {
	case r.Op == "delete" && (r.Pos == nil || r.Len == nil):
		return ttf.Op{}, errors.New("delete needs pos and len")
	case r.Op == "delete":
		covers, r.Text = *r.Len, new("")
	case r.Pos == nil || r.Text == nil:
		return ttf.Op{}, errors.New(r.Op + " needs pos and text")
	case r.Op == "update":
		covers = buffer.Offset(ttf.Count(*r.Text))
	}
	at := *r.Pos
	if at < 0 || covers < 0 || covers > text.Len()-at {
		return ttf.Op{}, fmt.Errorf("the %s is out of range; the text is %d long", r.Op, text.Len())
	}
	if r.Op == "update" {
		return text.PlanUpdate(site, at, *r.Text), nil
	}
	return text.Plan(site, buffer.Change{From: at, To: at + covers, Text: *r.Text}), nil
}
