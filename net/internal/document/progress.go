package document

import "fmt"

// Progress is told what is being done and how much of it is, from any goroutine. The
// total is 0 if it is not known. A nil Progress hears nothing.
type Progress func(doing string, done, total int)

// Report tells p, unless it is nil.
func (p Progress) Report(doing string, done, total int) {
	if p != nil {
		p(doing, done, total)
	}
}

// ForFile returns the Progress for the work on one of several files, counted from 0. Unless
// that is the only file, it reports the count of files in place of the file's own progress.
func (p Progress) ForFile(doing string, index, files int) Progress {
	if files > 1 {
		p.Report(fmt.Sprintf("%s: file %d of %d", doing, index+1, files), index, files)
		return nil
	}
	return p
}
