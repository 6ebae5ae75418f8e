package editor

import (
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/session"
)

// singleFile is one Session as a workspace, in which no other file can be opened.
type singleFile struct{ Session }

func (singleFile) Poll() session.Events     { return session.Events{} }
func (singleFile) Project() session.Project { return session.Project{Single: true} }

// A Single project is asked for none of these.
func (singleFile) Open(string)                 {}
func (singleFile) Close(Session, session.Drop) {}
func (singleFile) Enter(Session)               {}
func (singleFile) Rename(Session, string)      {}
func (singleFile) SaveAll()                    {}
func (singleFile) List()                       {}
func (singleFile) Search(session.Query)        {}

var noConsole = &term.View{Missing: "nothing can be run from this editor"}

func (singleFile) Console() *term.View  { return noConsole }
func (singleFile) Command(term.Request) {}

func (singleFile) Call(r call.Request) call.Handle { return call.NoHost{}.Call(r) }
