package where

import (
	"fmt"

	"github.com/expr-lang/expr/ast"
)

// This file has the operators that choose which operands to compute: &&, ||, ?: and ??.

// condition compiles a part that must be a boolean. The result is never missing, because a missing condition counts
// as false.
func (c *compiler) condition(tree ast.Node) *node {
	n := readingFor(c.compile(tree), constant(true))
	switch n.typ() {
	case Bool:
		return derived(Bool, func(rows Rows, out *Cells) {
			in := n.eval(rows)
			for _, row := range rows {
				out.Bools[row] = in.Bools[row] && !in.Missing[row]
			}
		}, n)
	case Empty, dynamic:
	default:
		refuse(tree, "expected bool, but got %s", n.typ())
	}
	return boxed(tree, Bool, func(values []any) (any, error) {
		if of := typeOf(values[0]); of != Bool && of != Empty {
			return nil, fmt.Errorf("expected bool, but got %s", of)
		}
		return values[0] == true, nil
	}, n)
}

// not negates a condition.
func not(n *node) *node {
	return derived(Bool, func(rows Rows, out *Cells) {
		in := n.eval(rows)
		for _, row := range rows {
			out.Bools[row] = !in.Bools[row]
		}
	}, n)
}

// either joins two conditions by || if the decisive value is true, and by && if it is false.
func either(left, right *node, decisive bool) *node {
	var open Rows
	return derived(Bool, func(rows Rows, out *Cells) {
		first := left.eval(rows).Bools
		open = open[:0]
		for _, row := range rows {
			out.Bools[row] = decisive
			if first[row] != decisive {
				open = append(open, row)
			}
		}
		copyRows(out.Bools, right.eval(open).Bools, open)
	}, left, right)
}

func (c *compiler) conditional(t *ast.ConditionalNode) *node {
	if t.Exp1 == t.Cond { // the parser's form of a ?: b
		return either(c.condition(t.Cond), c.condition(t.Exp2), true)
	}
	test := c.condition(t.Cond).share(c.scope.clock)
	return c.choose(t, c.compile(t.Exp1), c.compile(t.Exp2), func(first, second *node) *node {
		var yes, no Rows
		return derived(first.typ(), func(rows Rows, out *Cells) {
			split(rows, test.eval(rows).Bools, &yes, &no)
			out.copyRows(first.eval(yes), yes)
			out.copyRows(second.eval(no), no)
		}, test, first, second)
	})
}

// coalesce takes the fallback where the value is missing.
func coalesce(value, fallback *node) *node {
	var missing, present Rows
	return derived(value.typ(), func(rows Rows, out *Cells) {
		split(rows, value.eval(rows).Missing, &missing, &present)
		out.copyRows(value.cells, present)
		out.copyRows(fallback.eval(missing), missing)
	}, value, fallback)
}
