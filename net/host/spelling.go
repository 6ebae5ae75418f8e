package host

import (
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/fileops"
	"tted/internal/text/spelling"
	"tted/net/internal/wire"
)

// respell returns a typed path in the Unicode form that the file has, whether that is on
// disk or is open and has yet to be saved.
func (p *project) respell(typed string) string {
	shared, isFolder := p.files.(*sharedFolder)
	if !isFolder || spelling.IsASCII(typed) {
		return typed
	}
	path := shared.Respell(typed)
	if file, err := shared.Resolve(path); err != nil || p.has(file) {
		return path
	}
	var open []string
	for _, d := range (projectView{p.host}).Documents() {
		if info := d.Info(); !info.Hidden {
			open = append(open, info.Path)
		}
	}
	path, _ = spelling.Find(open, path)
	return path
}

// respelling is a fileops.Project that takes paths as they were typed.
type respelling struct {
	fileops.Project
	project *project
}

func (r respelling) MakeFolder(by service.Person, path string) error {
	return r.Project.MakeFolder(by, r.project.respell(path))
}

func (r respelling) Move(by service.Person, from, to string) error {
	return r.Project.Move(by, r.project.respell(from), r.project.respell(to))
}

func (r respelling) Remove(by service.Person, target fileops.Target) (fileops.Removed, error) {
	target.Path = r.project.respell(target.Path)
	return r.Project.Remove(by, target)
}

// respellSaveAs gives the path of a save under a new name the form that it has on disk. It is for
// a file that is in no shared folder.
func respellSaveAs(q *wire.Request) {
	if q.Save {
		q.Path = textfile.Respell(".", q.Path)
	}
}
