package main

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
)

// api is what one tree of a module offers to outside programs.
type api struct {
	module string
	// objects has every exported name of every public package, as in "tted/ttf.Op".
	objects map[string]types.Object
	// public has the types that one of those names stands for, directly or as an alias.
	public map[*types.TypeName]bool
}

func newAPI(module string, packages []*types.Package) *api {
	a := &api{module: module, objects: map[string]types.Object{}, public: map[*types.TypeName]bool{}}
	for _, pkg := range packages {
		if pkg.Name() == "main" || strings.Contains(pkg.Path()+"/", "/internal/") {
			continue
		}
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			a.objects[pkg.Path()+"."+name] = object
			_, isType := object.(*types.TypeName)
			if named, ok := types.Unalias(object.Type()).(*types.Named); ok && isType {
				a.public[named.Obj()] = true
			}
		}
	}
	return a
}

// load compiles the module in dir, and reads its types from the compiler's export data.
func load(dir string) (*api, error) {
	const format = "{{.ImportPath}}\t{{.Export}}\t{{if and .GoFiles (not .DepOnly)}}{{.Module.Path}}{{end}}"
	list := exec.Command("go", "list", "-buildvcs=false", "-export", "-deps", "-f", format, "./...")
	list.Dir, list.Stderr = dir, os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var module string
	var own []string
	exportFiles := map[string]string{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		exportFiles[fields[0]] = fields[1]
		if fields[2] != "" {
			module = fields[2]
			own = append(own, fields[0])
		}
	}
	if len(own) == 0 {
		return nil, errors.New("it has no packages")
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportFiles[path])
	})
	packages := make([]*types.Package, len(own))
	for i, path := range own {
		packages[i], err = reader.Import(path)
		if err != nil {
			return nil, err
		}
	}
	return newAPI(module, packages), nil
}

// owns reports whether the module itself declares a type.
func (a *api) owns(t *types.Named) bool {
	pkg := t.Obj().Pkg()
	return pkg != nil && strings.HasPrefix(pkg.Path()+"/", a.module+"/")
}

// canWrite reports whether an outside program can write a type down. For an
// interface literal, that is also whether it can implement it.
func (a *api) canWrite(t types.Type) bool {
	can := true
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		can = !a.owns(t) || a.public[t.Obj()]
		for argument := range t.TypeArgs().Types() {
			can = can && a.canWrite(argument)
		}
	case *types.Map:
		can = a.canWrite(t.Key()) && a.canWrite(t.Elem())
	case container:
		can = a.canWrite(t.Elem())
	case *types.Signature:
		can = a.canWrite(t.Params()) && a.canWrite(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			can = can && a.canWrite(v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			can = can && field.Exported() && a.canWrite(field.Type())
		}
	case *types.Interface:
		for method := range t.Methods() {
			can = can && method.Exported() && a.canWrite(method.Type())
		}
	}
	return can
}

// container is a pointer, slice, array, channel or map.
type container interface{ Elem() types.Type }

// members returns the exported fields and methods that can be selected on a
// value of a type, including the promoted ones.
func members(t types.Type) map[string]types.Object {
	all := map[string]types.Object{}
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			all[method.Obj().Name()] = method.Obj()
		}
	}
	for _, name := range fieldNames(t, map[*types.Struct]bool{}) {
		found, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
		if field, ok := found.(*types.Var); ok {
			all[name] = field
		}
	}
	return all
}

// fieldNames lists the exported fields of a struct and of all that it embeds.
func fieldNames(t types.Type, seen map[*types.Struct]bool) (names []string) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || seen[fields] {
		return nil
	}
	seen[fields] = true
	for field := range fields.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldNames(field.Type(), seen)...)
		}
	}
	return names
}
