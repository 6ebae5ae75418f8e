package document

import (
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// canWatch is false on Windows, where nobody could rename any folder above a watched one.
const canWatch = runtime.GOOS != "windows"

// pollInterval is the time between looks at a file that is at rest. Without a watch it
// must be shorter than the pause that ends a burst of news, or a checkout makes several notices.
func pollInterval() time.Duration {
	if canWatch {
		return pollEvery
	}
	return 300 * time.Millisecond
}

// Watcher hears of changes on disk for any number of documents, as a system gives
// each user few of its kind. Where it fails, they still poll. The zero value is ready.
type Watcher struct {
	// changing is held over calls to system, which may wait for its events to be read.
	changing sync.Mutex
	system   *fsnotify.Watcher
	users    map[string]int // It counts the watches of each path that system watches.
	reader   sync.WaitGroup

	mu      sync.Mutex
	watches map[*watch]string // It has the file of each watch.
}

// watch is one document's interest in its file.
type watch struct {
	of      *Watcher // It is nil if the file is only polled.
	woken   signal
	watched string // This is the path that the system watches for it.
}

func (w *Watcher) newWatch() *watch { return &watch{of: w, woken: newSignal()} }

// follow watches a file's folder, as a rename over the file would end a watch on it.
// Where that would open every file in the folder, it watches the file afresh.
// An empty path ends the watch.
func (s *watch) follow(file string) {
	w, path := s.of, file
	if w == nil || !canWatch {
		return
	}
	if file != "" && runtime.GOOS == "linux" {
		path = filepath.Dir(file)
	}
	w.changing.Lock()
	defer w.changing.Unlock()
	if w.system == nil && (file == "" || !w.start()) {
		return
	}
	w.mu.Lock()
	w.watches[s] = file
	if file == "" {
		delete(w.watches, s)
	}
	w.mu.Unlock()
	if path != s.watched {
		w.leave(s.watched)
		s.watched = path
		if path != "" {
			w.users[path]++
		}
	}
	if path != "" {
		_ = w.system.Add(path)
	}
}

func (w *Watcher) leave(path string) {
	if w.users[path] > 1 {
		w.users[path]--
	} else if path != "" {
		delete(w.users, path)
		_ = w.system.Remove(path)
	}
}

func (w *Watcher) start() bool {
	system, err := fsnotify.NewWatcher()
	if err != nil {
		return false
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.system, w.users, w.watches = system, map[string]int{}, map[*watch]string{}
	w.reader.Go(func() {
		for {
			select {
			case event, open := <-system.Events:
				if !open {
					return
				}
				w.wakeAt(event.Name)
			case _, open := <-system.Errors: // events were lost
				if !open {
					return
				}
				w.WakeAll()
			}
		}
	})
	return true
}

// wakeAt wakes the documents at or below a path.
func (w *Watcher) wakeAt(path string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for s, file := range w.watches {
		if rest, ok := strings.CutPrefix(file, path); ok && (rest == "" || rest[0] == filepath.Separator) {
			s.woken.raise()
		}
	}
}

// WakeAll has every document look at its file.
func (w *Watcher) WakeAll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for s := range w.watches {
		s.woken.raise()
	}
}

// Close is for when every document has been finished.
func (w *Watcher) Close() {
	w.changing.Lock()
	defer w.changing.Unlock()
	if w.system != nil {
		_ = w.system.Close()
		w.reader.Wait()
	}
}
