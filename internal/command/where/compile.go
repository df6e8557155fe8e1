package where

import (
	"github.com/expr-lang/expr/ast"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A compiler turns the parser's tree into nodes. It throws the mistakes that it finds.
type compiler struct {
	table   Table
	exact   bool // integer arithmetic is boxed, and may go beyond 64 bits
	page    *clock
	columns map[string]*node
	scope   scope
	// compiled holds the node for each part of the tree. The parser gives the middle of a chain such as 0 < x < 9
	// two parents, and that part must be compiled and computed only once.
	compiled map[ast.Node]*node
}

// A scope is the variables that a part of the expression can see, beside the columns.
type scope struct {
	variables *variable
	clock     *clock
}

// A variable is a name given by let, or an argument of a predicate such as #.
type variable struct {
	name  string
	node  *node
	outer *variable
}

func (c *compiler) declare(name string, n *node) {
	c.scope.variables = &variable{name, n, c.scope.variables}
}

func (c *compiler) lookUp(name string) *node {
	for v := c.scope.variables; v != nil; v = v.outer {
		if v.name == name {
			return v.node
		}
	}
	return nil
}

func (c *compiler) root(tree ast.Node) (root *node, err error) {
	defer fault.Catch(&err)
	return c.condition(tree), nil
}

func (c *compiler) compile(tree ast.Node) *node {
	if n, seen := c.compiled[tree]; seen {
		return n.share(c.scope.clock)
	}
	c.compiled[tree] = c.translate(tree)
	return c.compiled[tree]
}

func (c *compiler) compileAll(trees []ast.Node) (nodes []*node) {
	for _, tree := range trees {
		nodes = append(nodes, c.compile(tree))
	}
	return nodes
}

func (c *compiler) translate(tree ast.Node) *node {
	switch t := tree.(type) {
	case *ast.NilNode:
		return constant(nil)
	case *ast.BoolNode:
		return constant(t.Value)
	case *ast.IntegerNode:
		return constant(t.Value)
	case *ast.FloatNode:
		return constant(t.Value)
	case *ast.StringNode:
		return constant(t.Value)
	case *ast.BytesNode:
		return constant(t.Value)
	case *ast.IdentifierNode:
		if n := c.lookUp(t.Value); n != nil {
			return n
		}
		return c.column(t.Value)
	case *ast.PointerNode:
		n := c.lookUp("#" + t.Name)
		if n == nil {
			refuse(t, "#%s has no meaning here", t.Name)
		}
		return n
	case *ast.VariableDeclaratorNode:
		defer func(outer scope) { c.scope = outer }(c.scope)
		c.declare(t.Name, c.compile(t.Value).share(c.scope.clock))
		return c.compile(t.Expr)
	case *ast.SequenceNode:
		return c.compileAll(t.Nodes)[len(t.Nodes)-1]
	case *ast.ChainNode: // a?.b needs nothing more, as a.b is missing if a is
		return c.compile(t.Node)
	case *ast.UnaryNode:
		return c.unary(t)
	case *ast.BinaryNode:
		return c.binary(t)
	case *ast.ConditionalNode:
		return c.conditional(t)
	}
	return c.call(tree)
}

func (c *compiler) column(name string) *node {
	if n := c.columns[name]; n != nil {
		return n
	}
	column, err := c.table(name)
	fault.Check(err)
	c.columns[name] = c.reader(name, &column)
	return c.columns[name]
}

func (c *compiler) reader(name string, column *Column) *node {
	n := &node{cells: newCells(column.Type), single: column.Single, unsettled: column.Unsettled, column: name}
	n.compute = func(rows Rows, out *Cells) {
		if column.Type != Empty {
			column.Read(rows, out)
		}
	}
	if column.Second != nil {
		n.second = c.reader(name, column.Second)
	}
	return n.share(c.page)
}

func (c *compiler) unary(t *ast.UnaryNode) *node {
	switch t.Operator {
	case "-":
		return c.arithmetic(t, "*", constant(-1), c.compile(t.Node))
	case "+":
		return c.arithmetic(t, "*", constant(1), c.compile(t.Node))
	}
	return not(c.condition(t.Node))
}

func (c *compiler) binary(t *ast.BinaryNode) *node {
	switch t.Operator {
	case "&&", "and":
		return either(c.condition(t.Left), c.condition(t.Right), false)
	case "||", "or":
		return either(c.condition(t.Left), c.condition(t.Right), true)
	case "in":
		return c.membership(t)
	}
	left, right := c.compile(t.Left), c.compile(t.Right)
	switch t.Operator {
	case "??":
		return c.choose(t, left, right, coalesce)
	case "==", "!=", "<", "<=", ">", ">=":
		return c.comparison(t, t.Operator, left, right)
	case "contains", "startsWith", "endsWith", "matches":
		return textTest(t, left, right)
	case "..":
		return boxed(t, List, strict(listRange), left, right)
	}
	return c.arithmetic(t, t.Operator, left, right)
}
