// Package config owns the user's settings, in config.toml.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"tted/internal/text/trailer"
)

// Config is config.toml, in version 1 of its format.
type Config struct {
	Version   int               `toml:"version"`
	Name      string            `toml:"name"`
	Email     string            `toml:"email"`
	Via       string            `toml:"via"` // Via is the default for --via.
	Theme     string            `toml:"theme"`
	TabWidth  int               `toml:"tab_width"`
	Wrap      bool              `toml:"wrap"`
	Mouse     bool              `toml:"mouse"`
	AutoClose bool              `toml:"auto_close"`
	Keymap    string            `toml:"keymap"`
	Keys      map[string]string `toml:"keys"` // Keys maps a key to the name of its action.
	Vim       Vim               `toml:"vim"`

	FormatOnSave bool `toml:"format_on_save"`
	// TrustedFolders are those in and below which language servers may start.
	TrustedFolders []string            `toml:"trusted_folders"`
	Languages      map[string]Language `toml:"languages"`
}

// Vim is the bindings for each mode of the vim keymap. The editor checks them.
type Vim struct {
	Normal VimMode `toml:"normal"`
	Visual VimMode `toml:"visual"`
	Insert VimMode `toml:"insert"`
}

// VimMode maps keys, in Vim's notation, to other keys and to the names of actions.
type VimMode struct {
	Keys    map[string]string `toml:"keys"`
	Actions map[string]string `toml:"actions"`
}

// Default returns the settings of someone who has no file.
func Default() Config {
	return Config{Version: 1, Theme: "auto", TabWidth: 4, Mouse: true, AutoClose: true, Keymap: "default", FormatOnSave: true}
}

// Load reads the settings, passing each key binding to checkKey. On an error,
// which names the line, it returns the defaults.
func Load(path string, checkKey func(key, action string) error) (Config, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Default(), nil
	}
	if err != nil {
		return Default(), err
	}
	c, line, err := parse(bytes.TrimPrefix(data, []byte("\uFEFF")), checkKey)
	if err != nil {
		return Default(), fmt.Errorf("config.toml line %d: %w", line, err)
	}
	return c, nil
}

func parse(data []byte, checkKey func(key, action string) error) (c Config, line int, err error) {
	c = Default()
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(&c)
	if e, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ = e.Errors[0].Position()
		name, advice := strings.Join(e.Errors[0].Key(), "."), ""
		if strings.HasPrefix(name, "vim.") {
			advice = "; bindings go in [vim.MODE.keys] or [vim.MODE.actions], where MODE is normal, visual or insert"
		}
		return c, line, fmt.Errorf("no setting is called %q%s", name, advice)
	}
	if e, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = e.Position()
		what := strings.TrimPrefix(e.Error(), "toml: ")
		if strings.HasPrefix(what, "cannot decode") {
			what = "this setting takes another kind of value"
		}
		return c, line, errors.New(what)
	}
	switch {
	case err != nil:
		return c, 1, err
	case c.Version != 1:
		return c, lineOf(data, "version"), errors.New("this tted reads version 1")
	case !slices.Contains([]string{"auto", "dark", "light", "plain"}, c.Theme):
		return c, lineOf(data, "theme"), errors.New("theme is auto, dark, light or plain")
	case c.TabWidth < 1 || c.TabWidth > maxWidth:
		return c, lineOf(data, "tab_width"), fmt.Errorf("tab_width is from 1 to %d", maxWidth)
	case !slices.Contains([]string{"default", "emacs", "vim"}, c.Keymap):
		return c, lineOf(data, "keymap"), errors.New("keymap is default, emacs or vim")
	}
	if err := trailer.CheckAddress(c.Email); err != nil {
		return c, lineOf(data, "email"), err
	}
	for _, key := range slices.Sorted(maps.Keys(c.Keys)) {
		if err := checkKey(key, c.Keys[key]); err != nil {
			return c, lineOf(data, key), err
		}
	}
	if key, err := c.checkLanguages(); err != nil {
		return c, lineOf(data, key), err
	}
	return c, 0, nil
}

// lineOf returns the line that sets a key, or failing that the inline table of keys.
func lineOf(data []byte, name string) (line int) {
	var p unstable.Parser
	for p.Reset(data); p.NextExpression(); {
		for keys := p.Expression().Key(); keys.Next(); {
			if key := keys.Node(); string(key.Data) == name {
				return p.Shape(key.Raw).Start.Line
			} else if string(key.Data) == "keys" {
				line = p.Shape(key.Raw).Start.Line
			}
		}
	}
	return line
}

const maxWidth = 16

// Indent is the indentation that a file's project asks for. A zero field means no preference. It is
// sent to guests.
type Indent struct {
	Style    string `cbor:"1,keyasint,omitempty"` // "tab" or "space"
	Size     int    `cbor:"2,keyasint,omitempty"`
	TabWidth int    `cbor:"3,keyasint,omitempty"`
}
