//go:build unix && !darwin

package shell

import (
	"bytes"
	"os"
	"strconv"
	"strings"
)

// processes lists the processes in /proc that have not ended.
func processes(mark string) (all []relations) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])) // These start at field 3 of proc(5).
		if len(fields) < 20 || fields[0] == "Z" {
			continue
		}
		p := relations{process: process{pid: pid}}
		p.parent, _ = strconv.Atoi(fields[1])
		p.session, _ = strconv.Atoi(fields[3])
		p.start, _ = strconv.ParseInt(fields[19], 10, 64)
		environment, _ := os.ReadFile("/proc/" + entry.Name() + "/environ")
		p.marked = bytes.Contains(append([]byte{0}, environment...), []byte("\x00"+mark))
		all = append(all, p)
	}
	return all
}
