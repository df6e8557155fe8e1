package where_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A term is a random expression in three forms: as a filter, as SQL, and as a naive function of one row.
// That function gives nil, a bool, a string, a float64 or a *big.Int.
type term struct {
	text, sql string
	value     func(row int) any
}

const randomRows = 40

// A maker makes random terms over a sheet with gaps.
type maker struct {
	*rand.Rand
	sheet sheet
}

func pick[T any](m *maker, options ...T) T { return options[m.IntN(len(options))] }

func newMaker(seed int, huge bool) *maker {
	m := &maker{testkit.Rand(seed), sheet{}}
	ints := []any{nil, int64(0), int64(1), int64(-2), int64(3), int64(7)}
	if huge {
		ints = append(ints, int64(1<<53+1), int64(math.MaxInt64), int64(math.MinInt64))
	}
	for range randomRows {
		for _, suffix := range []string{"1", "2"} {
			m.sheet["i"+suffix] = append(m.sheet["i"+suffix], pick(m, ints...))
			m.sheet["f"+suffix] = append(m.sheet["f"+suffix], pick[any](m, nil, 0.0, 0.5, -2.0, 3.0, 1.25))
			m.sheet["s"+suffix] = append(m.sheet["s"+suffix], pick[any](m, nil, "a", "ab", "b"))
			m.sheet["b"+suffix] = append(m.sheet["b"+suffix], pick[any](m, nil, true, false))
		}
	}
	return m
}

// term makes one of a kind, which is the first letter of its columns' names.
func (m *maker) term(kind string, depth int) term {
	switch choice := m.IntN(10); {
	case depth == 0 && choice < 3:
		return m.literal(kind)
	case depth == 0:
		name := kind + pick(m, "1", "2")
		return term{name, name, func(row int) any {
			if n, ok := m.sheet[name][row].(int64); ok {
				return big.NewInt(n)
			}
			return m.sheet[name][row]
		}}
	case choice < 2:
		a, b := m.term(kind, m.IntN(depth)), m.term(kind, depth-1)
		return join("(%s ?? %s)", "coalesce(%s, %s)", func(v []any) any {
			if v[0] == nil {
				return v[1]
			}
			return v[0]
		}, a, b)
	case choice < 4:
		return join("(%s ? %s : %s)", "(case when %s then %s else %s end)", func(v []any) any {
			if v[0] == true {
				return v[1]
			}
			return v[2]
		}, m.term("b", depth-1), m.term(kind, depth-1), m.term(kind, m.IntN(depth)))
	case kind == "b":
		return m.test(depth)
	case kind == "s":
		return join("(%s + %s)", "(%s || %s)", strictly(func(v []any) any { return fmt.Sprint(v[0], v[1]) }),
			m.term("s", depth-1), m.term("s", 0))
	}
	operator, a, b := pick(m, "+", "-", "*"), m.term(kind, depth-1), m.term(pick(m, kind, "i"), m.IntN(depth))
	return join("(%s "+operator+" %s)", "(%s "+operator+" %s)", strictly(func(v []any) any {
		if x, ok := v[0].(*big.Int); ok {
			operations := map[string]func(x, y *big.Int) *big.Int{
				"+": new(big.Int).Add, "-": new(big.Int).Sub, "*": new(big.Int).Mul,
			}
			return operations[operator](x, v[1].(*big.Int))
		}
		x, _ := exact(v[0]).Float64()
		y, _ := exact(v[1]).Float64()
		return map[string]float64{"+": x + y, "-": x - y, "*": x * y}[operator]
	}), a, b)
}

func (m *maker) literal(kind string) term {
	n := m.IntN(5)
	fixed := func(text, sql string, value any) term { return term{text, sql, func(int) any { return value }} }
	return map[string]term{
		"i": fixed(fmt.Sprint(n), fmt.Sprint(n, "::hugeint"), big.NewInt(int64(n))),
		"f": fixed(fmt.Sprint(n, ".5"), fmt.Sprint(n, ".5::double"), float64(n)+0.5),
		"s": fixed(`"a"`, `'a'`, "a"),
		"b": fixed(fmt.Sprint(n > 2), fmt.Sprint(n > 2), n > 2),
	}[kind]
}

