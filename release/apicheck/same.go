package main

import (
	"go/types"
	"reflect"
)

// same reports whether two types are identical, once each named type of the
// old API is replaced by its successor.
func (c *comparison) same(route string, before, after types.Type, how access) bool {
	before, after = types.Unalias(before), types.Unalias(after)
	if reflect.TypeOf(before) != reflect.TypeOf(after) {
		return false
	}
	switch was := before.(type) {
	case *types.Named:
		return c.sameNamed(route, was, after.(*types.Named), how)
	case *types.Basic:
		return was.Kind() == after.(*types.Basic).Kind()
	case *types.TypeParam:
		return was.Index() == after.(*types.TypeParam).Index()
	case *types.Signature:
		is := after.(*types.Signature)
		return was.Variadic() == is.Variadic() && c.sameTypeParams(route, was.TypeParams(), is.TypeParams()) &&
			c.same(route, was.Params(), is.Params(), passed) && c.same(route+"()", was.Results(), is.Results(), how)
	case *types.Tuple:
		is := after.(*types.Tuple)
		return all(was.Len(), is.Len(), func(i int) bool { return c.same(route, was.At(i).Type(), is.At(i).Type(), how) })
	case *types.Struct:
		is := after.(*types.Struct)
		return all(was.NumFields(), is.NumFields(), func(i int) bool {
			return was.Tag(i) == is.Tag(i) && c.sameMember(route, was.Field(i), is.Field(i), how)
		})
	case *types.Interface:
		is := after.(*types.Interface)
		if !was.IsMethodSet() || !is.IsMethodSet() {
			return was.String() == is.String() // a constraint
		}
		return all(was.NumMethods(), is.NumMethods(), func(i int) bool { return c.sameMember(route, was.Method(i), is.Method(i), how) })
	case container:
		return c.sameShape(route, before, after, how) && c.same(route, was.Elem(), after.(container).Elem(), how)
	}
	return false
}

// sameShape compares all of two containers of one kind but their elements.
func (c *comparison) sameShape(route string, before, after types.Type, how access) bool {
	switch was := before.(type) {
	case *types.Array:
		return was.Len() == after.(*types.Array).Len()
	case *types.Chan:
		return was.Dir() == after.(*types.Chan).Dir()
	case *types.Map:
		return c.same(route, was.Key(), after.(*types.Map).Key(), how)
	}
	return true
}

func (c *comparison) sameMember(route string, before, after types.Object, how access) bool {
	return before.Name() == after.Name() && c.same(route+"."+before.Name(), before.Type(), after.Type(), how)
}

func (c *comparison) sameTypeParams(route string, before, after *types.TypeParamList) bool {
	return all(before.Len(), after.Len(), func(i int) bool {
		return c.same(route, before.At(i).Constraint(), after.At(i).Constraint(), passed)
	})
}

// sameNamed takes the first type that it meets in the place of one of the module's
// own as its successor, and requires that one everywhere else. The contents matter
// only if an outside program can receive a value of the type, or make one.
func (c *comparison) sameNamed(route string, before, after *types.Named, how access) bool {
	was, is := before.TypeArgs(), after.TypeArgs()
	if !all(was.Len(), is.Len(), func(i int) bool { return c.same(route, was.At(i), is.At(i), how) }) {
		return false
	}
	if !c.before.owns(before) {
		return qualifiedName(before) == qualifiedName(after)
	}
	name := before.Obj()
	if c.successors[name] == nil {
		c.successors[name] = after
	}
	if c.successors[name].Obj() != after.Obj() {
		return false
	}
	if !c.examined[name] && (how == received || c.before.canWrite(before.Underlying())) {
		c.examined[name] = true
		c.pending = append(c.pending, typePair{route, before.Origin(), after.Origin()})
	}
	return true
}

func qualifiedName(t *types.Named) string {
	if pkg := t.Obj().Pkg(); pkg != nil {
		return pkg.Path() + "." + t.Obj().Name()
	}
	return t.Obj().Name()
}

// all reports whether two lists are equally long, and match at every index.
func all(before, after int, match func(i int) bool) bool {
	if before != after {
		return false
	}
	for i := range before {
		if !match(i) {
			return false
		}
	}
	return true
}
