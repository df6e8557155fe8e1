// Package where evaluates the expressions of --where and --where-vertex, in the language of expr-lang/expr.
package where

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"
	"github.com/expr-lang/expr/vm"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An Expression has been parsed, and is not yet about any graph.
type Expression struct {
	// Names are the columns that it reads, and any of weight, source, target and id.
	Names      []string
	flag, text string
}

// Parse returns the expression of a flag, or nil if that is empty.
func Parse(flag, text string) (*Expression, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil //nolint:nilnil // no filter is a valid choice
	}
	e := &Expression{flag: flag, text: text}
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, e.explain(err)
	}
	ast.Walk(&tree.Node, visitor(unquote))
	own := []string{"$env"}
	ast.Walk(&tree.Node, visitor(func(node *ast.Node) {
		switch n := (*node).(type) {
		case *ast.IdentifierNode:
			e.Names = append(e.Names, n.Value)
		case *ast.VariableDeclaratorNode:
			own = append(own, n.Name)
		}
	}))
	slices.Sort(e.Names)
	e.Names = slices.DeleteFunc(slices.Compact(e.Names), func(name string) bool { return slices.Contains(own, name) })
	return e, nil
}

func (e *Expression) explain(err error) error {
	if at, ok := errors.AsType[*file.Error](err); ok {
		err = fmt.Errorf("%s, at character %d of %s", at.Message, at.From+1, e.text)
	}
	return fmt.Errorf("%s: %w", e.flag, err)
}

// Edges returns the expression as a test of a graph's edges, with their weights from a function.
// The test may be called concurrently, and throws what goes wrong in it.
func (e *Expression) Edges(g *graph.Graph, weight func(graph.Arc) float64) (test func(graph.Arc) bool, err error) {
	defer fault.Catch(&err)
	describe := func(a graph.Arc) string { return fmt.Sprintf("the edge from %s to %s", g.Name(a.From), g.Name(a.To)) }
	return compile(e, g, describe, func(name string) variable[graph.Arc] { return edgeVariable(g, name, weight) }), nil
}

// Vertices is Edges for the vertices.
func (e *Expression) Vertices(g *graph.Graph) (test func(graph.ID) bool, err error) {
	defer fault.Catch(&err)
	describe := func(v graph.ID) string { return "the vertex " + g.Name(v) }
	return compile(e, g, describe, func(name string) variable[graph.ID] { return vertexVariable(g, name) }), nil
}

// A machine is what one goroutine evaluates with.
type machine struct {
	vm     vm.VM
	values map[string]any
}

func compile[X graph.Arc | graph.ID](e *Expression, g *graph.Graph, describe func(X) string, find func(name string) variable[X]) func(X) bool {
	variables, examples, gaps, env := make([]variable[X], len(e.Names)), dates{}, missing{}, types.Map{}
	keys := make([]string, len(e.Names))
	for i, name := range e.Names {
		if err := attempt(func() { variables[i] = find(name) }); err != nil {
			fault.Check(e.explain(err))
		}
		if keys[i] = keyOf(name); variables[i].gaps {
			gaps[keys[i]] = variables[i].example
		}
		if examples[keys[i]], env[keys[i]] = variables[i].example, types.Any; variables[i].example != nil {
			env[keys[i]] = types.TypeOf(variables[i].example)
		}
	}
	// It is checked with the columns' types, and runs without them, as a value may be nil.
	common := []expr.Option{expr.DisableBuiltin("now"), expr.Patch(visitor(unquote)), expr.Patch(renaming(e.Names)), expr.Patch(examples)}
	_, err := expr.Compile(e.text, append(slices.Clip(common), expr.Env(env), expr.AsBool())...)
	if err != nil {
		fault.Throwf("%w; %s", e.explain(err), opaque.Open((*csr.Opaque)(g)).ListColumns())
	}
	program, err := expr.Compile(e.text, append(common, expr.Patch(gaps))...)
	if err != nil {
		fault.Check(e.explain(err))
	}
	machines := sync.Pool{New: func() any { return &machine{values: map[string]any{}} }}
	return func(x X) bool {
		m, _ := machines.Get().(*machine)
		defer machines.Put(m)
		for i, key := range keys {
			m.values[key] = variables[i].of(x)
		}
		result, err := m.vm.Run(program, m.values)
		if err != nil {
			fault.Throwf("%w, for %s", e.explain(err), describe(x))
		}
		return result == true
	}
}

func attempt(do func()) (err error) {
	defer fault.Catch(&err)
	do()
	return nil
}
