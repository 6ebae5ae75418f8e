package openssh

import (
	"fmt"
	"slices"
	"strings"
)

// Cause is a reason for which ssh fails.
type Cause int

// The causes.
const (
	Unknown        Cause = iota
	NoSSH                // The program is not installed.
	Unreachable          // The machine gave no answer, or the connection was lost.
	KeyRefused           // The machine refused the login.
	UnknownHostKey       // The user has not accepted the machine's key.
	ChangedHostKey       // The machine's key is not the one that the user accepted.
	ForwardingOff        // The machine does not allow the forward.
	PortTaken            // Something else listens where the forward should.
	NoListener           // Nothing listens where the forward leads.
	NoAnswer             // What listens there says nothing.
)

// Failure is an error that names its cause and the next step, and is safe to print.
type Failure struct {
	Cause Cause
	Text  string
}

func (f *Failure) Error() string { return f.Text }

// Failuref returns a Failure with a formatted text.
func Failuref(cause Cause, format string, args ...any) *Failure {
	return &Failure{cause, fmt.Sprintf(format, args...)}
}

// IsFailedLogin reports whether the machine may count the attempt against the user.
// Servers ban those who fail to log in often.
func (f *Failure) IsFailedLogin() bool {
	return f.Cause == KeyRefused || f.Cause == UnknownHostKey || f.Cause == ChangedHostKey
}

// IsPassing reports whether the cause may well go away by itself, so that it is worth trying again soon.
func (f *Failure) IsPassing() bool {
	return f.Cause == Unreachable || f.Cause == NoListener || f.Cause == NoAnswer
}

// signs has ssh's words for each cause.
var signs = []struct {
	cause Cause
	words []string
}{
	{ForwardingOff, []string{"open failed: administratively prohibited"}},
	{NoListener, []string{"open failed: connect failed", "Session open refused by peer"}},
	{UnknownHostKey, []string{"Host key verification failed"}},
	{KeyRefused, []string{"Permission denied (", "Too many authentication failures"}},
	{Unreachable, []string{
		"ssh: connect to host", "Could not resolve hostname", "timed out", "not responding", "Broken pipe",
		"Connection reset", "Connection closed", "closed by remote host", "Network is unreachable",
	}},
}

// Explain turns the complaints of an ssh that has ended into a Failure. If prompted is
// not set, that ssh could not ask the user anything.
func Explain(m Machine, complaints []string, prompted bool) *Failure {
	cause, line := classify(complaints)
	machine := m.Address()
	if jumpCause, jumpLine := classifyJump(complaints); jumpCause != Unknown {
		cause, line, machine = jumpCause, jumpLine, "the jump host for "+machine
	}
	line = strings.TrimSuffix(line, ".")
	login := "ssh " + strings.Join(slices.DeleteFunc(m.Args(), func(arg string) bool { return arg == "--" }), " ")
	switch cause {
	case ChangedHostKey:
		return Failuref(cause, "the host key of %s has changed; ask its owner whether it should have, and run `%s` to see how to replace it", machine, login)
	case UnknownHostKey:
		return Failuref(cause, "the host key of %s is not known (%s); run `%s` once in a terminal to check and accept it", machine, line, login)
	case KeyRefused:
		next := "have your public key added to the authorized keys there"
		if !prompted {
			next += "; tted cannot ask for a passphrase or password now, so use ssh-add, or start tted again"
		}
		return Failuref(cause, "%s refused your key (%s); %s", machine, line, next)
	case ForwardingOff:
		return Failuref(cause, "forwarding is turned off for you at %s; ask its owner to check AllowTcpForwarding, PermitOpen and your key's options", machine)
	case NoListener:
		return Failuref(cause, "%s could not pass the connection on (%s); check the address", machine, line)
	case Unreachable:
		return Failuref(cause, "cannot reach %s (%s); check the address and your network, and that its sshd or relay runs", machine, line)
	default:
		return Failuref(cause, "ssh failed (%s); check that `%s` works", line, login)
	}
}

// proxyClosed is what ssh prints when its jump host or ProxyCommand ends before the login does.
const proxyClosed = "Connection closed by UNKNOWN port 65535"

// IsAtJumpHost reports whether some complaints show that a jump host failed, and not the machine behind it.
func IsAtJumpHost(complaints []string) bool {
	cause, _ := classifyJump(complaints)
	return cause != Unknown
}

// classifyJump returns the cause that the ssh for a jump host gave. It is Unknown if there was none.
func classifyJump(complaints []string) (Cause, string) {
	if !slices.Contains(complaints, proxyClosed) {
		return Unknown, ""
	}
	return classify(slices.DeleteFunc(slices.Clone(complaints), func(line string) bool {
		return line == proxyClosed || strings.HasPrefix(line, "kex_exchange_identification: ")
	}))
}

// classify returns a cause with the line that shows it.
func classify(complaints []string) (Cause, string) {
	lastWith := func(words ...string) string {
		for _, line := range slices.Backward(complaints) {
			if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(line, word) }) {
				return line
			}
		}
		return ""
	}
	for _, sign := range signs {
		line := lastWith(sign.words...)
		switch {
		case line == "":
		case sign.cause == UnknownHostKey && lastWith("HOST IDENTIFICATION HAS CHANGED", "has changed and you have requested") != "":
			return ChangedHostKey, line
		default:
			return sign.cause, line
		}
	}
	if len(complaints) == 0 {
		return Unknown, "it gave no reason"
	}
	return Unknown, strings.Join(complaints[max(len(complaints)-2, 0):], "; ")
}
