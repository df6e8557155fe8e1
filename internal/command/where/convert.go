package where

import (
	"errors"
	"fmt"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/column"
)

// errInexact is thrown when a page has a number that 64 bits cannot hold exactly.
// The page is then tested again by the exact program.
var errInexact = errors.New("a number needs more than 64 bits")

// unify converts two nodes to one type, so that they can be compared or stand in for each other. If the nodes have
// no type in common, both become dynamic.
func (c *compiler) unify(at ast.Node, a, b *node) (_, _ *node) {
	a, b = toSingle(a, b), toSingle(b, a)
	to := c.common(a, b)
	return convert(at, a, to), convert(at, b, to)
}

// readingFor returns n, or n's second reading (see [Column.Second]) if that reading suits the other node better.
func readingFor(n, other *node) *node {
	switch second := n.second; {
	case second == nil || other.isNil():
	case second.typ() == Bool && other.typ() == Bool, second.typ() == Time && spellsTime(other):
		return second
	case n.typ() == Text && (other.typ() != Text && other.typ() != dynamic || other.second != nil):
		return second
	}
	return n
}

// asValue returns the number, time or boolean that a node of text spells. Any other node is returned as it is.
func asValue(n *node) *node {
	if n.typ() == Text && n.second != nil {
		return n.second
	}
	return n
}

// choose uses build to make a node that takes each value from either a or b. If both a and b have a second reading,
// the result has one too.
func (c *compiler) choose(at ast.Node, a, b *node, build func(a, b *node) *node) *node {
	if a.second != nil && b.second != nil && a.typ() == b.typ() {
		n := build(a, b)
		n.second = build(c.unify(at, a.second, b.second))
		return n
	}
	a, b = c.unify(at, readingFor(a, b), readingFor(b, a))
	n := build(a, b)
	n.single = a.single && b.single
	return n
}

func (c *compiler) common(a, b *node) Type {
	x, y := a.typ(), b.typ()
	switch {
	case x == y || y == Empty:
		return x
	case x == Empty:
		return y
	case x.numeric() && y.numeric() && !c.exact:
		return Float
	case x == Time && spellsTime(b), y == Time && spellsTime(a):
		return Time
	}
	return dynamic
}

func convert(at ast.Node, n *node, to Type) *node {
	switch {
	case n.typ() == to:
		return n
	case n.typ() == Int && to == Float:
		return toFloat(n, true)
	case n.typ() == Text && to == Time:
		t, _ := parseTime(n.cells.Texts[0])
		return constant(t)
	}
	converted := boxed(at, to, func(values []any) (any, error) { return values[0], nil }, n)
	if converted.typ() != to { // a constant has taken the type of its value
		converted = &node{cells: newCells(to)}
		for _, row := range allRows {
			converted.cells.unbox(row, n.value())
		}
	}
	converted.single = n.single || n.typ() == Empty
	return converted
}

// toFloat converts a node of integers to floats. If exactly is set and an integer would be rounded, the node throws
// errInexact.
func toFloat(n *node, exactly bool) *node {
	if n.typ() == Float {
		return n
	}
	converted := derived(Float, func(rows Rows, out *Cells) {
		in := n.eval(rows)
		for _, row := range rows {
			whole := in.Ints[row]
			if exactly && (whole > 1<<53 || whole < -1<<53) && !in.Missing[row] {
				fault.Check(errInexact)
			}
			out.Floats[row], out.Missing[row] = float64(whole), in.Missing[row]
		}
	}, n)
	converted.single = n.single
	return converted
}

// toSingle rounds a constant number to a float32 if the other node's values are float32s.
func toSingle(n, other *node) *node {
	if !other.single || n.single || !n.isConstant() || !n.typ().numeric() {
		return n
	}
	if n.typ() == Float {
		n = constant(float64(float32(n.cells.Floats[0])))
	}
	return &node{cells: n.cells, single: true}
}

// spellsTime reports whether a node is constant text that can be read as a time.
func spellsTime(n *node) bool {
	if !n.isConstant() || n.typ() != Text {
		return false
	}
	_, err := parseTime(n.cells.Texts[0])
	return err == nil
}

func parseTime(text string) (time.Time, error) {
	var cell column.Cell
	cell.Parse([]byte(text), column.Quoted)
	if cell.Kind != column.Time {
		new(column.Layout).SecondReading(&cell)
	}
	if cell.Kind != column.Time || column.HasOpenOrder(text) {
		return time.Time{}, fmt.Errorf(
			"%q is compared with a time, and is not one; write the year first, as in 2024-01-31", text)
	}
	return cell.Time(), nil
}
