package inspect

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// A Likeness reports whether a method with the given name and type was probably meant to be the method want.
type Likeness func(want reflect.Method, name string, method reflect.Type) bool

// CheckMethod returns an error if a program does not implement an optional interface, but has a method that was
// meant to. Such a method would otherwise be ignored in silence. The interface must have exactly one method. The
// result is cached for each pair of types, so one interface must always be checked with the same Likeness.
func CheckMethod(program any, optional reflect.Type, meant Likeness) error {
	key := [2]reflect.Type{reflect.TypeOf(program), optional}
	checked.Lock()
	defer checked.Unlock()
	err, known := checked.of[key]
	if !known {
		err = checkMethod(key[0], optional, meant)
		checked.of[key] = err
	}
	return err
}

var checked = struct {
	sync.Mutex
	of map[[2]reflect.Type]error // the result for each type of program and interface
}{of: map[[2]reflect.Type]error{}}

func checkMethod(t, optional reflect.Type, meant Likeness) error {
	if t.Implements(optional) {
		return nil
	}
	want, receiver := optional.Method(0), t
	if t.Kind() != reflect.Pointer {
		receiver = reflect.PointerTo(t)
	}
	for method, bound := range reflect.New(receiver.Elem()).Methods() {
		switch {
		case method.Name == want.Name && bound.Type() == want.Type:
			return fmt.Errorf("the method %s of %s has a pointer receiver, so pass the program as a pointer",
				want.Name, t)
		case !meant(want, method.Name, bound.Type()):
		case method.Name == want.Name:
			return fmt.Errorf("the method %s of %s must be a %s", want.Name, t, want.Type)
		default:
			return fmt.Errorf("the method %s of %s would never be called; the engine looks for %s, a %s",
				method.Name, t, want.Name, want.Type)
		}
	}
	return nil
}

// SimilarName is a [Likeness] that accepts a method with the wanted name. It also accepts a method of the wanted
// type whose name differs only by case or by a plural.
func SimilarName(want reflect.Method, name string, method reflect.Type) bool {
	stem := func(name string) string { return strings.ReplaceAll(strings.ToLower(name), "s", "") }
	return name == want.Name || stem(name) == stem(want.Name) && method == want.Type
}

// SameParameter is a [Likeness] that accepts a method with the wanted name. It also accepts a method whose only
// parameter has the type of the wanted method's parameter, so it suits types that nothing else is ever given.
func SameParameter(want reflect.Method, name string, method reflect.Type) bool {
	return name == want.Name || method.NumIn() == 1 && method.In(0) == want.Type.In(0)
}
