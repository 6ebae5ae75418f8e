name: tted
arch: ${ARCH}
version: ${VERSION}
section: editors
maintainer: The tted authors
description: |-
  terminal text editor for several people at once
  One person hosts a folder or some files, and others join with tted or plain ssh.
  Each has their own caret, view and undo.
suggests: [openssh-client]
contents:
  - {src: dist/stage/tted, dst: /usr/bin/tted}
  - {src: dist/stage/tted.1.gz, dst: /usr/share/man/man1/tted.1.gz}
  - {src: dist/stage/tted.bash, dst: /usr/share/bash-completion/completions/tted}
  - {src: dist/stage/tted.zsh, dst: /usr/share/zsh/vendor-completions/_tted}
  - {src: dist/stage/tted.fish, dst: /usr/share/fish/vendor_completions.d/tted.fish}
  - {src: release/tted-relay.service, dst: /usr/lib/systemd/system/tted-relay.service}
  - {dst: /etc/tted, type: dir}
  - {src: README.md, dst: /usr/share/doc/tted/README.md}
  - {src: docs, dst: /usr/share/doc/tted/docs, type: tree}
