package folderid

import "syscall"

func boot() (string, error) { return syscall.Sysctl("kern.bootsessionuuid") }