// test makes a comparison or a logical operation. In SQL each is wrapped, so that it is never null.
func (m *maker) test(depth int) term {
	kind := pick(m, "i", "f", "s")
	a := m.term(kind, depth-1)
	if kind != "s" {
		kind = pick(m, "i", "f")
	}
	b := m.term(kind, m.IntN(depth))
	switch m.IntN(9) {
	case 0:
		return join("(!%s)", "(%s is not true)", func(v []any) any { return v[0] != true }, m.term("b", depth-1))
	case 1:
		return join("(%s && %s)", "(%s is true and %s is true)",
			func(v []any) any { return v[0] == true && v[1] == true },
			m.term("b", depth-1), m.term("b", depth-1))
	case 2:
		return join("(%s || %s)", "(%s is true or %s is true)",
			func(v []any) any { return v[0] == true || v[1] == true },
			m.term("b", depth-1), m.term("b", depth-1))
	case 3:
		return join("(%s == nil)", "(%s is null)", func(v []any) any { return v[0] == nil }, a)
	case 4:
		return join("(%s in 1..3)", "((%s in (1, 2, 3)) is true)", func(v []any) any {
			return holds("==", v[0], 1.0) || holds("==", v[0], 2.0) || holds("==", v[0], 3.0)
		}, m.term(pick(m, "i", "f"), depth-1))
	case 5:
		return join("(%s not in [%s, %s])", "((%s in (%s, %s)) is not true)", func(v []any) any {
			return !holds("==", v[0], v[1]) && !holds("==", v[0], v[2])
		}, a, b, m.literal(kind))
	case 6:
		return join("(%s < %s <= %s)", "((%[1]s < %[2]s and %[2]s <= %[3]s) is true)", func(v []any) any {
			return holds("<", v[0], v[1]) && holds("<=", v[1], v[2])
		}, b, a, m.term(kind, 0))
	}
	operator := pick(m, "==", "!=", "<", "<=", ">", ">=")
	sql := "((%s " + operator + " %s) is true)"
	if operator == "!=" {
		sql = "((%s = %s) is not true)"
	}
	return join("(%s "+operator+" %s)", sql, func(v []any) any { return holds(operator, v[0], v[1]) }, a, b)
}

func join(text, sql string, apply func(values []any) any, operands ...term) term {
	var texts, sqls []any
	for _, operand := range operands {
		texts, sqls = append(texts, operand.text), append(sqls, operand.sql)
	}
	return term{fmt.Sprintf(text, texts...), fmt.Sprintf(sql, sqls...), func(row int) any {
		var values []any
		for _, operand := range operands {
			values = append(values, operand.value(row))
		}
		return apply(values)
	}}
}

func strictly(apply func([]any) any) func([]any) any {
	return func(v []any) any {
		if v[0] == nil || v[1] == nil {
			return nil
		}
		return apply(v)
	}
}

func exact(number any) *big.Float {
	if x, ok := number.(float64); ok {
		return big.NewFloat(x)
	}
	return new(big.Float).SetInt(number.(*big.Int))
}

func holds(operator string, a, b any) bool {
	if a == nil || b == nil {
		return operator == "!="
	}
	var order int
	if text, ok := a.(string); ok {
		order = strings.Compare(text, b.(string))
	} else {
		order = exact(a).Cmp(exact(b))
	}
	return map[string]bool{
		"==": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0,
	}[operator]
}

func TestRandomExpressionsAgreeWithANaiveEvaluator(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, seed int) {
		m := newMaker(seed, seed%2 == 0)
		for range 100 {
			e, want := m.term("b", 1+m.IntN(4)), ""
			for row := range randomRows {
				want += map[bool]string{true: "1", false: "0"}[e.value(row) == true]
			}
			if got, err := m.sheet.test(e.text, randomRows); got != want || err != nil {
				t.Fatalf("%s gives %s (%v), want %s", e.text, got, err, want)
			}
		}
	})
}

// The huge integers are left out, as DuckDB refuses an overflow and compares an integer with a float by rounding it.
func TestRandomExpressionsAgreeWithDuckDB(t *testing.T) {
	duckdb := os.Getenv("PREGEL_DUCKDB")
	if duckdb == "" {
		t.Skip("PREGEL_DUCKDB does not name DuckDB's command")
	}
	testkit.Seeds(t, 20, func(t *testing.T, seed int) {
		m := newMaker(seed, false)
		script := "create table t(n int, i1 hugeint, i2 hugeint, f1 double, f2 double, s1 text, s2 text, b1 bool, " +
			"b2 bool);\n"
		for row := range randomRows {
			script += fmt.Sprint("insert into t values (", row)
			for _, name := range strings.Fields("i1 i2 f1 f2 s1 s2 b1 b2") {
				script += strings.Replace(fmt.Sprintf(", '%v'", m.sheet[name][row]), "'<nil>'", "null", 1)
			}
			script += ");\n"
		}
		terms := make([]term, 200)
		for i := range terms {
			terms[i] = m.term("b", 1+m.IntN(4))
			script += "select string_agg(case when " + terms[i].sql + " then '1' else '0' end, '' order by n) from t;\n"
		}
		cmd := exec.CommandContext(t.Context(), duckdb, "-list", "-noheader", "-bail")
		cmd.Stdin = strings.NewReader(script)
		out, err := cmd.CombinedOutput()
		answers := strings.Fields(string(out))
		if err != nil || len(answers) != len(terms) {
			t.Fatalf("DuckDB: %v\n%s", err, out)
		}
		for i, want := range answers {
			if got, err := m.sheet.test(terms[i].text, randomRows); got != want || err != nil {
				t.Fatalf("%s gives %s (%v), and DuckDB %s", terms[i].text, got, err, want)
			}
		}
	})
}
