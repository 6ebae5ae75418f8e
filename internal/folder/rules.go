package folder

import (
	"io"

	"tted/internal/folder/ignore"
)

func (j *judge) top() (scope, error) {
	var s scope
	for _, own := range j.private {
		if rel, in := within(j.dir, own); in {
			s.never = append(s.never, ignore.Lower(rel))
		}
	}
	return s, nil
}

func (j *judge) enter(s scope, d dir, entries []entry) (scope, error) {
	for _, e := range entries {
		if e.kind != 0 || e.name != gitIgnore && e.name != ownIgnore {
			continue
		}
		j.seen.note(j.abs(s.path + e.name))
		f, err := d.file(e.name)
		if err != nil {
			return s, err
		}
		text, err := io.ReadAll(f)
		_ = f.Close()
		if err != nil {
			return s, err
		}
		to := &s.git
		if e.name == ownIgnore {
			to = &s.own
		}
		*to = &layer{base{skip: len(s.path)}, ignore.Parse(string(text), foldsCase), *to}
	}
	return s, nil
}
