// Package winjob owns Windows job objects. A job holds a process and all that descend
// from it, so they can be ended together, even after their parents have gone.
package winjob

import (
	"errors"
	"fmt"
	"runtime"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Options say how a job treats its processes. They can be combined.
type Options uint32

const (
	// KillOnClose ends the processes when the job is closed, or this process ends in any way.
	KillOnClose Options = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	// WithoutChildren leaves the children of a process out of the job.
	WithoutChildren Options = windows.JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK
)

// Job is a job object. It must not be used after Close.
type Job struct{ handle windows.Handle }

// New returns an empty job.
func New(options Options) (*Job, error) {
	handle, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot make a job object: %w", err)
	}
	// The call takes the address as a number, so the limits must not move meanwhile.
	limits := new(windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION)
	var pinner runtime.Pinner
	pinner.Pin(limits)
	defer pinner.Unpin()
	// Without BREAKAWAY_OK, a program that expressly asks to leave its job would fail to start.
	limits.BasicLimitInformation.LimitFlags = uint32(options) | windows.JOB_OBJECT_LIMIT_BREAKAWAY_OK
	_, err = windows.SetInformationJobObject(handle, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(limits)), uint32(unsafe.Sizeof(*limits)))
	if err != nil {
		_ = windows.CloseHandle(handle)
		return nil, fmt.Errorf("cannot set up a job object: %w", err)
	}
	return &Job{handle}, nil
}

// Add puts a process in the job. Children that it has already started stay outside, so start
// it with CREATE_SUSPENDED if they matter. If it is in another job, this one is nested in that.
func (j *Job) Add(pid int) error {
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err == nil {
		err = windows.AssignProcessToJobObject(j.handle, process)
		_ = windows.CloseHandle(process)
	}
	if err != nil {
		return fmt.Errorf("cannot put a process in a job object: %w", err)
	}
	return nil
}

// Kill ends every process in the job, and in those nested in it.
func (j *Job) Kill() { _ = windows.TerminateJobObject(j.handle, 1) }

// Close releases the job.
func (j *Job) Close() { _ = windows.CloseHandle(j.handle) }

// Resume runs a process that was started with CREATE_SUSPENDED. It has to look for the
// process's thread, because os/exec does not keep the handle.
func Resume(pid int) error {
	threads, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPTHREAD, 0)
	if err != nil {
		return fmt.Errorf("cannot list the threads: %w", err)
	}
	defer func() { _ = windows.CloseHandle(threads) }()
	entry := windows.ThreadEntry32{Size: uint32(unsafe.Sizeof(windows.ThreadEntry32{}))}
	found := false
	// Another program, such as a virus scanner, may have added a thread. Resuming that does nothing.
	for err = windows.Thread32First(threads, &entry); err == nil; err = windows.Thread32Next(threads, &entry) {
		if entry.OwnerProcessID == uint32(pid) && resumeThread(entry.ThreadID) == nil {
			found = true
		}
	}
	if !found {
		return errors.New("cannot resume a new process")
	}
	return nil
}

func resumeThread(id uint32) error {
	thread, err := windows.OpenThread(windows.THREAD_SUSPEND_RESUME, false, id)
	if err != nil {
		return err
	}
	defer func() { _ = windows.CloseHandle(thread) }()
	_, err = windows.ResumeThread(thread)
	return err
}
