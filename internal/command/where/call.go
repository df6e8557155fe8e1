package where

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// This file compiles functions, methods, indices and literals of lists and maps. The operands are computed here,
// and expr's virtual machine is given only the one call.

func (c *compiler) call(tree ast.Node) *node {
	switch t := tree.(type) {
	case *ast.ArrayNode:
		list := func(values []any) (any, error) { return slices.Clone(values), nil }
		return boxed(t, List, list, c.compileAll(t.Nodes)...)
	case *ast.MapNode:
		return c.mapLiteral(t)
	case *ast.MemberNode:
		if name, quoted := quotedName(t); quoted {
			return c.column(name)
		}
		return delegate(t, "x0[x1]", c.compile(t.Node), c.compile(t.Property))
	case *ast.SliceNode:
		from, to := constant(0), constant(math.MaxInt)
		if t.From != nil {
			from = c.compile(t.From)
		}
		if t.To != nil {
			to = c.compile(t.To)
		}
		return delegate(t, "x0[x1:x2]", c.compile(t.Node), from, to)
	case *ast.CallNode:
		if method, ok := t.Callee.(*ast.MemberNode); ok {
			name, _ := method.Property.(*ast.StringNode)
			operands := c.compileAll(append([]ast.Node{method.Node}, t.Arguments...))
			operands[0] = asValue(operands[0])
			return delegate(t, "x0."+name.Value+arguments(1, len(operands)), operands...)
		}
		refuse(t, "there is no function %s", t.Callee)
	case *ast.BuiltinNode:
		return c.builtin(t)
	}
	refuse(tree, "this kind of expression cannot be used in a filter")
	return nil
}

// quotedName returns the name in $env["a name"].
func quotedName(t *ast.MemberNode) (name string, ok bool) {
	env, isName := t.Node.(*ast.IdentifierNode)
	property, isText := t.Property.(*ast.StringNode)
	if !isName || !isText || env.Value != "$env" {
		return "", false
	}
	return property.Value, true
}

func (c *compiler) mapLiteral(t *ast.MapNode) *node {
	var operands []*node
	for _, item := range t.Pairs {
		pair, _ := item.(*ast.PairNode)
		operands = append(operands, c.compile(pair.Key), c.compile(pair.Value))
	}
	return boxed(t, dynamic, func(values []any) (any, error) {
		all := map[string]any{}
		for pair := range slices.Chunk(values, 2) {
			all[fmt.Sprint(pair[0])] = pair[1]
		}
		return all, nil
	}, operands...)
}

func (c *compiler) builtin(t *ast.BuiltinNode) *node {
	if t.Name == "now" {
		refuse(t, "now() would give another result each time; write the time out")
	}
	var operands []*node
	for _, argument := range t.Arguments {
		if _, isPredicate := argument.(*ast.PredicateNode); !isPredicate {
			operands = append(operands, c.compile(argument))
		}
	}
	for i := 0; i < len(operands) && slices.Contains(numericFunctions, t.Name); i++ {
		operands[i] = asValue(operands[i])
	}
	name := t.Name
	source := t.Name + arguments(0, len(operands))
	if len(operands) < len(t.Arguments) {
		if name == "sum" {
			name = "map"
		}
		operands = []*node{c.withPredicate(t, name, operands)}
		if name == t.Name {
			return operands[0]
		}
	}
	if own := exactFunctions[t.Name]; own != nil && len(operands) == 1 {
		fallback := prepare(t, source, 1)
		return boxed(t, dynamic, strict(func(values []any) (any, error) {
			if result, handled, err := own(values[0]); handled {
				return result, err
			}
			return fallback(values)
		}), operands...)
	}
	return delegate(t, source, operands...)
}

// exactFunctions replaces the built-in functions in which expr would let an integer wrap around. Each replacement
// leaves the cases that it does not handle to expr.
var exactFunctions = map[string]func(value any) (result any, handled bool, err error){
	"abs": func(value any) (any, bool, error) {
		if n := wideInt(value); n != nil {
			return new(big.Int).Abs(n), true, nil
		}
		return nil, false, nil
	},
	"int": func(value any) (any, bool, error) {
		if x, ok := value.(float64); ok && math.IsInf(x, 0) {
			return nil, true, errors.New("infinity is no integer")
		} else if number := exactNumber(value); number != nil {
			whole, _ := number.Int(nil)
			return whole, true, nil
		}
		return nil, false, nil
	},
	"float": func(value any) (any, bool, error) {
		if number := exactNumber(value); number != nil {
			x, _ := number.Float64()
			return x, true, nil
		}
		return nil, false, nil
	},
	"sum": func(value any) (total any, handled bool, err error) {
		if typeOf(value) != List {
			return nil, false, nil
		}
		total = 0
		for _, item := range reflect.ValueOf(value).Seq2() {
			term := canonical(item.Interface())
			if term == nil || total == nil {
				return nil, true, nil
			}
			if total, err = calculate("+", total, term); err != nil {
				break
			}
			total = canonical(total)
		}
		return total, true, err
	},
}

