package folder

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/folder/ignore"
	"tted/internal/disk/git"
)

// secrets are hidden unless a .ttedignore brings them back. docs/sharing.md lists them too.
var secrets = ignore.Parse(strings.Join(strings.Fields(`
	id_rsa* id_dsa* id_ecdsa* id_ed25519* ssh_host_*_key !*.pub
	*.pem *.key *.p8 *.p12 *.pfx *.ppk *.jks *.keystore *.keytab *.kdbx *.ovpn
	.ssh .gnupg .password-store .netrc _netrc .authinfo .git-credentials .htpasswd
	*.env .env.* .env-* .env_* .envrc .dev.vars .secrets !.env*.example !.env*.sample !.env*.template !.env*.dist
	.bash_history .zsh_history .psql_history .mysql_history

	.npmrc .yarnrc .yarnrc.yml .pypirc pip.conf .condarc nuget.config /auth.json **/composer/auth.json **/.composer/auth.json
	**/.cargo/credentials **/.cargo/credentials.toml **/.gem/credentials **/.bundle/config **/.hex/hex.config
	**/.m2/settings.xml **/.m2/settings-security.xml **/.gradle/gradle.properties **/pypoetry/auth.toml
	**/.sbt/.credentials **/.ivy2/.credentials **/gh/hosts.yml

	.aws **/.azure/*.json **/.azure/*.bin .oci .boto .s3cfg rclone.conf **/.config/gcloud **/.config/doctl application_default_credentials.json
	credentials.json client_secret*.json *service[-_]account.json *service[-_]account[-_]key*.json *serviceaccountkey*.json
	.vault-token .vault_pass* .terraformrc terraform.rc credentials.tfrc.json *.tfstate *.tfstate.* *.tfvars *.tfvars.json
	**/.pulumi/credentials.json

	.kube kubeconfig *.kubeconfig kubeconfig.yaml kubeconfig.yml talosconfig
	**/.docker/config.json .dockercfg .dockerconfigjson

	.pgpass pgpass.conf .pg_service.conf .my.cnf .mylogin.cnf .mongorc.js .mongoshrc.js .redisclirc .dbeaver-credentials.json
`), "\n"), true)

// isPrivate reports whether a path is a secret's or a copy of one, or is never shared.
func isPrivate(path string) bool {
	s := scope{repo: &repo{index: func() git.Index { return nil }}}
	for more := true; more; {
		var name string
		name, _, more = strings.Cut(path[len(s.path):], "/")
		var why string
		if s, why = s.admit(s.path+name, more); why != "" {
			return true
		}
	}
	return false
}

// backupSuffixes are what editors, patch and people add to the name of a copy.
var backupSuffixes = []string{
	".bak", ".bk", ".bkp", ".backup", ".old", ".orig", ".rej", ".save", ".sav", ".tmp", ".temp", ".copy", ".prev",
	"_bak", "-bak", "_old", "-old", "_backup", "-backup", "___jb_old___", "___jb_tmp___", ".crswap", "~",
}

// copyMark matches what file managers and people put before the extension of a copy.
var copyMark = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)( \((\w+ )?copy\)| \(\d+\)|( -)? copy( \(?\d+\)?)?|[._-](bak|backup|old|orig|copy)\d*)$`)
})

// originalsOf returns the names that a backup or a swap file with this name may be a copy of.
func originalsOf(name string) (names []string) {
	lower := ignore.Lower(name)
	extension := lower[max(strings.LastIndexByte(lower, '.'), 0):]
	stem := name[:len(name)-len(extension)]
	isSwap := len(extension) == 4 && strings.HasPrefix(extension, ".sw") || extension == ".un~" || extension == ".kate-swp"
	switch {
	case len(name) > 2 && name[0] == '#' && name[len(name)-1] == '#': // Emacs saves automatically to such a name.
		names = append(names, name[1:len(name)-1])
	case strings.HasPrefix(name, ".#"):
		names = append(names, name[2:])
	case isSwap: // Vim adds a dot only to a name that has none.
		names = append(names, stem, strings.TrimPrefix(stem, "."))
	case len(extension) == 2 && !strings.Contains(stem, "."): // It may be a manual page, such as tool.1.
	case len(extension) > 1 && strings.Trim(extension, ".~-_0123456789") == "": // The copy is numbered or dated.
		names = append(names, stem)
	}
	unnumbered := strings.TrimRight(lower, "0123456789")
	for _, suffix := range backupSuffixes {
		if strings.HasSuffix(unnumbered, suffix) {
			names = append(names, name[:len(unnumbered)-len(suffix)])
		}
	}
	if rest, marked := strings.CutPrefix(lower, "copy of "); marked {
		names = append(names, name[len(name)-len(rest):])
	}
	if mayBeMarked(lower) { // Most names never meet the expression.
		names = append(names, copyMark().ReplaceAllString(name, ""), copyMark().ReplaceAllString(stem, "")+name[len(stem):])
	}
	return slices.DeleteFunc(names, func(original string) bool { return original == "" || original == "." || original == name })
}

func mayBeMarked(lower string) bool {
	return slices.ContainsFunc([]string{")", "copy", "bak", "backup", "old", "orig"}, func(part string) bool { return strings.Contains(lower, part) })
}

// IsSecret reports whether a path, with "/", would be hidden in any folder for its name alone.
func IsSecret(path string) bool { return isPrivate(path) }
