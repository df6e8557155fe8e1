package where

import (
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/column"
)

// This file makes the language that of tables. Each rewriting is shown the nodes from the leaves up.

type visitor func(node *ast.Node)

func (v visitor) Visit(node *ast.Node) { v(node) }

// unquote makes a variable of $env["a name"].
func unquote(node *ast.Node) {
	if member, ok := (*node).(*ast.MemberNode); ok && nameOf(member.Node) == "$env" {
		if name, ok := member.Property.(*ast.StringNode); ok {
			ast.Patch(node, &ast.IdentifierNode{Value: name.Value})
		}
	}
}

// renaming keeps variables apart from the language's functions, such as type, date and count.
type renaming []string

func keyOf(name string) string { return "column " + name }

func (r renaming) Visit(node *ast.Node) {
	if name := nameOf(*node); slices.Contains(r, name) {
		ast.Patch(node, &ast.IdentifierNode{Value: keyOf(name)})
	}
}

// nameOf returns that of a variable, and otherwise nothing.
func nameOf(node ast.Node) string {
	if variable, ok := node.(*ast.IdentifierNode); ok {
		return variable.Value
	}
	return ""
}

var comparisons = []string{"==", "!=", "<", "<=", ">", ">=", "in", "contains", "startsWith", "endsWith", "matches"}

// dates makes a time of text that is compared with one. It has an example of each variable.
type dates map[string]any

func (d dates) Visit(node *ast.Node) {
	n, ok := (*node).(*ast.BinaryNode)
	if !ok || !slices.Contains(comparisons, n.Operator) {
		return
	}
	for _, sides := range [][2]*ast.Node{{&n.Left, &n.Right}, {&n.Right, &n.Left}} {
		var cell column.Cell
		if text, isText := (*sides[1]).(*ast.StringNode); isText {
			cell.Parse([]byte(text.Value), column.Quoted)
		}
		switch d[nameOf(*sides[0])].(type) {
		case time.Time:
			if cell.Kind == column.Time {
				ast.Patch(sides[1], &ast.ConstantNode{Value: cell.Time()})
			}
		case string:
			if cell.Kind == column.Time && strings.ContainsAny(n.Operator, "<>") {
				fault.Throwf("the %s is text, and so has no order in time; write all its dates with the year first, as in %s", nameOf(*sides[0]), cell.Text)
			}
		}
	}
}

// missing makes a comparison with a missing value false, but for !=, and a missing boolean too.
// It has an example of each variable that may be nil.
type missing map[string]any

func (m missing) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.UnaryNode:
		m.orFalse(&n.Node)
	case *ast.ConditionalNode:
		m.orFalse(&n.Cond)
	case *ast.BinaryNode:
		if slices.Contains([]string{"&&", "and", "||", "or"}, n.Operator) {
			m.orFalse(&n.Left)
			m.orFalse(&n.Right)
		}
		_, leftNil := n.Left.(*ast.NilNode)
		_, rightNil := n.Right.(*ast.NilNode)
		if !slices.Contains(comparisons, n.Operator) || leftNil || rightNil {
			return
		}
		join, test := "&&", "!="
		if n.Operator == "!=" {
			join, test = "||", "=="
		}
		for _, name := range m.needs(n) {
			guard := &ast.BinaryNode{Operator: test, Left: &ast.IdentifierNode{Value: name}, Right: &ast.NilNode{}}
			ast.Patch(node, &ast.BinaryNode{Operator: join, Left: guard, Right: *node})
		}
	}
}

func (m missing) orFalse(node *ast.Node) {
	if _, isBool := m[nameOf(*node)].(bool); isBool {
		ast.Patch(node, &ast.BinaryNode{Operator: "==", Left: *node, Right: &ast.BoolNode{Value: true}})
	}
}

// needs returns the variables that may be nil and that a comparison cannot do without. One that it has
// a default or a test for is not among them.
func (m missing) needs(node ast.Node) (names []string) {
	var handled []string
	ast.Walk(&node, visitor(func(part *ast.Node) {
		if _, mayBeNil := m[nameOf(*part)]; mayBeNil && !slices.Contains(names, nameOf(*part)) {
			names = append(names, nameOf(*part))
		}
		if n, ok := (*part).(*ast.BinaryNode); ok {
			if _, tested := n.Right.(*ast.NilNode); tested || n.Operator == "??" {
				handled = append(handled, nameOf(n.Left))
			}
		}
	}))
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(handled, name) })
}
