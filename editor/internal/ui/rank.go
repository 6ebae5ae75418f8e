package ui

// Rank orders the parts of the status line. When room is short, the last rank gives way first.
type Rank int

// The ranks, from what is never dropped to what is dropped first.
const (
	RankAlways  Rank = iota // RankAlways is for the file's name.
	RankUrgent              // RankUrgent is for a lost link, or a program that is running.
	RankMode                // RankMode is for what changes the meaning of keys, or awaits the user.
	RankPerson              // RankPerson is for the names of the others.
	RankResult              // RankResult is for what a search or a check finds in the present text.
	RankOutcome             // RankOutcome is for how the last run ended, which may have been long ago.
	RankDetail              // RankDetail is for the file's format, and warnings.
	RankWaiting             // RankWaiting is for a language server that is not ready.
	RankHint                // RankHint is for the help key, and signs that all is well.
	RankExtra               // RankExtra is for the rest.
)
