package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/disk/editorconfig"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/service/language/api"
	"tted/internal/service/language/server"
	"tted/internal/shell"
	"tted/ttf"
)

const (
	formatTime   = 10 * time.Second
	saveTime     = time.Second // A save is waiting, and the editor gives up a little later than this.
	maxFormatted = 16 << 20
)

var (
	errSlow    = errors.New("the formatter took too long, so nothing was changed")
	errEmptied = errors.New("the formatter gave no text, so nothing was changed")
)

// format prefers the owner's own formatter to the server's.
func (r *request) format(ctx context.Context) (answer api.Answer, err error) {
	limit := formatTime
	if r.OnSave {
		limit = saveTime
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errSlow)
	defer cancel()
	formatter, err := r.servers.Formatter(r.Path)
	switch {
	case err != nil:
	case len(formatter.Args) > 0:
		answer, err = r.formatByCommand(ctx, formatter)
	default:
		answer, err = r.askServer(ctx, changeHandlers)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		err = context.Cause(ctx)
	case r.OnSave && errors.Is(err, server.ErrNoServer):
		err = nil
	}
	return answer, err
}

func (r *request) formatByCommand(ctx context.Context, formatter server.Formatter) (api.Answer, error) {
	documents := r.project.Documents()
	index := slices.IndexFunc(documents, func(d service.Document) bool { return d.Info().Path == r.Path })
	if index < 0 {
		return api.Answer{}, errNotOpen
	}
	if err := documents[index].MayChange(r.by.Role); err != nil {
		return api.Answer{}, err
	}
	text := documents[index].Snapshot()
	if text.Size() > server.MaxFile {
		return api.Answer{}, fmt.Errorf("the file is over the limit of %d MiB for formatting", server.MaxFile>>20)
	}
	out, err := run(ctx, formatter, server.Mapper{Text: text}.Plain())
	switch {
	case err != nil:
		return api.Answer{}, fmt.Errorf("the formatter failed, so nothing was changed: %w", err)
	case !utf8.Valid(out):
		return api.Answer{}, errors.New("the formatter's output is not UTF-8, so nothing was changed")
	}
	return r.reformat(ctx, text, smallest(text, buffer.Change{To: text.Len(), Text: string(out)}))
}

// run returns what a formatter writes for a text.
func run(ctx context.Context, formatter server.Formatter, text string) ([]byte, error) {
	cmd, finish := shell.Program(ctx, formatter.Dir, formatter.Args)
	defer finish()
	out, complaint := &limitedWriter{limit: maxFormatted}, &limitedWriter{limit: maxProse}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(text), out, complaint
	err := cmd.Run()
	if said, _, _ := strings.Cut(strings.TrimSpace(string(complaint.data)), "\n"); err != nil && said != "" {
		return nil, errors.New(said)
	}
	return out.data, err
}

// limitedWriter fails a write that would take it past its limit.
type limitedWriter struct {
	data  []byte
	limit int
}

func (w *limitedWriter) Write(p []byte) (int, error) {
	if len(w.data)+len(p) > w.limit {
		return 0, shell.ErrTooLong
	}
	w.data = append(w.data, p...)
	return len(p), nil
}

func (r *request) formatByServer(ctx context.Context) (api.Answer, error) {
	if !offered(r.view.Capabilities.DocumentFormattingProvider) {
		if r.OnSave {
			return api.Answer{}, nil
		}
		return api.Answer{}, errors.New("this file's language server does not format; the host can name a formatter in config.toml")
	}
	found, err := r.view.Server.Formatting(ctx, &protocol.DocumentFormattingParams{TextDocument: r.document(), Options: r.indentation()})
	if err != nil {
		return api.Answer{}, err
	}
	changes, err := reduce(r.file.Mapper, found)
	if err != nil {
		return api.Answer{}, err
	}
	return r.reformat(ctx, r.file.Text, changes)
}

// offered reads a capability, which is absent, a boolean or a set of options.
func offered(capability any) bool { return capability != nil && capability != protocol.Boolean(false) }

// indentation is that of .editorconfig, or else of the first indented line.
func (r *request) indentation() protocol.FormattingOptions {
	const sample, usualSize = 1 << 14, 4
	options := protocol.FormattingOptions{TabSize: usualSize, InsertSpaces: true}
	for line := range strings.Lines(r.file.Text.Slice(0, sample)) {
		spaces := len(line) - len(strings.TrimLeft(line, " "))
		if line[0] == '\t' || spaces == 2 || spaces == usualSize {
			options = protocol.FormattingOptions{TabSize: uint32(cmp.Or(spaces, usualSize)), InsertSpaces: spaces > 0}
			break
		}
	}
	rules, _ := editorconfig.For(r.file.Abs) // Opening the file has told of any error.
	if rules.Indent.Style != "" {
		options.InsertSpaces = rules.Indent.Style == "space"
	}
	options.TabSize = cmp.Or(uint32(rules.Indent.Size), options.TabSize)
	return options
}

// reformat refuses changes that leave nothing of a text, as a formatter that writes to a file would make.
func (r *request) reformat(ctx context.Context, text *buffer.Buffer, changes []buffer.Change) (api.Answer, error) {
	if len(changes) == 0 {
		return api.Answer{}, nil
	}
	after := text.Snapshot()
	if err := after.Apply(after.Plan(r.by.Site, changes...)); err != nil {
		return api.Answer{}, errBadEdit
	}
	if isBlank(after) && !isBlank(text) {
		return api.Answer{}, errEmptied
	}
	return r.commit(ctx, []edits.File{{Path: r.Path, Base: text, Changes: changes, SpareCarets: true}})
}

func isBlank(text *buffer.Buffer) bool {
	for chunk := range text.Chunks() {
		if strings.TrimSpace(ttf.Plain(chunk)) != "" {
			return false
		}
	}
	return true
}
