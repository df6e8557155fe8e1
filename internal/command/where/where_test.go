package where_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/command/where"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A sheet is columns of boxed values, in which nil is missing.
type sheet map[string][]any

func (s sheet) column(name string) (where.Column, error) {
	values := s[name]
	c := where.Column{Single: name == "single"}
	for _, value := range values {
		switch value.(type) {
		case bool:
			c.Type = where.Bool
		case int64:
			c.Type = where.Int
		case float64:
			c.Type = where.Float
		case string:
			c.Type = where.Text
		case time.Time:
			c.Type = where.Time
		case []float64:
			c.Type = where.List
		}
	}
	c.Read = func(rows where.Rows, into *where.Cells) {
		for _, row := range rows {
			into.Missing[row] = values[row] == nil
			switch value := values[row].(type) {
			case bool:
				into.Bools[row] = value
			case int64:
				into.Ints[row] = value
			case float64:
				into.Floats[row] = value
			case string:
				into.Texts[row] = value
			case time.Time:
				into.Times[row] = value
			case []float64:
				into.Boxes[row] = value
			}
		}
	}
	return c, nil
}

// test returns a 1 or a 0 for each of so many rows.
func (s sheet) test(text string, rows int) (string, error) {
	e, err := where.Parse("--where", text)
	if err != nil {
		return "", err
	}
	f, err := e.NewFilter(s.column)
	if err != nil {
		return "", err
	}
	keep, marks := make([]bool, rows), ""
	err = f.Test(keep)
	for _, kept := range keep {
		marks += map[bool]string{true: "1", false: "0"}[kept]
	}
	return marks, err
}

func day(n int) time.Time { return time.Date(2024, 1, n, 0, 0, 0, 0, time.UTC) }

var trips = sheet{
	"km":     {int64(10), nil, int64(30), int64(0)},
	"km2":    {nil, int64(3), int64(40), nil},
	"big":    {int64(1<<53 + 1), int64(1 << 53), int64(1<<63 - 1), int64(-1 << 63)},
	"hours":  {1.5, 2.0, nil, 0.0},
	"single": {float64(float32(0.9)), float64(float32(0.1)), nil, 1.0},
	"mode":   {"rail", "bus", nil, "air"},
	"ok":     {true, false, nil, true},
	"date":   {day(1), day(2), nil, day(31)},
	"spot":   {[]float64{1, 2}, []float64{3, 4}, nil, []float64{0, 0}},
	"none":   {nil, nil, nil, nil},
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		`(km ?? km2) < 20`:                 "1101",
		`(mode == "rail" ? km : km2) < 20`: "1100",
		`km != 10`:                         "0111",
		`!(km > 5)`:                        "0101",
		`km == km2 || km + km2 == nil`:     "1101",
		`nil != km`:                        "1011",
		`none == none || none > 1 || none contains "a"`: "0000",
		`(none ?? 3) == 3 && none != 1`:                 "1111",
		`ok`:                                            "1001",
		`not ok`:                                        "0110",
		`ok == false`:                                   "0100",
		`ok ?? true`:                                    "1011",
		`ok ?: km2 > 5`:                                 "1011",
		`(km / hours ?? -1) > 0`:                        "1000",
		`((km / hours) ?? -1) < 0`:                      "0111",
		`km != 0 && 100 % km == 0`:                      "1000",
		`km in 1..9000000000000`:                        "1010",
		`km not in 1..20`:                               "0111",
		`hours in 1..2`:                                 "0100",
		`km in [nil, 30]`:                               "0110",
		`km in [10.0, km2 - 10, "x"]`:                   "1010",
		`let modes = ["air", "bus"]; mode in modes`:     "0101",
		`mode in {rail: 1}`:                             "1000",
		`2 in spot`:                                     "1000",
		`big * big > 0`:                                 "1111",
		`big + 1 > big && big - 1 < big && -big != big`:  "1111",
		`big * big % 10 == 9`:                            "1010",
		`big == 9007199254740992.0`:                      "0100",
		`big == 9007199254740993`:                        "1000",
		`abs(big) > 0 && sum([big, big]) / 2 == big / 1`: "1111",
		`9223372036854775807 + 1 > big`:                  "1111",
		`int(1e30) > big`:                                "1111",
		`single >= 0.9`:                                  "1001",
		`(single ?? 0.1) in [0.1]`:                       "0110",
		`(date ?? "2024-01-01") == "2024-01-01"`:         "1010",
		`date in ["2024-01-01", "31 Jan 2024"]`:          "1001",
		`date > (ok ? "2024-01-15" : "2023-01-01")`:      "0101",
		`date - date("2024-01-01") >= duration("24h")`:   "0101",
		`date + 2 * duration("12h") == "2024-01-02"`:     "1000",
		`date.Day() == 31 || date?.Weekday() == 2`:       "0101",
		`mode matches "^[ab]" && mode not endsWith "s"`:  "0001",
		`upper(mode) + "!" == "BUS!"`:                    "0100",
		`mode[1:] startsWith "a" || mode[:1] == "a"`:     "1001",
		`len(mode) != 3`:                                 "1010",
		`spot[1] > 1 && spot != [3, 4]`:                  "1000",
		`any(spot, # > (km2 ?? 1))`:                      "1100",
		`all([km, km2], # > 5)`:                          "0010",
		`sum(map(spot, # * #index)) == 4`:                "0100",
		`sum(spot, # * big) > 0`:                         "1100",
		`reduce(spot, #acc + #, 10) == 13`:               "1000",
		`any(1..3, let n = #; any(spot, 2 < # + n < 4))`: "1001",
		`if km > 20 { true } else { $env["ok"] }`:        "1011",
	} {
		if got, err := trips.test(text, 4); got != want || err != nil {
			t.Errorf("%s gives %s (%v), want %s", text, got, err, want)
		}
	}
}

func TestMistakesNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		`km <`:                "unexpected token EOF",
		`mode > 3`:            "string and int cannot be compared, at character 6",
		`km in ["1", "2"]`:    "int and string cannot be compared",
		`km + 1`:              "expected bool, but got int",
		`len(mode)`:           "expected bool, but got int",
		`ok < ok`:             "no order",
		`mode - 1 > 0`:        "- is not defined on string and int",
		`10 % km == 0`:        "divide by zero",
		`spot[7] > 1`:         "index out of range",
		`any(spot, #[1] > 1)`: "cannot fetch",
		`date > "soon"`:       `"soon" is compared with a time`,
		`mode > "2024-01-01"`: "--dates",
		`date < now()`:        "another result each time",
		`frob(km)`:            "there is no function frob",
		`mode matches "("`:    "missing closing",
		`km contains "1"`:     "contains needs strings",
		`len(1..5000000) > 0`: "only on the right of in",
		`max(big * 4, 1) > 0`: "too large for this function",
		"let x = big; " + strings.Repeat("let x = x * x; ", 40) + "x > 0":     "over 1024 bits",
		"let x = mode; " + strings.Repeat("let x = x + x; ", 40) + `x == "a"`: "cannot be joined",
	} {
		_, err := trips.test(text, 4)
		testkit.Fails(t, err, "--where", want)
	}
}

// Each chain has its middle twice, so this takes 2^60 steps unless they share it.
func TestNestedChainsTakeLinearTime(t *testing.T) {
	for _, wrap := range []string{
		"(0<X<9?1:2)", "(0<X<9?1:(km in [1,2]?1:2))", "((X>0?:ok)?1:2)", "((X in 0..9)?1:2)",
	} {
		text := "km"
		for range 60 {
			text = strings.Replace(wrap, "X", text, 1)
		}
		for _, whole := range []string{text + ">0", "all([1,2]," + strings.Replace(text, "km", "#", 1) + ">0)"} {
			if got, err := trips.test(whole, 4); got != "1111" || err != nil {
				t.Errorf("%s gives %s (%v)", wrap, got, err)
			}
		}
	}
}

func TestNamesLeaveOutFunctionsAndLocalVariables(t *testing.T) {
	e, err := where.Parse("--where", `let n = len(type); n > count && $env["seat class"] == date("2020-01-01").Year()`)
	testkit.Check(t, err)
	if got := strings.Join(e.Names, ","); got != "count,seat class,type" {
		t.Errorf("the names are %s", got)
	}
}
