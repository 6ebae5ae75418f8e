// Package host is the door to a file or a folder, and the people in it: it lets
// them in, gives them roles, and routes what each sends to a document, which numbers
// the edits, journals them and keeps the text and the file on disk in step.
//
// Everyone is a site on a link, the host's own editor included. Editing alone
// is a Host that nothing listens for.
package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"golang.org/x/time/rate"

	"tted/internal/disk/home"
	"tted/internal/service"
	"tted/internal/service/changes"
	"tted/internal/service/console"
	"tted/internal/service/edits"
	"tted/internal/service/language/server"
	"tted/internal/text/safe"
	"tted/net/internal/document"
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
	// Offer, if set, is asked in place of Recover, and is told about the work.
	Offer func(Unsaved) bool
	// OfferAll, if set, is asked once by OpenFolder and OpenFiles, about the work on
	// all of their files. Without it Offer or Recover is, about the first.
	OfferAll func([]Unsaved) bool
	Log      *slog.Logger // default: none
	// OnProgress, if set, is told what is being done until the host has opened, and how much of
	// that is done. The total is 0 if it is not known. Any goroutine may call it, and often, so
	// it must not wait. The text has names of files, which may not be safe to print.
	OnProgress func(doing string, done, total int)
	// Run is the command that anyone who may edit can have the user's shell run, or
	// with RunOwnerOnly only the owner. They can thereby run anything as this user.
	Run          string
	RunOwnerOnly bool
	// LSP lets language servers start, whatever the user's settings and earlier answers say.
	// Whoever can edit can then make a server run or read things as this user.
	LSP bool
}

// Unsaved describes work that an earlier run left: When it was last edited, its
// Start, whether the file has Changed since, and how many More unnamed texts wait.
// In a folder it has the file's Path.
type Unsaved = document.Unsaved

// Host is an open file, or a folder of them. Its methods are safe to call from any goroutine.
type Host struct {
	opts     Options
	dirs     home.Dirs
	ctx      context.Context // It ends everything, once guests have been told.
	stop     context.CancelFunc
	workers  sync.WaitGroup
	links    sync.WaitGroup // It counts the peers that are being served.
	closed   sync.Once
	watcher  document.Watcher
	console  *console.Console
	servers  *server.Servers // It is nil for private files.
	edits    *edits.Host     // This is the Applier for other services.
	changes  *changes.Host
	events   service.Events
	services map[string]registered // It does not change once the host has started.
	project  *project

	storing sync.Mutex // It is taken before mu, and held while the access file is read or written.

	// Every document needs mu, and takes it under its own lock. So it is never held
	// over the disk, the log, or a call to a document that may wait.
	mu      sync.Mutex
	version int          // This is the newest version of the protocol that the host speaks.
	docs    []*hostedDoc // The slice is replaced, and never changed in place.
	people  people
	access  *access // It is nil until the host is shared. Setting it needs storing too.
	knocks  []*knock
	knocked uint32 // It counts the knocks so far, and so numbers them.
	closing bool

	forwardedKnocks *rate.Limiter // It limits how often strangers behind a forward can disturb the owner.
}

func newHost(opts Options) *Host {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	h := &Host{
		opts: opts, dirs: home.Dirs{ConfigDir: opts.ConfigDir, StateDir: opts.StateDir},
		version: wire.Version, people: newPeople(), services: map[string]registered{},
		forwardedKnocks: rate.NewLimiter(rate.Every(forwardedKnockEvery), maxForwardedKnocks),
	}
	h.ctx, h.stop = context.WithCancel(context.Background())
	h.project = newProject(h)
	h.console = newConsole(h)
	h.changes = changes.New(changesView{projectView{h}})
	return h
}

// start makes a host, whose project is given its files by open.
func start(opts Options, open func(*Host) error) (*Host, error) {
	h := newHost(opts)
	document.Sweep(h.dirs)
	if err := open(h); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	h.registerServices()
	h.registerLanguage()
	return h, nil
}

// Close tells the guests and lets go of the file. Unsaved work stays in the
// journal, for the next Open. The error has a line for each file whose last save, with
// AutoSave, failed, or whose work could not be kept. It says what became of that work.
func (h *Host) Close() error { return h.close(false) }

// Discard is Close, but unsaved work is dropped for good.
func (h *Host) Discard() error { return h.close(true) }

func (h *Host) close(discard bool) (err error) {
	h.closed.Do(func() {
		h.mu.Lock()
		h.closing = true
		h.mu.Unlock()
		h.console.Close()
		if h.servers != nil {
			h.servers.Close()
		}
		h.project.registry.busy.Wait()
		docs := h.openDocs()
		saves := make([]error, len(docs))
		for i, r := range docs {
			saves[i] = r.doc.Finish(discard)
		}
		h.mu.Lock()
		for _, p := range h.people.peers {
			p.dismiss(wire.Later, "the host has quit")
		}
		h.mu.Unlock()
		h.links.Wait()
		h.stop()
		h.workers.Wait()
		var closeErrors []error
		for i, r := range docs {
			closeErrors = append(closeErrors, r.closeError(saves[i], r.doc.Close(discard)))
			h.events.Publish(service.Closed{Document: documentView{r}})
		}
		err = errors.Join(closeErrors...)
		h.changes.Close()
		h.watcher.Close()
		h.project.resumeStore.close()
	})
	return err
}

func (h *Host) openDocs() []*hostedDoc {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.docs
}

// Alert shows the owner a line that must not pass unseen, and logs it.
func (h *Host) Alert(text string) { h.tellOwner(wire.Notice{Text: text, Alert: true}) }

// AlertGuest shows one guest a line that must not pass unseen, if they are here.
func (h *Host) AlertGuest(site ttf.Site, text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.tell(wire.Notice{Text: text, Alert: true}, func(p *peer) bool { return p.Site == site })
}

func (h *Host) tellOwner(notice wire.Notice) {
	h.log(notice)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.tellOwner(notice)
}

// notify logs news, and shows it to some of those who are here.
func (h *Host) notify(notice wire.Notice, to func(*peer) bool) {
	h.log(notice)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.tell(notice, to)
}

func (h *Host) log(notice wire.Notice) { h.opts.Log.Info(safe.Line(notice.Text, wire.MaxText)) }

// announce shows news to everyone but one, who may be nil.
func (h *Host) announce(but *peer, format string, args ...any) {
	h.notify(wire.Notice{Text: fmt.Sprintf(format, args...)}, func(p *peer) bool { return p != but })
}
