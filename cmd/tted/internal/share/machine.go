package share

import (
	"context"
	"encoding/json"
	"net/netip"
	"os"
	"strings"
	"time"

	"tted/internal/disk/home"
	"tted/internal/openssh"
)

// resolveTime bounds ssh -G, since a config can have it look up names and run commands.
const resolveTime = 10 * time.Second

// publicMachine is a machine as someone without the host's ssh config would name it.
type publicMachine struct {
	openssh.Machine
	proxied bool // The host's config reaches it through a jump host or a ProxyCommand.
}

// resolve asks ssh what the user's config makes of a machine, as an alias means nothing to
// a guest. If ssh cannot say, the machine stays as it was typed.
func resolve(ctx context.Context, typed openssh.Machine) publicMachine {
	ctx, cancel := context.WithTimeout(ctx, resolveTime)
	defer cancel()
	var config strings.Builder
	cmd := openssh.Command(false, append([]string{"-G"}, typed.Args()...)...)
	cmd.Stdout = &config
	if !openssh.Succeeds(ctx, cmd) {
		return publicMachine{Machine: typed}
	}
	return parseConfig(config.String(), typed)
}

// parseConfig reads the output of ssh -G. It leaves out a value that an invite could not hold.
func parseConfig(config string, typed openssh.Machine) publicMachine {
	public := publicMachine{Machine: typed}
	for line := range strings.Lines(config) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		next := public.Machine
		switch key {
		case "user":
			next.User = value
		case "hostname":
			next.Host = value
		case "port":
			next.Port = value
		case "proxyjump", "proxycommand":
			public.proxied = public.proxied || value != "none"
		}
		if parsed, err := openssh.ParseMachine(urlOf(next)); err == nil && parsed == next {
			public.Machine = next
		}
	}
	if public.Port == "22" {
		public.Port = ""
	}
	return public
}

// parseAddress returns the zero value for a name.
func parseAddress(host string) namedAddress {
	ip, _ := netip.ParseAddr(host)
	return namedAddress{ip: ip}
}

func isLoopback(host string) bool { return host == "localhost" || parseAddress(host).ip.IsLoopback() }

// lastViaFile is the machine that last worked, which F2 suggests. It is only a
// convenience, so a file that cannot be read or written is passed over.
type lastViaFile struct {
	Version int    `json:"version"`
	Machine string `json:"machine"`
}

const lastViaName = "via.json"

func loadLastVia(dirs home.Dirs) string {
	var last lastViaFile
	data, _ := os.ReadFile(dirs.State(lastViaName))
	if json.Unmarshal(data, &last) != nil || last.Version != 1 {
		return ""
	}
	return last.Machine
}

func saveLastVia(dirs home.Dirs, machine string) {
	if data, err := json.Marshal(lastViaFile{1, machine}); err == nil {
		_ = home.WriteFile(dirs.State(lastViaName), data)
	}
}
