package server

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/service/language/api"
)

// trustRecord is the owner's answer for one folder, in version 1 of its format.
type trustRecord struct {
	Version int    `json:"version"`
	Folder  string `json:"folder"`
	Trusted bool   `json:"trusted"`
}

func trustPath(dirs home.Dirs, dir string) string {
	return dirs.Config("trust", fmt.Sprintf("%.16x.json", sha256.Sum256([]byte(dir))))
}

func storeTrust(dirs home.Dirs, dir string, trusted bool) error {
	data, err := json.Marshal(trustRecord{1, dir, trusted})
	if err != nil {
		return err
	}
	return home.WriteFile(trustPath(dirs, dir), append(data, '\n'))
}

// permissionFor goes by the trusted folders of the settings, and then by the answer that was
// stored for just this folder. An answer that it cannot read counts as none.
func permissionFor(dirs home.Dirs, dir string, trustedFolders []string) api.Permission {
	for _, trusted := range trustedFolders {
		if rest, inHome := strings.CutPrefix(trusted, "~/"); inHome {
			own, err := os.UserHomeDir()
			if err != nil {
				continue
			}
			trusted = filepath.Join(own, rest)
		}
		trusted, err := textfile.Resolve(filepath.Clean(trusted))
		if _, inside := folder.Base(trusted).Within(dir); err == nil && (inside || trusted == dir) {
			return api.Trusted
		}
	}
	var record trustRecord
	data, err := os.ReadFile(trustPath(dirs, dir))
	if err == nil && json.Unmarshal(data, &record) == nil && record.Version == 1 && record.Folder == dir {
		return permissionOf(record.Trusted)
	}
	return api.Unasked
}

func permissionOf(trusted bool) api.Permission {
	if trusted {
		return api.Trusted
	}
	return api.Refused
}
