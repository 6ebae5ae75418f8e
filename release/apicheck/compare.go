package main

import (
	"fmt"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// comparison walks two APIs side by side, starting from their public names.
type comparison struct {
	before, after *api
	// successors maps each named type of the old API to the type that stands in its place.
	successors map[*types.TypeName]*types.Named
	// examined has the old types whose contents are compared, or are exempt from that.
	examined map[*types.TypeName]bool
	pending  []typePair
	breaks   []string
}

// typePair is a named type and its successor, with the public route that led to them.
type typePair struct {
	route         string
	before, after *types.Named
}

// access says how an outside program meets a type.
type access bool

const (
	passed   access = false // It only gives values of the type to the module.
	received access = true  // It gets values of the type, and so can use their members.
)

// compare returns a sorted line for each change that would break an outside program.
func compare(before, after *api, opaque []string) []string {
	c := &comparison{before: before, after: after, successors: map[*types.TypeName]*types.Named{}, examined: map[*types.TypeName]bool{}}
	for _, route := range opaque {
		c.exemptResults(route)
	}
	// The types go first, so that their public names decide which succeeds which.
	for _, wantTypes := range []bool{true, false} {
		for _, name := range slices.Sorted(maps.Keys(before.objects)) {
			if _, isType := before.objects[name].(*types.TypeName); isType == wantTypes {
				c.object(name, before.objects[name], after.objects[name])
			}
		}
	}
	for i := 0; i < len(c.pending); i++ { // comparing one may add more
		c.contents(c.pending[i])
	}
	c.implementations()
	slices.Sort(c.breaks)
	return slices.Compact(c.breaks)
}

func (c *comparison) report(route, format string, args ...any) {
	c.breaks = append(c.breaks, route+": "+fmt.Sprintf(format, args...))
}

// exemptResults keeps the types that a function or method returns from being examined.
func (c *comparison) exemptResults(route string) {
	function := c.before.objects[route]
	dot := strings.LastIndex(route, ".")
	if receiver := c.before.objects[route[:dot]]; receiver != nil {
		function = members(types.NewPointer(receiver.Type()))[route[dot+1:]]
	}
	if function, ok := function.(*types.Func); ok {
		for result := range function.Signature().Results().Variables() {
			if named, ok := types.Unalias(result.Type()).(*types.Named); ok {
				c.examined[named.Obj()] = true
			}
		}
	}
}

// object compares a constant, variable, function, type, field or method.
func (c *comparison) object(route string, before, after types.Object) {
	switch {
	case after == nil:
		c.report(route, "removed")
	case reflect.TypeOf(before) != reflect.TypeOf(after) || !c.same(route, before.Type(), after.Type(), received):
		c.report(route, "changed from %v to %v", before, after)
	default:
		if constant, ok := before.(*types.Const); ok {
			was, is := constant.Val().ExactString(), after.(*types.Const).Val().ExactString()
			if was != is {
				c.report(route, "value changed from %s to %s", was, is)
			}
		}
	}
}

// contents compares what is inside a named type.
func (c *comparison) contents(pair typePair) {
	route, before, after := pair.route, pair.before, pair.after
	if !c.sameTypeParams(route, before.TypeParams(), after.TypeParams()) {
		c.report(route, "its type parameters changed")
	}
	if types.Comparable(before) && !types.Comparable(after) {
		c.report(route, "no longer comparable")
	}
	c.members(route, before, after)
	c.members(route, types.NewPointer(before), types.NewPointer(after))
	switch was := before.Underlying().(type) {
	case *types.Struct:
		if is, ok := after.Underlying().(*types.Struct); ok {
			c.literalKeys(route, was, is)
			return
		}
	case *types.Interface:
		if is, ok := after.Underlying().(*types.Interface); ok {
			c.addedMethods(route, was, is)
			return
		}
	}
	if !c.same(route, before.Underlying(), after.Underlying(), received) {
		c.report(route, "changed from %v to %v", before.Underlying(), after.Underlying())
	}
}

func (c *comparison) members(route string, before, after types.Type) {
	was, is := members(before), members(after)
	for _, name := range slices.Sorted(maps.Keys(was)) {
		c.object(route+"."+name, was[name], is[name])
	}
}

// literalKeys reports fields that moved into an embedded struct, as a struct literal cannot set them there.
func (c *comparison) literalKeys(route string, before, after *types.Struct) {
	direct := map[string]bool{}
	for field := range after.Fields() {
		direct[field.Name()] = true
	}
	selectable := members(after)
	for field := range before.Fields() {
		if selectable[field.Name()] != nil && !direct[field.Name()] {
			c.report(route+"."+field.Name(), "moved into an embedded struct")
		}
	}
}

// addedMethods reports the new methods of an interface that an outside program could implement.
func (c *comparison) addedMethods(route string, before, after *types.Interface) {
	if !c.before.canWrite(before) {
		return
	}
	had := members(before)
	for method := range after.Methods() {
		if had[method.Name()] == nil {
			c.report(route+"."+method.Name(), "added to an interface that outside programs implement")
		}
	}
}

// implementations reports types that no longer satisfy one of the module's interfaces.
func (c *comparison) implementations() {
	for _, contract := range c.pending {
		was, wasInterface := contract.before.Underlying().(*types.Interface)
		is, isInterface := contract.after.Underlying().(*types.Interface)
		if !wasInterface || !isInterface {
			continue
		}
		for _, t := range c.pending {
			byValue := types.Implements(t.before, was) && !types.Implements(t.after, is)
			byPointer := types.Implements(types.NewPointer(t.before), was) && !types.Implements(types.NewPointer(t.after), is)
			if byValue || byPointer {
				c.report(t.route, "no longer implements %s", contract.route)
			}
		}
	}
}
