package folderid

import (
	"os"
	"syscall"
)

func identify(dir string) (machine string, volume, file uint64, err error) {
	f, err := os.Open(dir)
	if err != nil {
		return "", 0, 0, err
	}
	defer f.Close()
	var info syscall.ByHandleFileInformation
	if err := syscall.GetFileInformationByHandle(syscall.Handle(f.Fd()), &info); err != nil {
		return "", 0, 0, err
	}
	machine, err = os.Hostname()
	return machine, uint64(info.VolumeSerialNumber), uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow), err
}
