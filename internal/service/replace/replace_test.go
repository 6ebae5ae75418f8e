package replace

import (
	"context"
	"slices"
	"testing"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/edits"
	"tted/internal/testkit"
	"tted/internal/text/template"
	"tted/ttf"
)

func TestGroupsKeepTheirRawBytes(t *testing.T) {
	raw := ttf.RawByte(0xFF)
	pattern := testkit.Must(scan.Compile(scan.Query{Text: `<(.)(x)?>`, Regex: true}))
	match := lineMatcher(pattern, template.Parse(`$1a$2\n$3$none`, pattern.Groups()))
	got := slices.Collect(match(raw + ttf.BreakCRLF + "é<" + raw + "><bx>"))
	want := []buffer.Change{{From: 3, To: 6, Text: raw + "a\n$3$none"}, {From: 6, To: 10, Text: "bax\n$3$none"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

// slowEdit goes on until it is stopped.
type slowEdit struct{}

func (slowEdit) Apply(ctx context.Context, _ service.Person, _ []edits.File) (*edits.Receipt, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

// stopper is a caller who presses Esc.
type stopper struct {
	service.Stream
	last Answer
}

func (*stopper) Caller() service.Person         { return service.Person{} }
func (*stopper) Receive() (*call.Payload, bool) { return call.Pack(Request{Stop: true}), true }

func (s *stopper) Send(p *call.Payload) bool {
	s.last = testkit.Must(call.Unpack[Answer](p))
	return true
}

func TestAStopIsAnswered(t *testing.T) {
	caller := new(stopper)
	Host{Edits: slowEdit{}}.applyChosen(t.Context(), service.Call[Request, Answer]{Stream: caller}, []edits.File{{Changes: make([]buffer.Change, 2)}})
	if got := caller.last.Result; got == nil || *got != (Result{Stopped: true}) {
		t.Errorf("got %+v", got)
	}
}
