package editor

import (
	"tted/internal/service/console/term"
	"tted/internal/session"
)

// lone is one Session as a workspace, in which no other file can be opened.
type lone struct{ Session }

func (lone) Poll() session.Events     { return session.Events{} }
func (lone) Project() session.Project { return session.Project{Single: true} }

// A Single project is asked for none of these.
func (lone) Open(string)                 {}
func (lone) Close(Session, session.Drop) {}
func (lone) Enter(Session)               {}
func (lone) Rename(Session, string)      {}
func (lone) SaveAll()                    {}
func (lone) List()                       {}
func (lone) Search(session.Query)        {}

var noConsole = &term.View{Missing: "nothing can be run from this editor"}

func (lone) Console() *term.View { return noConsole }
func (lone) Command(term.Order)  {}
