package wire

import (
	"cmp"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"

	"tted/buffer"
	"tted/internal/disk/textfile"
)

// A document travels as one zstd stream of its buffer encoding, cut into Chunks.
const (
	chunkSize = 32 << 10
	window    = 1 << 20
	maxWindow = 8 << 20
)

type chunkWriter struct{ m *mux }

func (w chunkWriter) Write(data []byte) (int, error) {
	for chunk := range slices.Chunk(data, chunkSize) {
		if err := w.m.Send(bulk, Message{Chunk: chunk}); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (m *mux) SendDoc(doc *buffer.Buffer) error {
	out, err := zstd.NewWriter(chunkWriter{m},
		zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(window), zstd.WithEncoderCRC(false)) // TLS has checked it
	if err != nil {
		return err
	}
	return cmp.Or(doc.Encode(out), out.Close(), m.Send(bulk, Message{End: true}))
}

type chunkReader struct {
	m    *mux
	last Message
}

func (r *chunkReader) Read(data []byte) (n int, err error) {
	for len(r.last.Chunk) == 0 {
		if r.last.End {
			return 0, io.EOF
		}
		r.last, err = r.m.Recv(bulk)
		if err != nil {
			return 0, err
		}
	}
	n = copy(data, r.last.Chunk)
	r.last.Chunk = r.last.Chunk[n:]
	return n, nil
}

type countingReader struct {
	io.Reader
	total  int
	report func(int)
}

func (r *countingReader) Read(data []byte) (int, error) {
	n, err := r.Reader.Read(data)
	r.total += n
	r.report(r.total)
	return n, err
}

func (m *mux) RecvDoc(progress func(int)) (*buffer.Buffer, error) {
	in, err := zstd.NewReader(&chunkReader{m: m},
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderLowmem(false))
	if err != nil {
		return nil, err
	}
	defer in.Close()
	defer m.streams[bulk].raw.Shrink() // yamux would keep a buffer as large as the window
	return buffer.Decode(&countingReader{Reader: in, report: progress}, textfile.MaxSize)
}
