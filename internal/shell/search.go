package shell

import (
	"os"
	"runtime"
)

// Windows looks for a program in the working folder before the PATH, unless this variable is
// set. The value tells tted's own setting from the user's.
const pathOnlyVariable, pathOnlyValue = "NoDefaultCurrentDirectoryInExePath", "tted"

// SearchOnlyPath keeps this process and its filters from looking for programs in the working
// folder, where guests make files. A git.js there would otherwise hide git, and a sort.bat
// would be run for "sort". The jobs of a Family still search as the user's own shell does.
func SearchOnlyPath() {
	if _, set := os.LookupEnv(pathOnlyVariable); !set && runtime.GOOS == "windows" {
		_ = os.Setenv(pathOnlyVariable, pathOnlyValue) // It fails only for a malformed name.
	}
}
