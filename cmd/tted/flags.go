package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"tted/cmd/tted/internal/manual"
	"tted/internal/disk/textfile"
	"tted/internal/service/console/term"
	"tted/internal/text/place"
	"tted/internal/text/trailer"
	"tted/keymap"
	"tted/net/client"
)

// call is what the command line asks for.
type call struct {
	files        []string // There are none for an unnamed text.
	folder       bool     // The one FILE is a folder.
	stdin        bool     // FILE is "-"
	line, column int
	relay        string // This is the address at which to relay.

	// These are the files that the host has, and those that open privately beside them.
	hosted, private []string

	serve, headless, print, pipe, bridge, recover, runHostOnly, lsp, hidden, trailers, help, version bool
	join, name, email, encoding, listen, ssh, authorizedKeys, generate, open, run                    string
	via, advertise, keymap                                                                           string
	timeout                                                                                          time.Duration
}

func (c *call) flags() *pflag.FlagSet {
	f := pflag.NewFlagSet("tted", pflag.ContinueOnError)
	f.SortFlags = false
	f.SetOutput(io.Discard)
	f.BoolVar(&c.serve, "serve", false, "edit the files or the folder, and host them for others")
	f.StringVar(&c.join, "join", "", "edit the files of the host at `TARGET`")
	f.StringVar(&c.relay, "relay", "", "pass guests on to hosts that dial in at `ADDR`")
	f.StringVar(&c.name, "name", "", "the `NAME` others see (default: the config's, else the login name)")
	f.StringVar(&c.email, "email", "", "the `ADDRESS` that credits you in a commit (default: the config's, else none)")
	f.StringVar(&c.keymap, "keymap", "", "use the keys of `NAME`: default, emacs or vim (default: the config's)")
	f.StringVar(&c.encoding, "encoding", "", "read FILE in the encoding `NAME`, such as shift_jis")
	f.StringVar(&c.listen, "listen", "", "listen at `ADDR` (default :7337, or the next free port; port 0 picks any)")
	f.StringVar(&c.via, "via", "", "let guests come through the relay or sshd at `MACHINE`, which is ssh://[user@]machine[:port], or off (default: the config's)")
	f.StringVar(&c.advertise, "advertise", "", "put `HOST:PORT` in the --join invites, for a tunnel or a forwarded port")
	f.BoolVar(&c.headless, "headless", false, "host with no editor, and save after each edit")
	f.StringVar(&c.ssh, "ssh", "", "also let plain ssh clients in at `ADDR`")
	f.StringVar(&c.authorizedKeys, "authorized-keys", "", "let the OpenSSH public keys in `FILE` edit over --ssh, or host at --relay")
	f.BoolVar(&c.hidden, "hidden", false, "list what FOLDER would not share, and why, and exit")
	f.StringVar(&c.run, "run", "", "let F9 run `COMMAND` in your shell; whoever can edit and press F9 can run anything as you")
	f.BoolVar(&c.runHostOnly, "run-host-only", false, "keep F9 to yourself")
	f.BoolVar(&c.lsp, "lsp", false, "let language servers start; whoever can edit can make them run or read things as you")
	f.StringVar(&c.open, "open", "", "start in, or print, the file at `PATH` in the host's folder")
	f.BoolVar(&c.print, "print", false, "write the host's file to standard output, and exit")
	f.BoolVar(&c.pipe, "pipe", false, "take edits as JSON lines on standard input")
	f.BoolVar(&c.bridge, "bridge", false, "serve Teamtype's plug-in for Neovim on standard input and output")
	f.BoolVar(&c.trailers, "trailers", false, "print a Co-authored-by line for each other author of uncommitted changes, and exit")
	f.DurationVar(&c.timeout, "timeout", 30*time.Second, "let --print, --pipe, --bridge and --trailers wait for the host for `DURATION`")
	f.BoolVar(&c.recover, "recover", false, "send edits left by an earlier join, without asking")
	f.StringVar(&c.generate, "generate", "", "print the man page or completions: `KIND` is "+strings.Join(manual.Kinds, ", "))
	f.BoolVarP(&c.help, "help", "h", false, "show this help")
	f.BoolVar(&c.version, "version", false, "show the version")
	return f
}

// goesWith names the flag without which another means nothing.
var goesWith = map[string]string{
	"listen": "serve", "headless": "serve", "ssh": "serve", "authorized-keys": "ssh", "run-host-only": "run",
	"via": "serve", "advertise": "serve",
	"print": "join", "pipe": "join", "bridge": "join", "timeout": "join", "recover": "join", "open": "join", "trailers": "join",
}

