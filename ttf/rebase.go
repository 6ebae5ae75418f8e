package ttf

import "slices"

// TransformAll transforms a against a sequence of operations by other sites,
// each of which applies after the one before. The results are those of calling
// Transform on each in turn.
//
// Doing that would walk all of a for every step, which is quadratic when two
// long histories meet. So a large a is cut into a tree of stretches, and each
// step visits only the stretches that it touches.
func TransformAll(a Op, seq []Op) (Op, []Op) {
	out := make([]Op, len(seq))
	if a.NumRuns() <= stretchSize || len(seq) < 4 {
		for i, b := range seq {
			a, out[i] = Transform(a, b)
		}
		return a, out
	}
	root := newStretch(a.list(), a.site, 0, beyond)
	var built Builder
	for i, b := range seq {
		runs := read(b)
		root.transform(&runs, b.site, 0, 0, &built)
		out[i] = built.Op(b.site)
	}
	root.flatten(0, &built)
	return built.Op(a.site), out
}

const stretchSize = 8

// stretch is the part of an operation over span characters, with the inserts
// before each of them. Positions count from its start.
type stretch struct {
	span  Pos
	grows Pos
	op    Op        // in a leaf
	parts []stretch // elsewhere
}

func newStretch(all []Run, site Site, from, to Pos) stretch {
	s := stretch{span: to - from}
	for runs, step := all, (len(all)+stretchSize-1)/stretchSize; len(all) > stretchSize && len(runs) > 0; {
		n := min(max(step, stretchSize), len(runs))
		for n < len(runs) && runs[n].At == runs[n-1].At {
			n++ // ties are decided in one place
		}
		if n == len(all) {
			break
		}
		end := to
		if n < len(runs) {
			end = runs[n].At
		}
		part := newStretch(runs[:n], site, from, end)
		s.parts = append(s.parts, part)
		s.grows += part.grows
		runs, from = runs[n:], end
	}
	if s.parts == nil {
		runs := slices.Clone(all)
		for i, r := range runs {
			runs[i].At -= from
			s.grows += r.growth()
		}
		s.op = opOf(runs, site)
	}
	return s
}

// transform takes the runs that fall in s, which starts at from and has grew
// characters inserted before it. It returns how much longer they made s.
func (s *stretch) transform(runs *reader, site Site, from, grew Pos, out *Builder) (added Pos) {
	end := from + s.span
	if s.parts == nil {
		var inside Builder
		for runs.more() && runs.At < end {
			r := runs.takeBefore(end)
			inside.Add(r.moved(-from))
			added += r.growth()
		}
		var after Op
		s.op, after = Transform(s.op, inside.Op(site))
		for r := range after.Runs() {
			out.Add(r.moved(from + grew))
		}
	}
	for i := 0; i < len(s.parts) && runs.more(); i++ {
		part := &s.parts[i]
		next := from + part.span
		if runs.At < next {
			added += part.transform(runs, site, from, grew, out)
		}
		from, grew = next, grew+part.grows
	}
	s.span += added
	if s.op.NumRuns() > 4*stretchSize {
		*s = newStretch(s.op.list(), s.op.site, 0, s.span) // inserts have cut a range to pieces
	}
	return added
}

func (s *stretch) flatten(from Pos, out *Builder) {
	for r := range s.op.Runs() {
		out.Add(r.moved(from))
	}
	for i := range s.parts {
		s.parts[i].flatten(from, out)
		from += s.parts[i].span
	}
}
