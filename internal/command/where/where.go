// Package where evaluates the expressions of --where and --where-vertex.
//
// The syntax is that of expr-lang/expr, whose parser and library of functions are used. The types and the
// evaluation are this package's own: an expression is compiled against the types of a [Table]'s columns, into
// a graph of nodes that each work on a page of rows at a time.
//
// One rule covers missing values. Arithmetic or a function on a missing value gives a missing value. A comparison
// with a missing value is false, except for !=, and a missing value that is used as a condition is false too.
// Only ?? and a comparison with nil tell a missing value from other values. NaN is a missing value, and integers
// never wrap around.
package where

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// An Expression is a filter that has been parsed, but not yet compiled for any table.
type Expression struct {
	// Names lists the variables that the expression reads, sorted.
	Names []string
	// Flag is the flag that gave the expression, and Text is its value.
	Flag, Text string

	tree ast.Node
}

// Parse returns the expression that a flag gives, or nil if the text is empty.
func Parse(flag, text string) (*Expression, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil //nolint:nilnil // no filter is a valid choice
	}
	e := &Expression{Flag: flag, Text: text}
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, e.explain(err)
	}
	e.tree = tree.Node
	// Compiling against columns of any type finds the names, and the mistakes that no table could put right.
	_, err = e.compile(false, func(name string) (Column, error) {
		e.Names = append(e.Names, name)
		return Column{Type: dynamic}, nil
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(e.Names)
	e.Names = slices.Compact(e.Names)
	return e, nil
}

// explain adds the flag to an error, and the place in the text if the error has one.
func (e *Expression) explain(err error) error {
	if at, ok := errors.AsType[*file.Error](err); ok {
		err = fmt.Errorf("%s, at character %d of %s", at.Message, at.From+1, e.Text)
	}
	return fmt.Errorf("%s: %w", e.Flag, err)
}

// A Table finds a column by its name.
type Table func(name string) (Column, error)

// A Column is one variable of an expression.
type Column struct {
	Type Type
	// Single says that the floats were float32s in their file. A number that is compared with them is then rounded
	// to a float32 too, so that 0.9 equals the cell that was written as 0.9.
	Single bool
	// Read fills in some rows of the page that is being tested: the slice of the column's type, and Missing.
	Read func(rows Rows, into *Cells)
	// Second, if set, is the same column as another type, such as the numbers that its text spells.
	// It is used where an operator needs that type.
	Second *Column
	// Unsettled says that the column's text is dates which could have either the day or the month first.
	Unsettled bool
}

// A Filter is an expression compiled for one table. It tests a page of rows at a time, and must not be used by
// several goroutines at once.
type Filter struct {
	expression *Expression
	table      Table
	// The quick program works in 64 bits. The exact program is compiled at the first page that needs more.
	quick, exact *program
}

// NewFilter compiles the expression for the columns of a table.
func (e *Expression) NewFilter(table Table) (*Filter, error) {
	quick, err := e.compile(false, table)
	if err != nil {
		return nil, err
	}
	return &Filter{expression: e, table: table, quick: quick}, nil
}

// A RowError reports that the expression has no value for one row of a page.
type RowError struct {
	Row int
	error
}

// Test sets keep[i] to whether the expression holds for row i of the current page, which has at most [PageSize] rows.
// A failure in one row is a [*RowError].
func (f *Filter) Test(keep []bool) error {
	err := f.quick.run(keep)
	if errors.Is(err, errInexact) {
		if f.exact == nil {
			if f.exact, err = f.expression.compile(true, f.table); err != nil {
				return err
			}
		}
		err = f.exact.run(keep)
	}
	if failure, ok := errors.AsType[*RowError](err); ok {
		failure.error = f.expression.explain(failure.error)
	}
	return err
}

// A program is a compiled expression.
type program struct {
	root *node
	page *clock
}

func (p *program) run(keep []bool) (err error) {
	defer fault.Catch(&err)
	p.page.tick()
	copy(keep, p.root.eval(allRows[:len(keep)]).Bools)
	return nil
}

func (e *Expression) compile(exact bool, table Table) (*program, error) {
	c := &compiler{
		table: table, exact: exact, page: newClock(), columns: map[string]*node{}, compiled: map[ast.Node]*node{},
	}
	c.scope.clock = c.page
	root, err := c.root(e.tree)
	if errors.Is(err, errInexact) { // some constant needs more than 64 bits
		return e.compile(true, table)
	}
	if failure, ok := errors.AsType[*RowError](err); ok { // constants are worked out in row 0
		err = failure.error
	}
	if err != nil {
		return nil, e.explain(err)
	}
	return &program{root, c.page}, nil
}