func parseCall(args []string) (c call, err error) {
	f := c.flags()
	if err := f.Parse(args); err != nil || c.help || c.version {
		return c, err
	}
	if f.Changed("keymap") && !slices.Contains(keymap.Presets(), c.keymap) {
		return c, fmt.Errorf("--keymap takes one of %s", strings.Join(keymap.Presets(), ", "))
	}
	if f.Changed("relay") {
		err = c.checkRelay(f)
		return c, err
	}
	given := func(name string) bool { return f.Changed(name) && f.Lookup(name).Value.String() != "false" }
	f.Visit(func(flag *pflag.Flag) {
		if other := goesWith[flag.Name]; other != "" && given(flag.Name) && !given(other) {
			err = fmt.Errorf("--%s goes with --%s", flag.Name, other)
		} else if flag.Value.String() == "" || strings.HasPrefix(flag.Value.String(), "--") {
			err = fmt.Errorf("--%s needs a value", flag.Name)
		}
	})
	if err != nil {
		return c, err
	}
	if err := trailer.CheckAddress(c.email); err != nil {
		return c, fmt.Errorf("--email is not valid: %w", err)
	}
	var files []string
	for i, arg := range f.Args() {
		if at := plusLine.FindStringSubmatch(arg); at != nil && (f.ArgsLenAtDash() < 0 || i < f.ArgsLenAtDash()) {
			c.setPlace(at[1], at[2])
		} else {
			files = append(files, arg)
		}
	}
	return c, c.check(files)
}

func (c *call) check(files []string) error {
	switch {
	case c.generate != "" && !slices.Contains(manual.Kinds, c.generate):
		return fmt.Errorf("--generate takes one of %s", strings.Join(manual.Kinds, ", "))
	case c.generate != "":
		return nil
	case c.hidden && (c.serve || c.join != ""):
		return errors.New("--hidden only prints a list, so it does not go with --serve or --join")
	case c.hidden && (len(files) != 1 || !isFolder(files[0])):
		return errors.New("--hidden takes one folder, as in: tted --hidden FOLDER")
	case c.join != "" && (c.serve || len(files) > 0 || c.encoding != ""):
		return errors.New("--join edits the host's files, so it takes no FILE, --serve or --encoding; --open names one of them")
	case c.join != "" && c.run != "":
		return errors.New("--run does not go with --join, as only the host sets the command")
	case c.join != "" && c.lsp:
		return errors.New("--lsp does not go with --join, as only the host starts language servers")
	case c.headless && c.runHostOnly:
		return errors.New("--run-host-only does not go with --headless, as nobody could press F9")
	case len(c.run) > term.MaxCommand:
		return fmt.Errorf("--run takes %d KiB at most; put the command in a script", term.MaxCommand>>10)
	case c.print && c.pipe:
		return errors.New("--print and --pipe do not go together")
	case c.bridge && (c.print || c.pipe || c.open != ""):
		return errors.New("--bridge does not go with --print, --pipe or --open, as your editor names the files")
	case c.trailers && (c.print || c.pipe || c.bridge || c.open != ""):
		return errors.New("--trailers only prints a list, so it does not go with --print, --pipe, --bridge or --open")
	case c.timeout <= 0:
		return errors.New("--timeout must be above 0")
	case c.join != "":
		return client.CheckTarget(c.join)
	case len(files) == 0 && c.serve, slices.Contains(files, ""):
		return errors.New("no file was named")
	case len(files) > 1 && slices.Contains(files, "-"):
		return errors.New("standard input is edited alone, so leave out - or the files")
	case len(files) > 1 && slices.ContainsFunc(files, isFolder):
		return mixedError(files)
	case c.serve && files[0] == "-":
		return errors.New("--serve cannot host standard input, so name a file")
	}
	for _, arg := range files {
		c.addFile(arg)
	}
	if err := c.checkWays(); err != nil {
		return err
	}
	if c.encoding != "" {
		return textfile.CheckEncoding(c.encoding)
	}
	return nil
}

var (
	plusLine = regexp.MustCompile(`^\+(\d+)(?:[:,](\d+))?$`)
	fileLine = regexp.MustCompile(`^(.+?):(\d+)(?::(\d+))?:?$`) // as compilers and grep print it
)

func (c *call) setPlace(line, column string) {
	c.line, _ = strconv.Atoi(line) // the largest int, if it is larger
	c.column, _ = strconv.Atoi(column)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// addFile takes FILE:42 for a line, unless a file has that very name. Only the
// first file's line counts, as the editor starts there.
func (c *call) addFile(arg string) {
	if arg == "-" {
		c.stdin = true
		return
	}
	at := placeOf(arg)
	c.folder = at.Line == 0 && isFolder(at.Path)
	if c.files == nil && at.Line > 0 {
		c.line, c.column = at.Line, at.Column
	}
	c.files = append(c.files, at.Path)
}

// placeOf returns the first reading of an argument whose file exists. For a new file, only
// FILE:LINE and FILE:LINE:COLUMN are taken apart.
func placeOf(arg string) place.Place {
	readings := place.Readings(arg)
	for i, at := range readings {
		at.Path = textfile.Respell(".", at.Path)
		if _, err := os.Lstat(at.Path); err == nil && (i == 0 || at.Line > 0 && !at.Web && !isFolder(at.Path)) {
			return at
		}
	}
	at := readings[0]
	if fileLine.MatchString(arg) {
		at = readings[len(readings)-1]
	}
	at.Path = textfile.Respell(".", at.Path)
	return at
}
