package session

// Serving is a Workspace whose user may be hosting. Only the owner's is one.
type Serving interface {
	// Ways returns nil unless others can join.
	Ways() Ways
}

// Ways is how guests reach a host. Its methods wait for neither the disk nor the network.
type Ways interface {
	Reach() Reach
	// SetVia starts going through a relay or an sshd, in place of any other. Reach tells how
	// that goes, so an error only says that the machine is misspelt. An empty one stops it.
	SetVia(machine string) error
	// Addresses returns those of this machine that the invites could hold, as of now.
	Addresses() []Address
	// UseAddress puts one of them in the invites.
	UseAddress(Address)
}

// Reach says who can use a host's invites.
type Reach struct {
	Via     string // This is the machine that guests come through. It is empty if they come directly.
	LastVia string // This is the machine that last worked, in this run or an earlier one.
	Up      bool   // Guests can come through Via now.
	Down    string // This is why they cannot, and what to do. It is empty until an attempt has failed.
	// Summary says in a few words from where the invites work, and Remarks says more.
	Summary string
	Remarks []string
}

// Address is an address of the host's machine.
type Address struct {
	Host  string
	Reach string // This says who can reach it, such as "this network (eth0)".
}
