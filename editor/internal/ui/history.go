package ui

import "slices"

// maxHistory is how many answers a History keeps.
const maxHistory = 100

// History is the earlier answers to a prompt, oldest first.
type History []string

// Add makes text the newest answer.
func (h *History) Add(text string) {
	others := slices.DeleteFunc(*h, func(old string) bool { return old == text })
	*h = others[max(len(others)+1-maxHistory, 0):]
	*h = append(*h, text)
}

// Last returns the newest answer, or "".
func (h *History) Last() string {
	if len(*h) == 0 {
		return ""
	}
	return (*h)[len(*h)-1]
}

// recall shows an older answer for -1, or a newer one for 1. After the newest comes what the user had typed.
func (p *Prompt) recall(direction int) {
	if p.recalled == 0 {
		p.draft = p.Value()
	}
	back := p.recalled - direction
	if back == 1 && p.History.Last() == p.draft {
		back -= direction
	}
	switch {
	case back < 0 || back > len(p.History):
		return
	case back == 0:
		p.Set(p.draft)
	default:
		p.Suggest(p.History[len(p.History)-back])
	}
	p.recalled = back
	p.edited(true)
}
