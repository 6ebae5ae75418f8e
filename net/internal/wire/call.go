package wire

import "tted/internal/service/call"

// ServiceCall asks a service for something. It is answered by ServiceAnswers on the edits stream, which
// also takes any further Args. Ending the channel cancels it.
type ServiceCall struct {
	Service string        `cbor:"1,keyasint"`
	Args    *call.Payload `cbor:"2,keyasint,omitempty"`
}

// ServiceAnswer is one of a call's, or its end.
type ServiceAnswer struct {
	Data  *call.Payload `cbor:"1,keyasint,omitempty"`
	End   bool          `cbor:"2,keyasint,omitempty"`
	Error string        `cbor:"3,keyasint,omitempty"` // With End, it says why the call failed.
	State *State        `cbor:"4,keyasint,omitempty"` // With End, it is the link's state after the call.
}
