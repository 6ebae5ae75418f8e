package config

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Language changes or adds the programs for one language. A field that is left out keeps its usual value.
type Language struct {
	Extensions []string `toml:"extensions"`
	// Server is a program and its arguments. An empty list turns the usual server off.
	Server []string `toml:"server"`
	// Formatter is a program and its arguments. It reads the text, and writes it formatted.
	Formatter []string `toml:"formatter"`
	// Roots are the names of the files that mark a project's top folder, the strongest first.
	Roots []string `toml:"roots"`
	// Options are the server's initialization options, and Settings are its configuration.
	Options  map[string]any `toml:"options"`
	Settings map[string]any `toml:"settings"`
}

// checkLanguages returns the first mistake in the settings for languages, and the key that has it.
func (c Config) checkLanguages() (key string, err error) {
	for _, dir := range c.TrustedFolders {
		if !filepath.IsAbs(dir) && !strings.HasPrefix(dir, "~/") {
			return "trusted_folders", fmt.Errorf("the trusted folder %q must be absolute, or start with ~/", dir)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.Languages)) {
		language := c.Languages[name]
		for _, command := range [][]string{language.Server, language.Formatter} {
			// A relative path would let the folder supply the program.
			if len(command) > 0 && !filepath.IsAbs(command[0]) && command[0] != filepath.Base(command[0]) {
				return name, fmt.Errorf("the program %q must be a name on the PATH, or an absolute path", command[0])
			}
		}
		for _, extension := range language.Extensions {
			if extension == "" || filepath.Ext(extension) != extension {
				return name, fmt.Errorf("the extension %q must be a dot and a name, such as \".go\"", extension)
			}
		}
	}
	return "", nil
}
