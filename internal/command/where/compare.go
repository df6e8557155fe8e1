package where

import (
	"cmp"
	"fmt"
	"math/big"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"
)

// An outcome says whether a comparison holds when its left side is less, equal or greater.
type outcome [3]bool

var outcomes = map[string]outcome{
	"==": {false, true, false},
	"<":  {true, false, false},
	"<=": {true, true, false},
	">":  {false, false, true},
	">=": {false, true, true},
}

func (c *compiler) comparison(at ast.Node, operator string, left, right *node) *node {
	switch {
	case operator == "!=":
		return not(c.comparison(at, "==", left, right))
	case operator == "==" && right.isNil():
		return isMissing(asValue(left))
	case operator == "==" && left.isNil():
		return isMissing(asValue(right))
	}
	// Two texts are equal as texts, since long codes could round to one number. Times have many spellings, though.
	if operator != "==" || left.typ() != right.typ() || asValue(left).typ() == Time || asValue(right).typ() == Time {
		left, right = readingFor(left, right), readingFor(right, left)
	}
	checkComparable(at, operator, left, right)
	checkComparable(at, operator, right, left)
	holds := outcomes[operator]
	left, right = c.unify(at, left, right)
	switch left.typ() {
	case Int:
		return compareCells(holds, left, right, left.cells.Ints, right.cells.Ints, cmp.Compare)
	case Float:
		return compareCells(holds, left, right, left.cells.Floats, right.cells.Floats, cmp.Compare)
	case Text:
		return compareCells(holds, left, right, left.cells.Texts, right.cells.Texts, strings.Compare)
	case Time:
		return compareCells(holds, left, right, left.cells.Times, right.cells.Times, time.Time.Compare)
	default:
	}
	return boxed(at, Bool, func(values []any) (any, error) {
		if operator == "==" {
			return equal(values[0], values[1]), nil
		} else if values[0] == nil || values[1] == nil {
			return false, nil
		}
		order, err := compareValues(values[0], values[1])
		return err == nil && holds[order+1], err
	}, left, right)
}

// checkComparable refuses a comparison that the types of its sides rule out.
func checkComparable(at ast.Node, operator string, a, b *node) {
	x, y := a.typ(), b.typ()
	switch ordered := operator != "=="; {
	case x == Empty || y == Empty || x == dynamic || y == dynamic || x.numeric() && y.numeric():
	case x == Text && a.column != "" && (ordered || a.unsettled) && spellsTime(b),
		a.unsettled && (ordered || y == Time):
		refuse(at, "the column %s is text, and so has no order in time; if its dates are like 01/02/2024, "+
			"say which number is the day with --dates dmy or --dates mdy", a.column)
	case x == Time && y == Text && b.isConstant():
		if _, err := parseTime(b.cells.Texts[0]); err != nil {
			refuse(at, "%v", err)
		}
	case x == Text && y == Time || x == Time && y == Text:
	case x != y:
		refuse(at, "%s and %s cannot be compared", x, y)
	case ordered && (x == Bool || x == List):
		refuse(at, "values of the type %s have no order", x)
	}
}

func compareCells[T any](holds outcome, left, right *node, a, b []T, compare func(T, T) int) *node {
	return derived(Bool, func(rows Rows, out *Cells) {
		lacksA, lacksB := left.eval(rows).Missing, right.eval(rows).Missing
		for _, row := range rows {
			out.Bools[row] = !lacksA[row] && !lacksB[row] && holds[compare(a[row], b[row])+1]
		}
	}, left, right)
}

func isMissing(n *node) *node {
	return derived(Bool, func(rows Rows, out *Cells) { copyRows(out.Bools, n.eval(rows).Missing, rows) }, n)
}

// compareValues orders two canonical values, neither of which is missing. Numbers are compared exactly.
func compareValues(a, b any) (order int, err error) {
	if x, y := exactNumber(a), exactNumber(b); x != nil && y != nil {
		return x.Cmp(y), nil
	}
	switch x := a.(type) {
	case string:
		if y, ok := b.(string); ok {
			return strings.Compare(x, y), nil
		} else if _, ok := b.(time.Time); ok {
			order, err = compareValues(b, a)
			return -order, err
		}
	case time.Time:
		y, ok := b.(time.Time)
		if text, isText := b.(string); isText {
			y, err = parseTime(text)
			ok = true
		}
		if ok {
			return x.Compare(y), err
		}
	}
	return 0, fmt.Errorf("%s and %s cannot be compared", typeOf(a), typeOf(b))
}

// exactNumber returns the value of a number, or of a duration in nanoseconds, and nil for anything else.
func exactNumber(value any) *big.Float {
	if x, ok := value.(float64); ok {
		return big.NewFloat(x)
	} else if d, ok := value.(time.Duration); ok {
		return new(big.Float).SetInt64(int64(d))
	} else if whole := wideInt(value); whole != nil {
		return new(big.Float).SetInt(whole)
	}
	return nil
}

// equal compares two canonical values. Values of different types are unequal, and a missing value equals nothing.
func equal(a, b any) bool {
	switch x, y := typeOf(a), typeOf(b); {
	case x == Empty || y == Empty:
		return false
	case x == y && x != Time && x < List:
		return a == b
	case x == List && y == List:
		return equalLists(reflect.ValueOf(a), reflect.ValueOf(b))
	}
	order, err := compareValues(a, b)
	return err == nil && order == 0 || err != nil && reflect.DeepEqual(a, b)
}

func equalLists(a, b reflect.Value) bool {
	same := a.Len() == b.Len()
	for i := 0; same && i < a.Len(); i++ {
		same = equal(canonical(a.Index(i).Interface()), canonical(b.Index(i).Interface()))
	}
	return same
}

// textTest compiles contains, startsWith, endsWith or matches.
func textTest(t *ast.BinaryNode, left, right *node) *node {
	left, right = asText(t, left), asText(t, right)
	test := map[string]func(text, part string) bool{
		"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix,
	}[t.Operator]
	var pattern *regexp.Regexp // the most recently compiled pattern
	matches := func(row int32, text, source string) bool {
		if pattern == nil || pattern.String() != source {
			var err error
			if pattern, err = regexp.Compile(source); err != nil {
				failIn(row, t, err)
			}
		}
		return pattern.MatchString(text)
	}
	if test == nil && right.isConstant() {
		matches(0, "", right.cells.Texts[0])
	}
	return derived(Bool, func(rows Rows, out *Cells) {
		a, b := left.eval(rows), right.eval(rows)
		for _, row := range rows {
			switch {
			case a.Missing[row] || b.Missing[row]:
				out.Bools[row] = false
			case test != nil:
				out.Bools[row] = test(a.Texts[row], b.Texts[row])
			default:
				out.Bools[row] = matches(row, a.Texts[row], b.Texts[row])
			}
		}
	}, left, right)
}

// asText converts a node to the type Text, and refuses a node that cannot be text.
func asText(t *ast.BinaryNode, n *node) *node {
	if n.typ() == dynamic {
		n = boxed(t, Text, func(values []any) (any, error) {
			if of := typeOf(values[0]); of != Text && of != Empty {
				return nil, fmt.Errorf("%s needs strings, and got %s", t.Operator, of)
			}
			return values[0], nil
		}, n)
	}
	if n.typ() != Text && n.typ() != Empty {
		refuse(t, "%s needs strings, and got %s", t.Operator, n.typ())
	}
	return convert(t, n, Text)
}
