package forward

// OpenSSH for Windows has no ControlMaster, and no name for its standard output.
const canMultiplex = false

var logArgs []string

func startWatchdog(string, []string) (release func()) { return func() {} }
