package wire

import (
	"bufio"
	"errors"
	"fmt"
)

const writeSize = 64 << 10 // many messages are framed and written in parts of this size

// mux is the four streams of a link or a channel, on a link.
type mux struct {
	link    *muxConn
	fail    func() // ends the link or the channel
	streams [numStreams]*stream
	readers [numStreams]*bufio.Reader
	limits  [numStreams]int
	scratch [numStreams][128]byte // where a short message is framed
	people  peopleReceived
}

// dial opens the guest's streams. A link's own have the number 0.
func (m *mux) dial(number int) (err error) {
	m.limits = [...]int{maxState, MaxEntry, maxPresence + maxSmall, maxState}
	for s := range numStreams {
		m.streams[s], err = m.link.openStream(Open{s, number})
		if err != nil {
			return err
		}
		m.readers[s] = bufio.NewReader(m.streams[s])
	}
	return nil
}

// accept takes the host's streams.
func (m *mux) accept(number int) (err error) {
	m.limits = [...]int{maxSmall, maxBatch, maxPresence, maxSmall}
	for s := range numStreams {
		m.streams[s], err = m.link.acceptStream()
		if err != nil {
			return err
		}
		m.readers[s] = bufio.NewReader(m.streams[s])
		err = expect(m.readers[s], Open{s, number})
		if err != nil {
			return err
		}
	}
	return nil
}

// expect reads a stream's first frame.
func expect(in *bufio.Reader, want Open) error {
	first, err := readFrame(in, maxSmall)
	if err == nil && (first.Open == nil || *first.Open != want) {
		err = fmt.Errorf("stream %d was not opened as such", want.Stream)
	}
	return err
}

func (m *mux) Send(s Stream, messages ...Message) (err error) {
	out := m.scratch[s][:0]
	for i, message := range messages {
		out, err = appendFrame(out, message)
		if err != nil {
			return err
		}
		if len(out) < writeSize && i < len(messages)-1 {
			continue
		}
		_, err = m.streams[s].Write(out)
		if err != nil {
			m.fail() // the far reader would wait for the rest for ever
			return err
		}
		out = out[:0]
	}
	return nil
}

func (m *mux) Recv(s Stream) (Message, error) {
	message, err := readFrame(m.readers[s], m.limits[s])
	if err != nil && m.link.heartbeat.silent.Load() {
		err = errors.New("the link went silent")
	}
	if s == Control && message.State != nil {
		m.people.restore(message.State)
	}
	return message, err
}
