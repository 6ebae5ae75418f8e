package openssh

import (
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"testing"
	"time"

	"tted/internal/testkit"
)

// The test runs itself twice more: as tted, and as the ssh that tted starts.
func TestSSHEndsWithAKilledParent(t *testing.T) {
	const roleVariable, addressVariable = "TTED_TEST_ROLE", "TTED_TEST_ADDRESS"
	again := func(role string) *exec.Cmd {
		cmd := exec.Command(testkit.Must(os.Executable()), "-test.run=^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), roleVariable+"="+role)
		return cmd
	}
	switch os.Getenv(roleVariable) {
	case "tted":
		<-testkit.Must(Start(again("ssh"))).Done()
		return
	case "ssh":
		_, _ = io.Copy(io.Discard, testkit.Must(net.Dial("tcp", os.Getenv(addressVariable))))
		return
	}

	listener := testkit.Must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	defer listener.Close()
	deadline := time.Now().Add(30 * time.Second)
	testkit.Check(listener.SetDeadline(deadline))
	t.Setenv(addressVariable, listener.Addr().String())
	parent := again("tted")
	testkit.Check(parent.Start())
	ssh := testkit.Must(listener.Accept())
	defer ssh.Close()
	testkit.Check(parent.Process.Kill())
	_ = parent.Wait()
	testkit.Check(ssh.SetDeadline(deadline))
	if _, err := ssh.Read(make([]byte, 1)); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("ssh is still running")
	}
}
