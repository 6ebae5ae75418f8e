package shell

import (
	"bytes"

	"golang.org/x/sys/unix"
)

// processes lists the processes that have not ended.
func processes(mark string) (all []relations) {
	const zombie = 5
	list, _ := unix.SysctlKinfoProcSlice("kern.proc.all")
	for i := range list {
		info := &list[i]
		if info.Proc.P_stat == zombie {
			continue
		}
		p := relations{process: process{int(info.Proc.P_pid), info.Proc.P_starttime.Nano()}, parent: int(info.Eproc.Ppid)}
		p.session, _ = unix.Getsid(p.pid)
		arguments, _ := unix.SysctlRaw("kern.procargs2", p.pid) // This includes the environment.
		p.marked = bytes.Contains(arguments, []byte("\x00"+mark))
		all = append(all, p)
	}
	return all
}
