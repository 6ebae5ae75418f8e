package textfile

import "syscall"

func changeTime(st *syscall.Stat_t) int64 { return st.Ctimespec.Nano() }

// BeingWritten is always false here: only Linux can tell.
func BeingWritten(string) bool { return false }
