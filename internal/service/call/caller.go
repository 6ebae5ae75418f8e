package call

import "errors"

// Caller starts calls. Its methods, those of its Handles, and every callback but a
// Receiver run on the one goroutine that polls it. None of them waits.
type Caller interface {
	Call(Request) Handle
}

// Handle is a call that has been started.
type Handle interface {
	// Send gives the service more arguments. It reports false if they were left out,
	// since the host is not taking them.
	Send(*Payload) bool
	// SendAfterEdits is Send, once the host has the caller's edits so far. If that fails, it calls failed.
	SendAfterEdits(args *Payload, failed func(error))
	// Cancel stops the service's work. No callback follows.
	Cancel()
}

// Request describes a call. Spec.Request makes the usual one.
type Request struct {
	Service string
	// Doing completes the sentence "cannot … while offline".
	Doing string
	// Activity, if set, names the call on the user's screen while it is slow, as in "listing the changes".
	// A Lasting call shows only until its first answer.
	Activity string
	// AfterEdits holds the call back until the host has the caller's edits so far.
	AfterEdits bool
	// Lasting has the call wait for the link, and start again each time that it is cut.
	Lasting bool
	// Repeated has a call that has ended be made again after each reconnect, until it is cancelled.
	Repeated bool
	// Begin is called for each attempt. It returns the arguments, and what takes the answers.
	Begin func() (*Payload, Receiver)
	// End hears why an attempt is over, which is nil if the service has finished. Only a
	// Lasting call has attempts that are not its last.
	End func(err error, last bool)
}

// Receiver checks an answer on a goroutine of the call's own, where it may take its time.
// What it returns, unless that is nil, runs in a later poll. An error ends the call.
type Receiver func(*Payload) (apply func(), err error)

// Receive makes a Receiver for the service's type of answer.
func (Spec[Args, Answer]) Receive(check func(Answer) (apply func(), err error)) Receiver {
	return func(p *Payload) (func(), error) {
		answer, err := Unpack[Answer](p)
		if err != nil {
			return nil, err
		}
		return check(answer)
	}
}

// Request makes a call of one attempt, whose answers and end are heard in polls. The
// answers come from a peer, so their text is not safe to print.
func (s Spec[Args, Answer]) Request(args Args, onAnswer func(Answer), onEnd func(error)) Request {
	receiver := s.Receive(func(answer Answer) (func(), error) { return func() { onAnswer(answer) }, nil })
	return Request{
		Service: s.Name, Doing: s.Name,
		Begin: func() (*Payload, Receiver) { return Pack(args), receiver },
		End:   func(err error, _ bool) { onEnd(err) },
	}
}

// NoHost is the Caller of an editor that has no host. Each call fails at once, before Call returns.
type NoHost struct{}

// ErrNoHost is how they fail.
var ErrNoHost = errors.New("this editor has no host that could do that")

// Call ends the call.
func (NoHost) Call(r Request) Handle {
	r.End(ErrNoHost, true)
	return ended{}
}

type ended struct{}

func (ended) Send(*Payload) bool                            { return false }
func (ended) SendAfterEdits(_ *Payload, failed func(error)) { failed(ErrNoHost) }
func (ended) Cancel()                                       {}
