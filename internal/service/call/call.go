// Package call owns what the two ends of a call to a service agree on, and the caller's
// side of it. A call is one cancellable request with a stream of answers.
package call

import (
	"errors"
	"fmt"
	"sync"

	"github.com/fxamacker/cbor/v2"
)

// Spec names a service, and gives the types of its arguments and its answers. Both need
// CBOR tags with integer keys, which never change once they are released.
type Spec[Args, Answer any] struct{ Name string }

// MaxElements is the most that an array may hold in arguments or in one answer.
const MaxElements = 1024

var decoder = sync.OnceValue(func() cbor.DecMode {
	mode, err := cbor.DecOptions{
		MaxNestedLevels: 8, MaxArrayElements: MaxElements, MaxMapPairs: 64,
		IndefLength: cbor.IndefLengthForbidden, TagsMd: cbor.TagsForbidden,
		UTF8: cbor.UTF8DecodeInvalid, // Text is cleaned where it is shown, and is not refused.
	}.DecMode()
	if err != nil {
		panic(err) // The options are constants.
	}
	return mode
})

// Unmarshal decodes CBOR from a peer, within limits on its depth and its lengths.
func Unmarshal(data []byte, value any) error { return decoder().Unmarshal(data, value) }

// Payload is arguments or an answer. It is encoded only if it leaves the process, so its
// sender must not change the value afterwards.
type Payload struct {
	value   any
	encoded []byte
}

// Pack wraps a value.
func Pack(value any) *Payload { return &Payload{value: value} }

// ErrMalformed means that a payload does not hold the type that its service uses.
var ErrMalformed = errors.New("a call's message is malformed")

// Unpack returns what a payload holds. A nil one holds the zero value.
func Unpack[T any](p *Payload) (value T, err error) {
	if p == nil {
		return value, nil
	}
	if held, same := p.value.(T); same {
		return held, nil
	}
	if err := Unmarshal(p.encoded, &value); err != nil {
		return value, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return value, nil
}

// MarshalBinary encodes the value, which a message carries as a byte string.
func (p *Payload) MarshalBinary() ([]byte, error) {
	if p.value == nil {
		return p.encoded, nil
	}
	return cbor.Marshal(p.value)
}

// UnmarshalBinary keeps the bytes for Unpack, which knows their type.
func (p *Payload) UnmarshalBinary(data []byte) error {
	*p = Payload{encoded: append([]byte(nil), data...)}
	return nil
}
