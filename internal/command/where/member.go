package where

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/expr-lang/expr/ast"
)

// membership compiles the operator in.
func (c *compiler) membership(t *ast.BinaryNode) *node {
	item := c.compile(t.Left).share(c.scope.clock)
	switch list := t.Right.(type) {
	case *ast.BinaryNode:
		if list.Operator == ".." {
			return c.inRange(list, item)
		}
	case *ast.ArrayNode:
		return c.inList(t, item, c.compileAll(list.Nodes))
	}
	list := c.compile(t.Right)
	if list.isConstant() && list.typ() == List && reflect.ValueOf(list.value()).Len() <= PageSize {
		var members []*node
		for _, member := range reflect.ValueOf(list.value()).Seq2() {
			members = append(members, constant(member.Interface()))
		}
		return c.inList(t, item, members)
	}
	if of := list.typ(); of != List && of != dynamic && of != Empty {
		refuse(t, "in needs a list, and got %s", of)
	}
	return boxed(t, Bool, contains, item, list)
}

// inRange tests whether an item is one of the integers in a range, without listing them.
func (c *compiler) inRange(t *ast.BinaryNode, item *node) *node {
	item = asValue(item)
	first, last := asValue(c.compile(t.Left)), asValue(c.compile(t.Right))
	for _, bound := range []*node{first, last} {
		if of := bound.typ(); of != Int && of != dynamic && of != Empty {
			refuse(t, "a range needs integers, and got %s", of)
		}
	}
	within := either(c.comparison(t, ">=", item, first), c.comparison(t, "<=", item, last), false)
	if item.typ() == Int {
		return within
	}
	return either(within, boxed(t, Bool, func(values []any) (any, error) {
		x, isFloat := values[0].(float64)
		return !isFloat || x == math.Trunc(x), nil
	}, item), false)
}

// inList tests whether an item equals any of some members. Constant integers and strings are looked up in a set.
func (c *compiler) inList(at ast.Node, item *node, members []*node) *node {
	ints := map[int64]bool{}
	texts := map[string]bool{}
	found := constant(false)
	for _, member := range members {
		switch inSet := member.isConstant() && member.typ() == item.typ() && readingFor(item, member) == item; {
		case inSet && item.typ() == Int:
			ints[member.cells.Ints[0]] = true
		case inSet && item.typ() == Text:
			texts[member.cells.Texts[0]] = true
		case len(members) > 1 && mixed(members) && !related(readingFor(item, member).typ(), member.typ()):
		default:
			found = either(found, c.comparison(at, "==", item, member), true)
		}
	}
	switch {
	case len(ints) > 0:
		return either(inSet(item, item.cells.Ints, ints), found, true)
	case len(texts) > 0:
		return either(inSet(item, item.cells.Texts, texts), found, true)
	}
	return found
}

// mixed reports whether a list has members of several types. In such a list, a member that cannot equal the item is
// not a mistake.
func mixed(members []*node) bool {
	for _, member := range members {
		if member.typ() != members[0].typ() {
			return true
		}
	}
	return false
}

// related reports whether values of two types can be equal.
func related(x, y Type) bool {
	return x == y || min(x, y) == Empty || max(x, y) == dynamic || x.numeric() && y.numeric() ||
		min(x, y) == Text && max(x, y) == Time
}

func inSet[T comparable](item *node, values []T, set map[T]bool) *node {
	return derived(Bool, func(rows Rows, out *Cells) {
		missing := item.eval(rows).Missing
		for _, row := range rows {
			out.Bools[row] = !missing[row] && set[values[row]]
		}
	}, item)
}

// contains reports whether values[0] is a member of values[1], if that is a list, or a key of values[1], if that is
// a map.
func contains(values []any) (any, error) {
	switch all := reflect.ValueOf(values[1]); all.Kind() {
	case reflect.Invalid:
	case reflect.Slice, reflect.Map:
		for key, member := range all.Seq2() {
			if all.Kind() == reflect.Map {
				member = key
			}
			if equal(values[0], canonical(member.Interface())) {
				return true, nil
			}
		}
	default:
		return nil, fmt.Errorf("in needs a list, and got %s", typeOf(values[1]))
	}
	return false, nil
}

// longestRange bounds a range that has to be listed, because it is not the right side of in.
const longestRange = 1_000_000

func listRange(values []any) (any, error) {
	first, firstIsInt := values[0].(int)
	last, lastIsInt := values[1].(int)
	switch {
	case !firstIsInt || !lastIsInt:
		return nil, errors.New("a range needs integers")
	case last >= first && uint(last-first) >= longestRange:
		return nil, fmt.Errorf("a range can have over %d items only on the right of in", longestRange)
	}
	list := []int{}
	for i := 0; last >= first && i <= last-first; i++ {
		list = append(list, first+i)
	}
	return list, nil
}
