// Package service owns the host's side of a call: what a service is, and what it may ask
// of the project. Each service is a package below this one. The host enforces roles and
// limits, and takes its own paths out of errors, so that no service has to.
package service

import (
	"context"

	"tted/internal/service/call"
	"tted/internal/session"
)

// Policy is who may call a service, and how often.
type Policy struct {
	Role session.Role // This is the least role that may call. The default lets in viewers.
	// PerLink and PerHost bound the calls that run at once. The defaults are 4, and no bound.
	PerLink, PerHost int
	// Calls is the plural noun for them in a refusal, such as "searches".
	Calls string
}

// Service is what a host registers.
type Service struct {
	Name string
	Policy
	// Serve answers one call. Its error reaches the caller, without the host's paths.
	Serve func(ctx context.Context, args *call.Payload, s Stream) error
}

// Stream is the host's end of one call.
type Stream interface {
	// Caller returns who calls, with the role that they have now.
	Caller() Person
	// Send waits while the caller is slow. It reports false once the call is over.
	Send(answer *call.Payload) bool
	// Receive waits for more arguments. It reports false once the call is over.
	Receive() (*call.Payload, bool)
	// Redact words an error for an answer, without the host's paths. Nil gives nothing.
	Redact(error) string
}

// Person is someone who calls.
type Person = session.Person

// Refusal is an error for a call that a service will not begin, and that is not worth repeating.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Call is one call, with the types of its service.
type Call[Args, Answer any] struct {
	Stream
	Args Args
}

// Answer is Send for the service's type.
func (c Call[Args, Answer]) Answer(answer Answer) bool { return c.Send(call.Pack(answer)) }

// More is Receive for the service's type. Arguments that are malformed end the call.
func (c Call[Args, Answer]) More() (args Args, ok bool) {
	payload, ok := c.Receive()
	if !ok {
		return args, false
	}
	args, err := call.Unpack[Args](payload)
	return args, err == nil
}

// New makes a Service from a function that has the types of its Spec. The context ends
// when the caller cancels, leaves or is removed.
func New[Args, Answer any](spec call.Spec[Args, Answer], policy Policy, serve func(context.Context, Call[Args, Answer]) error) Service {
	return Service{spec.Name, policy, func(ctx context.Context, payload *call.Payload, s Stream) error {
		args, err := call.Unpack[Args](payload)
		if err != nil {
			return Refusal(err.Error())
		}
		return serve(ctx, Call[Args, Answer]{s, args})
	}}
}
