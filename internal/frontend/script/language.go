package script

import (
	"cmp"
	"errors"

	"tted/buffer"
	"tted/internal/service/call"
	"tted/internal/service/language/api"
)

// Ask syncs, and then puts a question to the host's language service. The position is in the current
// file, as it was before the sync.
func (s *Script) Ask(request api.Request, at buffer.Offset) (api.Answer, error) {
	return s.callLanguage(api.Query, request, at)
}

// Change is Ask for an edit. It returns once the current file has the edit.
func (s *Script) Change(request api.Request, at buffer.Offset) error {
	answer, err := s.callLanguage(api.Change, request, at)
	if err != nil {
		return err
	}
	return s.record(answer.Receipt)
}

func (s *Script) callLanguage(spec call.Spec[api.Request, api.Answer], request api.Request, at buffer.Offset) (all api.Answer, err error) {
	request.At, err = s.syncAt(at)
	if err != nil {
		return all, err
	}
	if f := s.current; f != nil {
		request.Path = f.hostPath()
	}
	add := func(part api.Answer) {
		all.Places = append(all.Places, part.Places...)
		all.Diagnostics = append(all.Diagnostics, part.Diagnostics...)
		all.Receipt = cmp.Or(part.Receipt, all.Receipt)
		all.Cut = all.Cut || part.Cut
	}
	err = callHost(s, spec, request, add)
	return all, err
}

// callHost calls a service, and waits for its end.
func callHost[Args, Answer any](s *Script, spec call.Spec[Args, Answer], args Args, onAnswer func(Answer)) error {
	var ended bool
	var failure error
	defer s.link.Call(spec.Request(args, onAnswer, func(why error) { ended, failure = true, why })).Cancel()
	err := s.waitUntil(func() bool { return ended })
	return cmp.Or(err, failure)
}

// syncAt syncs, and carries a position over the edits that this takes in.
func (s *Script) syncAt(at buffer.Offset) (api.Anchor, error) {
	f := s.current
	if f == nil {
		return api.Anchor{}, nil
	}
	// The position follows the character after it, which is the one that a script points at.
	pos, onCharacter := f.Text().ToModel(at), at < f.Text().Len()
	if onCharacter {
		pos = f.Text().ToModel(at+1) - 1
	}
	changes, err := f.settle(f.Sync)
	if err == nil && changes.Reset {
		err = errors.New("the host has sent the text afresh, so the position is lost; read the text and ask again")
	}
	for _, op := range changes.Ops {
		pos = op.Follow(pos)
	}
	seq, pos := f.Anchor(pos)
	return api.Anchor{Seq: seq, Pos: pos}, err
}
