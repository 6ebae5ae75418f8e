package keymap

// ModeBinding gives some keys a meaning in one mode of the vim preset. Keys are
// written in Vim's notation, as in "<Space>f".
type ModeBinding struct {
	// Mode is "normal", "visual" or "insert".
	Mode string
	Keys string
	// Either Action is run, or the keys of To are typed. No binding applies to those.
	Action Action
	To     string
}
