package sshd

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"strings"
	"sync"
	"time"

	"tted/internal/disk/textfile"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

const (
	maxKeyFile = 16 << 20
	maxNamed   = 8 // This many of the lines that are left out are named one by one.
)

// keyFile is the keys that may edit, or host at a relay. It tells the host of those that it leaves out.
type keyFile struct {
	path   string
	use    keyUse
	once   bool // The file is a pipe or a descriptor, so it can be read only once.
	report func(string)

	mu      sync.Mutex
	data    []byte
	lines   []keyLine
	failure string // This is the error of the last read, which has been reported.
}

func openKeyFile(path string, report func(string)) (*keyFile, error) {
	return openKeyFileFor(editing, path, report)
}

func openKeyFileFor(use keyUse, path string, report func(string)) (*keyFile, error) {
	f := &keyFile{path: path, use: use, once: !isRegular(path) || strings.HasPrefix(path, "/dev/fd/") || path == "/dev/stdin", report: report}
	data, err := f.read()
	if err != nil {
		return nil, err
	}
	leftOut := f.parse(data)
	if len(leftOut) == len(f.lines) {
		why := append(leftOut, "it is empty")[0]
		return nil, fmt.Errorf("%s has no key that tted can use (%s); give OpenSSH public keys that may %s", path, why, use.needs())
	}
	f.name(leftOut)
	return f, nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (f *keyFile) read() (data []byte, err error) {
	file, err := os.Open(f.path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxKeyFile+1))
	}
	if len(data) > maxKeyFile {
		err = fmt.Errorf("it is over %d MiB", maxKeyFile>>20)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the keys in %s: %w; give a file of OpenSSH public keys", f.path, textfile.Cause(err))
	}
	return data, nil
}

// parse takes data as the file's, and says why each line that admits nobody does not.
func (f *keyFile) parse(data []byte) (leftOut []string) {
	f.data, f.lines = data, nil
	number, now := 0, time.Now()
	for text := range bytes.Lines(bytes.TrimPrefix(data, []byte("\uFEFF"))) {
		number++
		text = bytes.TrimSpace(text)
		if len(text) == 0 || text[0] == '#' {
			continue
		}
		line := parseKeyLine(text)
		f.lines = append(f.lines, line)
		if why := line.useless(f.use, now); why != nil {
			leftOut = append(leftOut, safe.Line(fmt.Sprintf("line %d: %v", number, why), wire.MaxText))
		}
	}
	return leftOut
}

func (f *keyFile) name(leftOut []string) {
	for _, why := range leftOut[:min(len(leftOut), maxNamed)] {
		f.report(fmt.Sprintf("left out a key of %s, %s", f.path, why))
	}
	if more := len(leftOut) - maxNamed; more > 0 {
		f.report(fmt.Sprintf("left out %d more of the lines in %s", more, f.path))
	}
}

// refresh follows changes to the file. While it cannot be read, it has no keys.
func (f *keyFile) refresh() {
	var data []byte
	err := fmt.Errorf("%s is no longer a file, so no key is let in", f.path)
	if isRegular(f.path) { // opening a pipe would wait for its writer
		data, err = f.read()
	}
	if err == nil {
		f.failure = ""
	} else if f.failure != err.Error() {
		f.failure = err.Error()
		f.report(f.failure)
	}
	if !bytes.Equal(data, f.data) {
		f.name(f.parse(data))
	}
}

var errUnlisted = errors.New("it is not listed")

// find returns the line that lets a key in from an address. As with sshd, the
// first line whose conditions hold has the last word.
func (f *keyFile) find(fingerprint string, from netip.Addr) (keyLine, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.once {
		f.refresh()
	}
	why := errUnlisted
	for _, line := range f.lines {
		if line.fingerprint != fingerprint {
			continue
		}
		why = line.applies(from, time.Now())
		if why == nil {
			return line, f.use.barred(line)
		}
	}
	return keyLine{}, why
}
