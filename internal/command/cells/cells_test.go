package cells_test

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

func parse(g *graph.Graph, v reflect.Value, text string) error {
	return (&cells.Parser{Graph: g}).Parse(cells.TypeOf(v.Type(), cells.Typed), v, text)
}

type score struct {
	Item  graph.ID
	Count int
}

type tree struct{ Children []tree }

func TestParse(t *testing.T) {
	g := vertextest.Directed(t, "a b")
	a, b := vertextest.ID(t, g, "a"), vertextest.ID(t, g, "b")
	for text, want := range map[string]any{
		"-2,0":                               int8(-2),
		"1E+02":                              uint16(100),
		"2,5":                                2.5,
		"true":                               true,
		"b":                                  b,
		"[b a]":                              []graph.ID{b, a},
		"[1,null]":                           [2]float64{1, math.Inf(1)},
		"[[1 2], [3]]":                       [][]int{{1, 2}, {3}},
		`["x, y" "\"]"]`:                     []string{"x, y", `"]`},
		"[{a b}]":                            []string{"{a", "b}"},
		`[ {"Item" : "b", "count": 2}, {} ]`: []score{{b, 2}, {}},
		`{"b":[1],"a":null}`:                 map[graph.ID][]int{b: {1}, a: nil},
		`[{"value":2,"key":"x"},["y",3]]`:    map[string]int{"x": 2, "y": 3},
		`"[1 2]"`:                            []int{1, 2},
		"nil":                                (*int)(nil),
		"2024-01-31 13:00:00.5 +0100 CET":    time.Date(2024, 1, 31, 12, 0, 0, 5e8, time.UTC),
		"31 Jan 2024":                        time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC),
	} {
		cell := reflect.New(reflect.TypeOf(want)).Elem()
		if err := parse(g, cell, text); err != nil || !reflect.DeepEqual(cell.Interface(), want) {
			t.Errorf("%s gives %v, %v", text, cell, err)
		}
	}
	for _, c := range []struct {
		text string
		into any
		want string
	}{
		{"300", new(int8), "out of range"},
		{"1,234", new(float64), "invalid syntax"},
		{"c", new(graph.ID), "no such vertex"},
		{"1 2", new([]int), "square brackets"},
		{"[[1]", new([][]int), "never closed"},
		{"[1]", new([2]int), "it has 1 items"},
		{"[1 x]", new([]int), "item 2"},
		{"{}", new(tree), "use bsp.Initial"},
		{"{Item:a Count:1}", new(score), "must be a JSON object"},
		{`{"cont":1}`, new(score), `no field "cont" among item, count`},
		{`{"count":null}`, new(score), "count: it is null"},
		{`[[1,2,3]]`, new(map[int]int), "entry 1: it has 3 items"},
		{`{"from":"b","to":"a","weight":1}`, new(graph.Arc), "no such edge"},
		{"01/02/2024", new(time.Time), "not a time"},
	} {
		testkit.Fails(t, parse(g, reflect.ValueOf(c.into).Elem(), c.text), c.want)
	}
}

func TestLookupRespellsNumbersButNotLabels(t *testing.T) {
	numbered := vertextest.Directed(t, "2 7")
	if v, found := cells.Lookup(numbered, "2.0"); !found || numbered.Name(v) != "2" {
		t.Error("2.0 does not find the number 2")
	}
	if _, found := cells.Lookup(vertextest.Directed(t, "a 7"), "007"); found {
		t.Error("007 finds the label 7")
	}
}
