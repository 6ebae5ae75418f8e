package pipe

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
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
	Path string         `json:"path"`
	Name string         `json:"name"`
	Find string         `json:"find"`
}

var ops = []string{
	"insert", "delete", "update", "undo", "redo", "text", "sync", "save", "files", "open",
	"definition", "references", "diagnostics", "rename-symbol", "format", "changes", "take-back", "replace-all", "remove",
}

var errNoFile = errors.New(`no file is open; open one as in {"op":"open","path":"a.txt"}, or start with --open`)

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
		return r, fmt.Errorf("%q has the wrong kind of value; pos and len are whole numbers, op, text, find, path and name are strings", e.Field)
	}
	if err != nil {
		return r, errors.New(`the line is not one JSON object; write it as in {"op":"text"}`)
	}
	replaced := r.Text != nil && strings.Contains(*r.Text, "\uFFFD") || strings.Contains(r.Path+r.Find, "\uFFFD")
	if replaced && (!utf8.Valid(line) || hasLoneSurrogate(line)) {
		return r, errors.New("the text is not valid Unicode; send UTF-8, and whole surrogate pairs")
	}
	return r, nil
}

// handle carries out one request. It calls waiting before one that may be slow.
func handle(project Project, line []byte, waiting func()) (reply, error) {
	r, err := parse(line)
	if err != nil {
		return reply{}, err
	}
	site := project.Current()
	switch {
	case !slices.Contains(ops, r.Op):
		return reply{}, fmt.Errorf("no op is called %.40q; use one of %s", r.Op, strings.Join(ops, ", "))
	case languageOps[r.Op] != 0:
		waiting()
		return r.askLanguage(project)
	case r.Op == "changes" || r.Op == "take-back":
		waiting()
		return r.askHistory(project)
	case r.Op == "replace-all":
		waiting()
		return r.replaceAll(project)
	case r.Op == "remove":
		waiting()
		return reply{}, r.remove(project)
	case r.Op == "files":
		waiting()
		files, err := project.Files()
		return reply{Files: append([]string{}, files...)}, err
	case r.Op == "open" && r.Path == "":
		return reply{}, errors.New("open needs path")
	case r.Op == "open":
		waiting()
		err = project.Open(r.Path)
		return reply{Length: length(project)}, err
	case site == nil && r.Op == "sync":
		return reply{}, nil
	case site == nil && (r.Op == "undo" || r.Op == "redo"):
		return reply{}, r.undoWithNoFile(project, waiting)
	case site == nil:
		return reply{}, errNoFile
	}
	return r.apply(project.Site(), site, waiting)
}

// apply carries out a request that is about one file.
func (r request) apply(self ttf.Site, site Site, waiting func()) (_ reply, err error) {
	switch r.Op {
	case "undo", "redo":
		var found bool
		found, err = site.TakeBack(r.Op == "redo", waiting)
		if err == nil && !found {
			err = errors.New("nothing to " + r.Op)
		}
	case "text":
		return reply{Text: new(ttf.Plain(site.Text().String()))}, nil
	case "sync", "save":
		waiting()
		err = site.Settle(r.Op == "save")
	default:
		var op ttf.Op
		op, err = r.plan(self, site.Text())
		if err == nil {
			err = site.Do(op, buffer.Selection{}, false)
		}
	}
	return reply{}, err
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
