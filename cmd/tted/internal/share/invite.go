package share

import (
	"fmt"
	"net"
	"regexp"
	"strings"

	"tted/internal/openssh"
	"tted/internal/session"
	"tted/net/sshd"
)

// route is how a guest gets to the host. It is all that an invite has, but for the token.
type route struct {
	// target is what --join takes.
	target string
	// sshOptions and sshHost make the command for plain ssh. With no sshHost there is none.
	sshOptions, sshHost string
	// sshFingerprint is the key that ssh will ask about. It is empty if the options pin the key.
	sshFingerprint string
}

// forwardedRoute returns the route to an address as a machine in the middle sees it. The host's key for
// ssh is in the form of authorized_keys. If it is empty, plain ssh has no way in.
func forwardedRoute(middle openssh.Machine, host, port, sshKey string) route {
	r := route{target: urlOf(middle) + "/" + net.JoinHostPort(host, port)}
	if sshKey != "" {
		r.sshHost = host
		r.sshOptions = fmt.Sprintf("-J %s %s -p %s", quote(middle.String()), pinOptions(sshKey), port)
	}
	return r
}

// pinOptions returns the options with which ssh trusts one host key and no other, and never asks. The user
// name is a secret, and ssh sends it to whoever passes that check. Options on the command line win over
// the guest's config, and do not apply to the jump host.
func pinOptions(key string) string {
	options := []string{
		"ControlPath=none", // A connection that is already open was checked by other rules.
		"StrictHostKeyChecking=yes",
		"UserKnownHostsFile=/dev/null", // KnownHostsCommand only adds to these two files.
		"GlobalKnownHostsFile=/dev/null",
		"VerifyHostKeyDNS=no",
		"HostKeyAlias=tted", // It also turns off NoHostAuthenticationForLocalhost.
		"KnownHostsCommand=/bin/echo tted " + key,
	}
	for i, option := range options {
		options[i] = "-o " + quote(option)
	}
	return strings.Join(options, " ")
}

// plainWord matches what no shell would change.
var plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// quote makes text one word for a POSIX shell.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func (r route) sshCommand(token string) string {
	return fmt.Sprintf("ssh %s %s", r.sshOptions, quote(sshd.User(token)+"@"+r.sshHost))
}

// invites returns the commands that F2 shows.
func (r route) invites(edit, view string) []session.Invite {
	invites := []session.Invite{
		{Label: "Invite to edit", Text: "tted --join " + quote(r.target+"/"+edit)},
		{Label: "Invite to view", Text: "tted --join " + quote(r.target+"/"+view)},
	}
	if r.sshHost != "" {
		invites = append(invites,
			session.Invite{Label: "Invite to edit with ssh", Text: r.sshCommand(edit)},
			session.Invite{Label: "Invite to view with ssh", Text: r.sshCommand(view)})
	}
	if r.sshFingerprint != "" {
		invites = append(invites, session.Invite{Label: "The host key that ssh will show", Text: r.sshFingerprint})
	}
	return invites
}

// lines returns the invites as a headless host prints them. Scripts rely on it.
func (r route) lines(edit, view string) []string {
	lines := []string{"edit: " + r.target + "/" + edit, "view: " + r.target + "/" + view}
	if r.sshHost != "" {
		lines = append(lines, "ssh-edit: "+r.sshCommand(edit), "ssh-view: "+r.sshCommand(view))
	}
	return lines
}
