package where

import (
	"fmt"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A node computes one part of an expression, for the rows that are asked of it. An operator such as && or ?: asks
// its later operands only for the rows that need them, so a guarded operand cannot fail in the other rows.
type node struct {
	cells     *Cells
	compute   func(rows Rows, out *Cells) // nil for a constant
	single    bool                        // see Column.Single
	column    string                      // the name of the column, if the node reads a column
	unsettled bool                        // see Column.Unsettled
	second    *node                       // see Column.Second

	// A node that has several users remembers which rows it has computed since its clock last ticked.
	clock    *clock
	computed []uint64
	pending  Rows
}

// A clock ticks whenever the variables change: for each page, and inside a predicate for each item.
type clock struct{ now uint64 }

func newClock() *clock { return &clock{now: 1} }

func (c *clock) tick() { c.now++ }

func (n *node) typ() Type { return n.cells.of }

func (n *node) isConstant() bool { return n.compute == nil }

// value returns the value of a constant.
func (n *node) value() any { return n.cells.box(0) }

// isNil reports whether the node is the constant nil.
func (n *node) isNil() bool { return n.isConstant() && n.value() == nil && n.column == "" }

// eval returns cells in which the given rows are valid.
func (n *node) eval(rows Rows) *Cells {
	if n.clock != nil {
		n.pending = n.pending[:0]
		for _, row := range rows {
			if n.computed[row] != n.clock.now {
				n.computed[row] = n.clock.now
				n.pending = append(n.pending, row)
			}
		}
		rows = n.pending
	}
	if len(rows) > 0 && !n.isConstant() {
		n.compute(rows, n.cells)
	}
	return n.cells
}

// share has the node compute each row only once for each tick of a clock.
func (n *node) share(c *clock) *node {
	if n.clock == nil && !n.isConstant() {
		n.clock = c
		n.computed = make([]uint64, PageSize)
	}
	return n
}

func constant(value any) *node {
	value = canonical(value)
	n := &node{cells: newCells(typeOf(value))}
	for _, row := range allRows {
		n.cells.unbox(row, value)
	}
	return n
}

// derived returns a node that is computed from its operands. If all operands are constants, so is the result.
func derived(of Type, compute func(rows Rows, out *Cells), operands ...*node) *node {
	n := &node{cells: newCells(of), compute: compute}
	for _, operand := range operands {
		if !operand.isConstant() {
			return n
		}
	}
	return constant(n.eval(allRows[:1]).box(0))
}

// boxed returns a node that applies a function to the values of some operands, row by row. It is the slow and
// general way, for the types that have no loop of their own.
func boxed(at ast.Node, of Type, apply func(values []any) (any, error), operands ...*node) *node {
	values := make([]any, len(operands))
	return derived(of, func(rows Rows, out *Cells) {
		for _, operand := range operands {
			operand.eval(rows)
		}
		for _, row := range rows {
			for i, operand := range operands {
				values[i] = operand.cells.box(row)
			}
			value, err := apply(values)
			if err != nil {
				failIn(row, at, err)
			}
			out.unbox(row, value)
		}
	}, operands...)
}

// split sorts some rows into two lists by a slice of booleans. It reuses the lists.
func split(rows Rows, by []bool, yes, no *Rows) {
	*yes, *no = (*yes)[:0], (*no)[:0]
	for _, row := range rows {
		if by[row] {
			*yes = append(*yes, row)
		} else {
			*no = append(*no, row)
		}
	}
}

// failIn throws the error that a part of the expression has met in one row.
func failIn(row int32, at ast.Node, err error) {
	fault.Check(&RowError{int(row), &file.Error{Location: at.Location(), Message: err.Error()}})
}

// refuse throws a mistake in a part of the expression.
func refuse(at ast.Node, format string, args ...any) {
	fault.Check(&file.Error{Location: at.Location(), Message: fmt.Sprintf(format, args...)})
}
