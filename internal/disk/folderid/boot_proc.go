//go:build unix && !darwin

package folderid

import "os"

// boot is shared by containers, which may share a folder, and not by clones of a
// machine, whose folders have the same numbers.
func boot() (string, error) {
	id, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	return string(id), err
}
