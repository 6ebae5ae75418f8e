package language

import (
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/keymap"
)

const trustQuestion = "Start language servers in this folder? They run its code, so whoever can edit " +
	"here can then make a server run or read things as you. The answer is remembered."

// WithTrust calls allowed once servers may start in the folder. If the owner has never been
// asked, it asks now. Otherwise it tells the user why they may not, and calls denied.
func (c *Client) WithTrust(allowed, denied func()) {
	switch {
	case !c.known || c.state.Permission == api.Trusted: // If the state is unknown, the host's answer will tell.
		allowed()
	case !c.IsOwner():
		c.ui.Complain("language servers are off; ask the host to trust this folder, or to use --lsp")
		denied()
	case c.state.Permission == api.Refused:
		c.ui.Complain("language servers are off in this folder; %s turns them on", c.ui.Hint(keymap.RestartServers))
		denied()
	default:
		c.AskTrust(allowed, denied)
	}
}

// AskTrust asks the owner whether servers may start, whatever they answered before.
func (c *Client) AskTrust(allowed, denied func()) {
	answer := func(kind api.Kind, permission api.Permission, then func()) {
		c.Send(nil, api.Request{Kind: kind}, func(_ api.Answer, err error) {
			if err != nil {
				c.ui.Complain("%v", err)
				denied()
				return
			}
			c.state.Permission = permission // The next key may come before the host's update.
			then()
		})
	}
	c.ui.Show(&ui.Question{Text: trustQuestion, Cancel: denied, Choices: []ui.Choice{
		{Key: 'y', Label: "trust this folder", Do: func() { answer(api.Trust, api.Trusted, allowed) }},
		{Key: 'n', Label: "no", Do: func() { answer(api.Distrust, api.Refused, denied) }},
	}})
}
