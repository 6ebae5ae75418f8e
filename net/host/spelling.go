package host

import "tted/internal/text/spelling"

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
