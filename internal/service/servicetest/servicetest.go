// Package servicetest lets a service be tested with no host and no link.
package servicetest

import (
	"context"
	"errors"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
)

// Project is a service.Project of given documents.
type Project struct {
	service.Events
	Open []service.Document
}

// Documents returns Open.
func (p *Project) Documents() []service.Document { return p.Open }

// Document is a service.Document that only counts its saves.
type Document struct {
	State   service.Info
	Text    string
	Seq     uint64
	Failure error // Each save fails with this.
	Saves   int
}

// Info returns State.
func (d *Document) Info() service.Info { return d.State }

// Snapshot returns Text.
func (d *Document) Snapshot() *buffer.Buffer { return buffer.New(d.Text) }

// Version returns Text and Seq.
func (d *Document) Version() (*buffer.Buffer, uint64) { return d.Snapshot(), d.Seq }

// MayChange refuses nobody.
func (d *Document) MayChange(session.Role) error { return nil }

// Save counts.
func (d *Document) Save(service.Person) error {
	d.Saves++
	return d.Failure
}

// Caller is a call.Caller that serves each call to its end before it returns.
type Caller struct {
	Service service.Service
	Person  service.Person
}

// Call encodes what passes, as a link would. Its Handle is nil.
func (c Caller) Call(r call.Request) call.Handle {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	args, receive := r.Begin()
	err := c.Service.Serve(ctx, recode(args), stream{c.Person, receive, cancel})
	r.End(errors.Join(context.Cause(ctx), err), true)
	return nil
}

func recode(p *call.Payload) *call.Payload {
	var decoded call.Payload
	data, err := p.MarshalBinary()
	if err != nil || decoded.UnmarshalBinary(data) != nil {
		panic(err)
	}
	return &decoded
}

type stream struct {
	person  service.Person
	receive call.Receiver
	cancel  context.CancelCauseFunc
}

func (s stream) Caller() service.Person         { return s.person }
func (s stream) Receive() (*call.Payload, bool) { return nil, false }

func (s stream) Redact(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func (s stream) Send(answer *call.Payload) bool {
	apply, err := s.receive(recode(answer))
	if apply != nil {
		apply()
	}
	if err != nil {
		s.cancel(err)
	}
	return err == nil
}
