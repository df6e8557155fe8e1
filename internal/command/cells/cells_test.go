package cells_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

func TestParse(t *testing.T) {
	g := vertextest.Directed(t, "a b")
	a, b := vertextest.ID(t, g, "a"), vertextest.ID(t, g, "b")
	for text, want := range map[string]any{
		"-2,0":           int8(-2),
		"1E+02":          uint16(100),
		"2,5":            2.5,
		"true":           true,
		"b":              b,
		"[b a]":          []graph.ID{b, a},
		"[1,null]":       [2]float64{1, math.Inf(1)},
		"[[1 2], [3]]":   [][]int{{1, 2}, {3}},
		`["x, y" "\"]"]`: []string{"x, y", `"]`},
	} {
		cell := reflect.New(reflect.TypeOf(want)).Elem()
		if err := cells.Parse(g, cell, text); err != nil || !reflect.DeepEqual(cell.Interface(), want) {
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
		{"1", new(map[int]int), "use bsp.Initial"},
	} {
		testkit.Fails(t, cells.Parse(g, reflect.ValueOf(c.into).Elem(), c.text), c.want)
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

func TestListDepth(t *testing.T) {
	type endless []endless
	for value, want := range map[any]int{new(int): 0, new([][2]int): 2, new(endless): 0} {
		if got := cells.ListDepth(reflect.TypeOf(value).Elem()); got != want {
			t.Errorf("%T points to a depth of %d, want %d", value, got, want)
		}
	}
}
