package find

import (
	"errors"
	"fmt"
	"regexp"

	"tted/editor/internal/quota"
	"tted/editor/internal/text/search"
)

var errLongLine = errors.New("too long for this pattern over SSH; search for plain text, or use tted --join")

// compile makes a pattern that stays within the user's quota.
func (f *Finder) compile(text string) (*search.Pattern, error) {
	compile := search.Compile
	if f.words {
		compile = search.CompileWords
	}
	share := f.ui.Loop().Quota()
	if share == nil {
		return compile(text, f.regex)
	}
	steps := search.Steps(text, f.regex)
	if f.words && !f.regex { // Plain text is then matched as an expression.
		steps = search.Steps(regexp.QuoteMeta(text), true)
	}
	if steps > quota.MaxPattern {
		return nil, fmt.Errorf("over the limit of %d steps over SSH; shorten it", quota.MaxPattern)
	}
	pattern, err := compile(text, f.regex)
	pattern.Bound(func(line, chars, bytes int) bool {
		err := errLongLine
		if steps*chars <= quota.MaxMatching {
			err = share.Hold(quota.Matches, bytes)
		}
		if err != nil {
			f.cutShort.Store(new(fmt.Sprintf("the search stopped at line %d, as the next lines are %v", line+1, err)))
		}
		return err == nil
	})
	return pattern, err
}

// tellIfCutShort tells of a scan that has left out some of the text.
func (f *Finder) tellIfCutShort() {
	if why := f.cutShort.Swap(nil); why != nil {
		f.ui.Alert("search", *why)
	}
}
