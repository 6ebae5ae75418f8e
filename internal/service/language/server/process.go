package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"tted/internal/disk/textfile"
	"tted/internal/shell"
)

// limits are how long a server is waited for, and how much it may send.
type limits struct {
	start   time.Duration // It must answer the first request in this time.
	request time.Duration // Any other request is cancelled after this.
	hung    time.Duration // It is stopped once requests have gone unanswered for this long.
	restart time.Duration // This is the pause before a restart, times the failures so far.

	// These decide when it has caught up with what it was sent.
	report     time.Duration // It has this long after a text, or after its latest progress, to report on that text.
	settle     time.Duration // It must have been quiet for this long.
	secondPass time.Duration // It has this long after any change, as gopls checks a file's dependents a second later.
	silent     time.Duration // It has this long after a change on disk, if it reports nothing.

	flood floodLimit
}

var usualLimits = limits{
	start: 30 * time.Second, request: 20 * time.Second, hung: 50 * time.Second, restart: 300 * time.Millisecond,
	report: 10 * time.Second, settle: 250 * time.Millisecond, secondPass: 1500 * time.Millisecond, silent: 3 * time.Second,
	flood: floodLimit{perSecond: 2000, burst: 30_000},
}

var errHung = errors.New("it stopped answering")

// process is one run of a server's program, with the connection to it.
type process struct {
	instance *instance
	ctx      context.Context // It ends when the process does, and its cause says why.
	stop     context.CancelCauseFunc
	stream   jsonrpc2.Stream
	conn     jsonrpc2.Conn
	workers  sync.WaitGroup

	// These are set before the process is ready, and never change afterwards.
	capabilities protocol.ServerCapabilities
	encoding     protocol.PositionEncodingKind

	documents  documents
	client     client
	disk       diskWatch
	unanswered atomic.Pointer[time.Time] // This is when the first request since the last answer was made, if it timed out.
}

// startProcess runs the program until the context ends. The caller must call wait.
func startProcess(ctx context.Context, in *instance, args []string) (*process, error) {
	p := &process{instance: in}
	p.documents.process, p.client.process = p, p
	p.ctx, p.stop = context.WithCancelCause(context.WithoutCancel(ctx))
	cmd, finish := shell.Program(p.ctx, in.root, args)
	cmd.Stderr = &in.servers.log
	// The pipe is our own, since Wait would close that of StdoutPipe before all of it is read.
	output, childOutput, err := os.Pipe()
	if err != nil {
		p.stop(err)
		return nil, err
	}
	defer childOutput.Close()
	cmd.Stdout = childOutput
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		p.stop(err)
		_ = output.Close()
		return nil, fmt.Errorf("it cannot be run: %w", textfile.Cause(err))
	}
	queue := &sendQueue{due: make(chan struct{}, 1)}
	// The output stays open until the program has ended. If the stream closed it on a bad message,
	// the program would die of a broken pipe, and that could be reported as the cause.
	p.stream = jsonrpc2.NewStream(struct {
		io.ReadCloser
		io.Writer
	}{io.NopCloser(newFrameReader(output, in.servers.limits.flood)), queue})
	p.conn = jsonrpc2.NewConn(versionedStream{p.stream, p}, jsonrpc2.WithCodec(codec{}))
	p.conn.Go(p.ctx, p.client.handle)
	p.workers.Go(func() { queue.drain(p.ctx, input) })
	p.workers.Go(func() {
		_ = cmd.Wait()
		p.stop(fmt.Errorf("it ended with %v", cmd.ProcessState))
		finish()
		_ = output.Close()
	})
	p.workers.Go(func() {
		<-p.conn.Done()
		if p.conn.Err() == nil { // It has closed its output, so its exit most likely follows and says more.
			sleep(p.ctx, time.Second)
		}
		p.stop(connectionError(p.conn.Err()))
	})
	p.workers.Go(func() {
		select {
		case <-ctx.Done():
			p.shutDown()
			p.stop(ctx.Err())
		case <-p.ctx.Done():
		}
	})
	return p, nil
}

// shutDown gives a running server a moment to exit by itself, and so to remove its temporary files.
func (p *process) shutDown() {
	if p.instance.status.Load().process != p {
		return
	}
	const grace = 300 * time.Millisecond
	ctx, cancel := context.WithTimeout(p.ctx, grace)
	defer cancel()
	if _, err := p.conn.Call(ctx, protocol.MethodShutdown, nil, nil); err == nil {
		_ = p.conn.Notify(ctx, protocol.MethodExit, nil)
		<-ctx.Done()
	}
}

func connectionError(err error) error {
	for _, known := range []error{errTooLarge, errFlood, errUnread} {
		if errors.Is(err, known) {
			return known
		}
	}
	if err == nil {
		return errHung
	}
	return errHeader
}

// wait returns why the process ended, once nothing is left of it.
func (p *process) wait() error {
	p.workers.Wait()
	return context.Cause(p.ctx)
}

func (p *process) notify(method string, params any) {
	data, err := protocol.Marshal(params)
	if err == nil {
		_, err = p.stream.Write(p.ctx, jsonrpc2.NewNotification(method, data))
	}
	if err != nil {
		p.stop(err)
	}
}

// call makes a request, and stops a server that has answered none for too long.
func (p *process) call(ctx context.Context, method string, params, result any) (jsonrpc2.ID, error) {
	in, began := p.instance, time.Now()
	limited, cancel := context.WithTimeout(ctx, in.servers.limits.request)
	defer cancel()
	id, err := p.conn.Call(limited, method, params, result)
	switch {
	case err == nil || limited.Err() == nil && !p.disconnected(err):
		p.unanswered.Store(nil)
		return id, err
	case p.disconnected(err):
		return id, fmt.Errorf("%s has stopped; try again", in.name)
	case errors.Is(limited.Err(), context.DeadlineExceeded) && p.client.progress() == "":
		first := p.unanswered.CompareAndSwap(nil, &began)
		if since := p.unanswered.Load(); !first && since != nil && time.Since(*since) > in.servers.limits.hung {
			p.stop(errHung)
		}
	}
	if ctx.Err() != nil { // The protocol package tells the server.
		return id, err
	}
	number, _ := id.Number()
	p.notify(protocol.MethodCancelRequest, map[string]int64{"id": number})
	return id, fmt.Errorf("%s did not answer in time; try again", in.name)
}

// disconnected reports whether a request failed because the connection has ended.
func (p *process) disconnected(err error) bool {
	return p.ctx.Err() != nil || p.conn.Err() != nil || errors.Is(err, io.EOF) || errors.Is(err, jsonrpc2.ErrClientClosing)
}

// codec is the protocol package's encoding, which alone knows its union types.
type codec struct{}

func (codec) Marshal(value any) ([]byte, error)      { return protocol.Marshal(value) }
func (codec) Unmarshal(data []byte, value any) error { return protocol.Unmarshal(data, value) }

// sleep reports whether it lasted its whole time.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
