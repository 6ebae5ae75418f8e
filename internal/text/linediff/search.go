package linediff

// maxCost is how many differing tokens a search passes from each end before it
// gives up. Up to there git's search is exact as well.
const maxCost = 256

// point lies before a[i] and b[j].
type point struct{ i, j int }

// front is how far a search has come from one end of two lists, on each of the
// diagonals i-j from low to high that an equal number of differences leads to.
type front struct {
	step      int // 1 from the start, -1 from the end
	origin    point
	low, high int
	reach     [2*maxCost + 1]int // This is the furthest i on each diagonal.
}

func (f *front) start(origin point, step int) {
	f.origin, f.step = origin, step
	f.low, f.high = origin.i-origin.j, origin.i-origin.j
	*f.on(f.low) = origin.i
}

func (f *front) on(diagonal int) *int { return &f.reach[diagonal-(f.origin.i-f.origin.j)+maxCost] }

func (f *front) has(diagonal int) bool {
	return f.low <= diagonal && diagonal <= f.high && (diagonal-f.low)%2 == 0
}

// advance passes one more difference and the equal tokens beyond it, and says
// where it meets the front that comes from the other end.
func (f *front) advance(a, b []string, opposite *front) (at point, met bool) {
	low, high := f.low-1, f.high+1
	if low < -len(b) {
		low += 2
	}
	if high > len(a) {
		high -= 2
	}
	for k := high; k >= low; k -= 2 {
		var i int
		if f.step > 0 {
			i = f.forward(a, b, k)
		} else {
			i = f.backward(a, b, k)
		}
		*f.on(k) = i
		if opposite.has(k) && (i-*opposite.on(k))*f.step >= 0 {
			return point{i, i - k}, true
		}
	}
	f.low, f.high = low, high
	return point{}, false
}

func (f *front) forward(a, b []string, k int) (i int) {
	if k > f.low {
		i = *f.on(k - 1) + 1
	}
	if k < f.high {
		i = max(i, *f.on(k + 1))
	}
	for i < len(a) && i-k < len(b) && a[i] == b[i-k] {
		i++
	}
	return i
}

func (f *front) backward(a, b []string, k int) int {
	i := len(a)
	if k > f.low {
		i = *f.on(k - 1)
	}
	if k < f.high {
		i = min(i, *f.on(k + 1)-1)
	}
	for i > 0 && i-k > 0 && a[i-1] == b[i-k-1] {
		i--
	}
	return i
}

// furthest returns the point of the front, within the lists, that has passed the most tokens.
func (f *front) furthest(a, b []string) (best point, passed int) {
	for k := f.high; k >= f.low; k -= 2 {
		i := min(max(*f.on(k), 0, k), len(a), len(b)+k)
		if n := (2*i - k - f.origin.i - f.origin.j) * f.step; n > passed {
			best, passed = point{i, i - k}, n
		}
	}
	return best, passed
}

// searcher is Myers's search from both ends ("An O(ND) Difference Algorithm and
// Its Variations", section 4b). Among equally short edits it takes the one that
// git takes, which decides how repeated lines merge. Diff libraries take others.
type searcher struct{ down, up front }

// middle returns a point halfway along a shortest edit of two lists that differ
// at both ends. If that costs too much, it returns the best point that it reached.
func (s *searcher) middle(a, b []string) (at point, exact bool) {
	s.down.start(point{}, 1)
	s.up.start(point{len(a), len(b)}, -1)
	for range maxCost {
		at, exact = s.down.advance(a, b, &s.up)
		if !exact {
			at, exact = s.up.advance(a, b, &s.down)
		}
		if exact {
			return at, true
		}
	}
	early, ahead := s.down.furthest(a, b)
	late, behind := s.up.furthest(a, b)
	if ahead > behind {
		return early, false
	}
	return late, false
}
