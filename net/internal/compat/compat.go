// Package compat translates between calls and version 2 of the wire, in which each
// service had an Ask and messages of its own. Only the edges of a link use it.
package compat

import (
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/service/list"
	"tted/internal/service/save"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/net/internal/wire"
)

// CallOf returns the call that an old guest's Ask stands for, or nil.
func CallOf(ask wire.Ask) *wire.ServiceCall {
	switch {
	case ask.Console:
		return &wire.ServiceCall{Service: term.Spec.Name}
	case ask.List:
		return &wire.ServiceCall{Service: list.Follow.Name}
	case ask.Files:
		return &wire.ServiceCall{Service: list.Fresh.Name}
	case ask.Search != nil:
		return &wire.ServiceCall{Service: search.Spec.Name, Args: call.Pack(*ask.Search)}
	case ask.SaveAll:
		return &wire.ServiceCall{Service: save.Spec.Name}
	}
	return nil
}

// AskOf returns what to ask an old host for a call, or false if it lacks the service.
func AskOf(c wire.ServiceCall) (ask wire.Ask, known bool) {
	ask = wire.Ask{
		Console: c.Service == term.Spec.Name, SaveAll: c.Service == save.Spec.Name,
		List: c.Service == list.Follow.Name, Files: c.Service == list.Fresh.Name,
	}
	if query, err := call.Unpack[session.Query](c.Args); c.Service == search.Spec.Name && err == nil {
		ask.Search = &query
	}
	return ask, CallOf(ask) != nil
}

// ToOld returns a call's message as an old peer knows it, or false if it has no such message.
func ToOld(service string, m wire.Message) (wire.Message, bool) {
	if m.Args != nil {
		order, err := call.Unpack[term.Request](m.Args)
		return wire.Message{Order: &order}, err == nil
	}
	a := m.Answer
	switch service {
	case search.Spec.Name:
		hits, _ := call.Unpack[[]session.Hit](a.Data) // The service has packed that type.
		return wire.Message{Hits: &wire.Hits{Hits: hits, End: a.End, Error: a.Error}}, true
	case save.Spec.Name:
		return wire.Message{Reply: &wire.Reply{Done: a.Error == "", Error: a.Error, State: a.State}}, a.End
	case term.Spec.Name:
		update, _ := call.Unpack[*term.Update](a.Data)
		return wire.Message{Update: update}, !a.End
	default:
		change, _ := call.Unpack[list.Change](a.Data)
		return wire.Message{Paths: &change}, !a.End
	}
}

// FromOld returns an old peer's message as a call has it. Any other stays as it is.
func FromOld(service string, m wire.Message) wire.Message {
	var a wire.ServiceAnswer
	switch {
	case m.Order != nil:
		return wire.Message{Args: call.Pack(*m.Order)}
	case m.Update != nil && service == term.Spec.Name:
		a.Data = call.Pack(m.Update)
	case m.Paths != nil && (service == list.Follow.Name || service == list.Fresh.Name):
		a.Data, a.End = call.Pack(*m.Paths), m.Paths.End && service == list.Fresh.Name
	case m.Hits != nil && service == search.Spec.Name:
		a.Data, a.End, a.Error = call.Pack(m.Hits.Hits), m.Hits.End, m.Hits.Error
	case m.Reply != nil && service == save.Spec.Name:
		a.End, a.Error, a.State = true, m.Reply.Error, m.Reply.State
	default:
		return m
	}
	return wire.Message{Answer: &a}
}
