// Package host owns one open file: it numbers everyone's edits, journals them,
// lets people in, and keeps the text and the file on disk in step.
//
// Everyone is a site on a link, the host's own editor included. Editing alone
// is a Host that nothing listens for.
package host

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"tted/internal/config"
	"tted/internal/home"
	"tted/internal/safe"
	"tted/internal/textfile"
	"tted/net/internal/wire"
	"tted/ttf"
)

// Options says how to open a file. The zero value is usable.
type Options struct {
	ConfigDir, StateDir string // default: tted's XDG folders
	Encoding            string // default: what the file's bytes show
	AutoSave            bool   // save soon after each edit, and on Close
	// Recover is asked whether to take up unsaved work that an earlier run
	// left. Nil means yes. Declined work goes to a rescue file.
	Recover func() bool
	Log     *slog.Logger // default: none
}

// The sites that are not guests.
const (
	diskSite   ttf.Site = 0 // changes made by other programs
	ownerSite  ttf.Site = 1
	firstGuest ttf.Site = 2
)

// Host is an open file. Its methods are safe to call from any goroutine.
type Host struct {
	opts    Options
	dirs    home.Dirs
	ctx     context.Context // ends everything, once guests have been told
	stop    context.CancelFunc
	workers sync.WaitGroup
	links   sync.WaitGroup // peers that are being served
	closed  sync.Once
	disk    disk
	edited  signal

	mu sync.Mutex // guards the rest
	state
	claim    claim
	indent   config.Indent
	journal  keeper
	access   *access // nil until the file is shared
	peers    map[ttf.Site]*peer
	knocks   []*knock
	knocked  uint32        // how many have, which numbers them
	authors  []wire.Person // who edited and have gone for good
	roster   []wire.Person // built on demand, and never changed
	news     []wire.Notice // from before the owner's editor came
	warning  string        // about the file on disk
	guessed  bool          // its encoding is
	trail    trail
	typed    typed
	readOnly bool // as it was when last looked at
	percent  int  // of a long save
	version  int  // the newest of the protocol that it speaks
	closing  bool
}

// signal wakes one goroutine. Wakes that come while it is busy count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Open reads a file, or recovers it from its journal. A file that does not
// exist is created by the first save.
func Open(path string, opts Options) (*Host, error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	h := &Host{
		opts: opts, dirs: home.Dirs{ConfigDir: opts.ConfigDir, StateDir: opts.StateDir},
		version: wire.Version, edited: newSignal(), peers: map[ttf.Site]*peer{},
	}
	resolved, err := textfile.Resolve(path)
	if err == nil {
		h.claim, err = newClaim(h.dirs, resolved)
	}
	if err == nil {
		err = h.load()
		if err != nil {
			h.claim.release()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	h.indent, h.readOnly = config.IndentFor(resolved), textfile.ReadOnly(resolved)
	h.ctx, h.stop = context.WithCancel(context.Background())
	h.startDisk()
	h.workers.Go(h.keep)
	return h, nil
}

func (h *Host) name() string { return filepath.Base(h.claim.path) }

// Close tells the guests and lets go of the file. Unsaved work stays in the
// journal, for the next Open. With AutoSave, the error is the last save's.
func (h *Host) Close() error { return h.close(false) }

// Discard is Close, but unsaved work is dropped for good.
func (h *Host) Discard() error { return h.close(true) }

func (h *Host) close(discard bool) (err error) {
	h.closed.Do(func() {
		h.mu.Lock()
		h.closing = true // no edit is taken from here on
		h.mu.Unlock()
		h.disk.finish()
		h.noticeLoss()
		if h.opts.AutoSave && !discard {
			err = h.saveIfModified()
		}
		h.mu.Lock()
		for _, p := range h.peers {
			h.dismiss(p, wire.Later, "the host has quit")
		}
		h.mu.Unlock()
		h.links.Wait()
		h.stop()
		h.workers.Wait()
		h.mu.Lock()
		defer h.mu.Unlock()
		err = cmp.Or(err, h.closeJournal(discard))
		h.claim.release()
	})
	return err
}

// noticeLoss has the journal keep the text if the file has just gone.
func (h *Host) noticeLoss() {
	if info, err := os.Stat(h.claim.path); h.onDisk.Len() > 0 && (err != nil || info.Size() == 0) {
		h.stillWriting(true)
	}
}

// announce shows news to everyone.
func (h *Host) announce(format string, args ...any) {
	h.notify(wire.Notice{Text: fmt.Sprintf(format, args...)}, everyone)
}

// Alert shows the owner a line that must not pass unseen, and logs it.
func (h *Host) Alert(text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.alert("%s", text)
}

// alert shows the owner news that must not pass unseen. It may name paths.
func (h *Host) alert(format string, args ...any) {
	notice := wire.Notice{Text: fmt.Sprintf(format, args...), Alert: true}
	if h.peers[ownerSite] == nil && len(h.news) < maxNotices {
		h.news = append(h.news, notice)
	}
	h.notify(notice, func(p *peer) bool { return p.Role == wire.Owner })
}

func (h *Host) notify(notice wire.Notice, to func(*peer) bool) {
	h.opts.Log.Info(safe.Line(notice.Text, wire.MaxText))
	for _, p := range h.peers {
		if to(p) {
			p.tell(notice)
		}
	}
}
