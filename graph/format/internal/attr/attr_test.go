package attr_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

func TestTheFirstExactNameCounts(t *testing.T) {
	later := []attr.Attribute{{Name: "Weight", Value: "1"}, {Name: "weight", Value: "2"}}
	all := attr.Overlay(later, []attr.Attribute{{Name: "weight", Value: "3"}, {Name: "km", Value: "4"}})
	for name, want := range map[string]string{"weight": "2", "WEIGHT": "1", "km": "4", "cost": ""} {
		if got, found := attr.ValueOf(all, name); got != want || found != (want != "") || len(all) != 3 {
			t.Errorf("%s in %v is %q, want %q", name, all, got, want)
		}
	}
}

func TestDictionariesOfPython(t *testing.T) {
	got := attr.ParsePython([]byte(`{'a': 'it\'s', "b": np.float64(1.5), 'c': [1, 2]}`))
	want := []attr.Attribute{
		{Name: "a", Value: "it's", Spelling: typed.Quoted}, {Name: "b", Value: "1.5"}, {Name: "c", Value: "[1, 2]"},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