// numericFunctions lists the functions that take numbers, and have no use for text.
var numericFunctions = []string{"abs", "ceil", "floor", "round", "log2", "max", "min", "mean", "median"}

// conditionFunctions lists the functions whose predicate must be a condition.
var conditionFunctions = []string{
	"all", "none", "any", "one", "filter", "count", "find", "findIndex", "findLast", "findLastIndex",
}

// withPredicate compiles a function such as any or map, whose second argument is computed for each item of the first.
// The predicate is compiled here like all else, and expr calls back for its value in one row.
func (c *compiler) withPredicate(t *ast.BuiltinNode, name string, operands []*node) *node {
	defer func(outer scope) { c.scope = outer }(c.scope)
	items := newClock()
	c.scope.clock = items
	pointers := []string{"#"}
	switch name {
	case "map":
		pointers = append(pointers, "#index")
	case "reduce":
		pointers = append(pointers, "#index", "#acc")
	}
	var parameters []*Cells
	for _, pointer := range pointers {
		parameter := &node{cells: newCells(dynamic), compute: func(Rows, *Cells) {}}
		c.declare(pointer, parameter)
		parameters = append(parameters, parameter.cells)
	}
	compile := c.compile
	if slices.Contains(conditionFunctions, name) {
		compile = c.condition
	}
	predicate, _ := t.Arguments[1].(*ast.PredicateNode)
	body := compile(predicate.Node)

	// The callback is the last operand. Each row has its own callback, which must know the row's number.
	var thrown error // the body's error, kept here because expr would turn it into text
	callback := &node{cells: newCells(dynamic), compute: func(rows Rows, out *Cells) {
		for _, row := range rows {
			out.Boxes[row] = func(values ...any) (result any, err error) {
				defer func() { thrown = err }()
				defer fault.Catch(&err)
				items.tick()
				for i, parameter := range parameters {
					parameter.unbox(row, values[i])
				}
				return body.eval(allRows[row:][:1]).box(row), nil
			}
		}
	}}
	source := fmt.Sprintf("%s(x0, x%d(%s)", name, len(operands), strings.Join(pointers, ", "))
	if len(operands) > 1 {
		source += ", x1"
	}
	apply := prepare(t, source+")", len(operands)+1)
	return boxed(t, dynamic, strict(func(values []any) (any, error) {
		thrown = nil
		result, err := apply(values)
		fault.Check(thrown)
		return result, err
	}), append(operands, callback)...)
}

// arguments returns a list of operands such as "(x2, x3)".
func arguments(first, end int) string {
	var names []string
	for i := first; i < end; i++ {
		names = append(names, fmt.Sprint("x", i))
	}
	return "(" + strings.Join(names, ", ") + ")"
}

// delegate has expr compute some source text, in which the operands are called x0, x1 and so on.
func delegate(at ast.Node, source string, operands ...*node) *node {
	return boxed(at, dynamic, strict(prepare(at, source, len(operands))), operands...)
}

// prepare compiles source text with expr, and returns it as a function of its operands x0, x1 and so on.
func prepare(at ast.Node, source string, operands int) func(values []any) (any, error) {
	program, err := expr.Compile(source)
	if err != nil {
		refuse(at, "%v", withoutPlace(err))
	}
	names := strings.Split(strings.Trim(arguments(0, operands), "()"), ", ")
	machine, variables := new(vm.VM), map[string]any{}
	return func(values []any) (any, error) {
		for i, value := range values {
			if _, wide := value.(*big.Int); wide {
				return nil, fmt.Errorf("the integer %v is too large for this function; use float() on it", value)
			}
			variables[names[i]] = value
		}
		result, err := machine.Run(program, variables)
		return result, withoutPlace(err)
	}
}

// withoutPlace removes the position from an error of expr, because it points into source text that the user never
// wrote.
func withoutPlace(err error) error {
	if at, ok := errors.AsType[*file.Error](err); ok {
		return errors.New(at.Message)
	}
	return err
}

// strict makes a function give a missing value if any of its arguments is missing.
func strict(apply func(values []any) (any, error)) func(values []any) (any, error) {
	return func(values []any) (any, error) {
		for _, value := range values {
			if value == nil {
				return value, nil
			}
		}
		return apply(values)
	}
}
