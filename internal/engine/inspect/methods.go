package inspect

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// A Likeness reports whether a method, of this name and type, was meant to be an optional one.
type Likeness func(name string, method reflect.Type) bool

// Optional returns a program as an I, which has one method. A program that is no I, but
// has a method that was meant to make it one, has made a slip. That is an error, as
// the method would otherwise be ignored in silence.
func Optional[I, P any](program P, meant Likeness) (I, error) {
	found, ok := any(program).(I)
	if ok {
		return found, nil
	}
	key := [2]reflect.Type{reflect.TypeOf(program), reflect.TypeFor[I]()}
	slip, known := slips.Load(key)
	if !known {
		slip = findSlip(key[0], key[1].Method(0), meant)
		slips.Store(key, slip)
	}
	err, _ := slip.(error)
	return found, err
}

var slips sync.Map // an error or nil, by the types of program and interface

func findSlip(t reflect.Type, want reflect.Method, meant Likeness) error {
	receiver := t
	if t.Kind() != reflect.Pointer {
		receiver = reflect.PointerTo(t)
	}
	for method, bound := range reflect.New(receiver.Elem()).Methods() {
		switch {
		case method.Name == want.Name && bound.Type() == want.Type:
			return fmt.Errorf("the method %s of %s has a pointer receiver, so pass the program as a pointer", want.Name, t)
		case !meant(method.Name, bound.Type()):
		case method.Name == want.Name:
			return fmt.Errorf("the method %s of %s must be a %s", want.Name, t, want.Type)
		default:
			return fmt.Errorf("the method %s of %s would never be called; the engine looks for %s, a %s", method.Name, t, want.Name, want.Type)
		}
	}
	return nil
}

// Resembling is the likeness of a method that has the name, or that has the type and a
// name that differs only by case and a plural.
func Resembling[I any]() Likeness {
	return func(name string, method reflect.Type) bool {
		want := reflect.TypeFor[I]().Method(0)
		stem := func(name string) string { return strings.ReplaceAll(strings.ToLower(name), "s", "") }
		return name == want.Name || stem(name) == stem(want.Name) && method == want.Type
	}
}

// Taking is the likeness of a method that has the name, or whose only parameter is a
// T, which nothing but the wanted method is ever given.
func Taking[T any](wanted string) Likeness {
	return func(name string, method reflect.Type) bool {
		return name == wanted || method.NumIn() == 1 && method.In(0) == reflect.TypeFor[T]()
	}
}
