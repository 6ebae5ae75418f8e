package server

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// clientCapabilities is what tted tells a server that it can do. With editsNearCursor,
// clangd completes a pointer's members after a dot, and turns that into an arrow.
const clientCapabilities = `{
	"general": {"positionEncodings": ["utf-16"]},
	"window": {"workDoneProgress": true},
	"workspace": {
		"applyEdit": true, "configuration": true, "workspaceFolders": true, "symbol": {}, "executeCommand": {},
		"workspaceEdit": {"documentChanges": true},
		"didChangeWatchedFiles": {"dynamicRegistration": true, "relativePatternSupport": true}
	},
	"textDocument": {
		"synchronization": {"didSave": true},
		"publishDiagnostics": {"versionSupport": true, "relatedInformation": true, "dataSupport": true},
		"definition": {}, "typeDefinition": {}, "implementation": {}, "references": {}, "formatting": {},
		"documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
		"hover": {"contentFormat": ["plaintext", "markdown"]},
		"rename": {"prepareSupport": true},
		"signatureHelp": {"signatureInformation": {
			"documentationFormat": ["plaintext", "markdown"],
			"parameterInformation": {"labelOffsetSupport": true}, "activeParameterSupport": true
		}},
		"completion": {"contextSupport": true, "editsNearCursor": true, "completionItem": {
			"documentationFormat": ["plaintext", "markdown"],
			"resolveSupport": {"properties": ["documentation", "detail", "additionalTextEdits"]}
		}},
		"codeAction": {
			"dataSupport": true, "resolveSupport": {"properties": ["edit"]},
			"codeActionLiteralSupport": {"codeActionKind": {"valueSet": [
				"quickfix", "refactor", "refactor.extract", "refactor.inline", "refactor.rewrite", "source", "source.organizeImports"
			]}}
		}
	}
}`

type object = map[string]any

func (in *instance) workspaceFolders() []object {
	return []object{{"uri": uri.File(in.root), "name": filepath.Base(in.root)}}
}

// initialize makes the protocol's handshake.
func (p *process) initialize() error {
	in := p.instance
	params := object{
		"processId": os.Getpid(), "clientInfo": object{"name": "tted"}, "capabilities": protocol.LSPAny(clientCapabilities),
		"rootUri": uri.File(in.root), "workspaceFolders": in.workspaceFolders(), "initializationOptions": in.language.options,
	}
	ctx, cancel := context.WithTimeout(p.ctx, in.servers.limits.start)
	defer cancel()
	var result protocol.InitializeResult
	if _, err := p.conn.Call(ctx, protocol.MethodInitialize, params, &result); err != nil {
		in.servers.log.printf("%s: initialize: %v", in.name, err)
		if sleep(ctx, in.servers.limits.restart) { // If it is exiting, that says more.
			return errors.New("it refused to start")
		}
		return errHung
	}
	p.capabilities, p.encoding = result.Capabilities, result.Capabilities.PositionEncoding
	if p.encoding == "" && result.ServerInfo.Name == "pylsp" { // It counts code points, and does not say so.
		p.encoding = protocol.PositionEncodingKindUTF32
	}
	p.notify(protocol.MethodInitialized, object{})
	if in.language.settings != nil {
		p.notify(protocol.MethodWorkspaceDidChangeConfiguration, object{"settings": in.language.settings})
	}
	return nil
}
