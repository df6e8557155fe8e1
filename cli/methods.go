package cli

import (
	"flag"
	"fmt"
	"reflect"
	"strings"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// This file finds methods that were meant for [Program] but would be ignored, because of a wrong name, type or
// receiver. A method that shares a name with an optional method by chance, and nothing else, is left alone.

func meantAsFlags(_ reflect.Method, name string, method reflect.Type) bool {
	named := strings.EqualFold(name, "Flags") || strings.EqualFold(name, "Flag")
	return named && method.NumIn() > 0 && strings.HasSuffix(method.In(0).String(), "FlagSet")
}

func meantAsStart(want reflect.Method, name string, method reflect.Type) bool {
	takesVertex := method.NumIn() > 0 &&
		(method.In(0) == inspect.IDType || method.NumOut() == 1 && method.In(0).ConvertibleTo(inspect.IDType))
	givesMessage := method.NumOut() > 0 && method.Out(0) == want.Type.Out(0)
	return strings.EqualFold(name, "Start") && (takesVertex || givesMessage)
}

func meantAsUnreached(want reflect.Method, name string, method reflect.Type) bool {
	return strings.EqualFold(name, "Unreached") && method == want.Type
}

func meantAsDuplicates(want reflect.Method, name string, method reflect.Type) bool {
	return strings.EqualFold(name, "Duplicates") && method == want.Type
}

// checkFlagsAreKept refuses a Flags method that binds flags to the fields of a value receiver. Such a receiver is a
// new copy in each call, so the check calls Flags twice and looks for a variable whose address changes.
func checkFlagsAreKept(program Flagged) (err error) {
	t := declarerOfFlags(reflect.TypeOf(program))
	if !t.Implements(reflect.TypeFor[Flagged]()) {
		return nil
	}
	var first, second flag.FlagSet
	program.Flags(&first)
	program.Flags(&second)
	first.VisitAll(func(f *flag.Flag) {
		a, other := reflect.ValueOf(f.Value), second.Lookup(f.Name)
		moved := other != nil && a.Kind() == reflect.Pointer && !a.Equal(reflect.ValueOf(other.Value))
		if moved && holds(t, a.Type().Elem().Kind()) {
			err = fmt.Errorf("the method Flags of %s has a value receiver, so --%s would be lost; "+
				"give it a pointer receiver, and pass the program as a pointer", t, f.Name)
		}
	})
	return err
}

// declarerOfFlags follows pointers and embedded fields to the type that declares the Flags method.
func declarerOfFlags(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	for i := 0; codec.Promoted(t, "Flags") && i < t.NumField(); i++ {
		flagged, field := reflect.TypeFor[Flagged](), t.Field(i)
		if field.Anonymous && (field.Type.Implements(flagged) || reflect.PointerTo(field.Type).Implements(flagged)) {
			return declarerOfFlags(field.Type)
		}
	}
	return t
}

// holds reports whether a value of type t directly contains a variable of the given kind.
func holds(t reflect.Type, kind reflect.Kind) bool {
	if t.Kind() == reflect.Struct {
		for field := range t.Fields() {
			if holds(field.Type, kind) {
				return true
			}
		}
	}
	return t.Kind() == kind && t.Size() > 0 || t.Kind() == reflect.Array && holds(t.Elem(), kind)
}
