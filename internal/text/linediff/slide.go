package linediff

func runEnd(marks []bool, i int) int {
	for i < len(marks) && marks[i] {
		i++
	}
	return i
}

func runStart(marks []bool, i int) int {
	for i > 0 && marks[i-1] {
		i--
	}
	return i
}

// slide moves each run of changed tokens over equal neighbours, joining the runs
// that it meets. It ends opposite a change on the other side if it can, and else
// where the indentation suggests or, without byIndent, as late as it can.
func slide(tokens []string, marks, others []bool, byIndent bool) {
	var faces []bool // Element n reports whether the other side has a change after n unchanged tokens.
	for j := 0; j <= len(others); j = runEnd(others, j) + 1 {
		faces = append(faces, runEnd(others, j) > j)
	}
	for from, kept := 0, 0; from < len(tokens); from, kept = from+1, kept+1 {
		to := runEnd(marks, from)
		if to == from {
			continue
		}
		up := func() {
			marks[from-1], marks[to-1] = true, false
			from, to, kept = runStart(marks, from-1), to-1, kept-1
		}
		facing, earliest := -1, to
		for size := 0; size != to-from; {
			size, facing = to-from, -1
			for from > 0 && tokens[from-1] == tokens[to-1] {
				up()
			}
			earliest = to
			for {
				if faces[kept] {
					facing = to
				}
				if to == len(tokens) || tokens[from] != tokens[to] {
					break
				}
				marks[from], marks[to] = false, true
				from, to, kept = from+1, runEnd(marks, to), kept+1
			}
		}
		end := to
		if facing >= 0 {
			end = facing
		} else if byIndent && earliest < to {
			end = bestEnd(tokens, earliest, to, to-from)
		}
		for to > end {
			up()
		}
		from = to
	}
}
