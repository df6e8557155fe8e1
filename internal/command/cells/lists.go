package cells

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// ListDepth returns how many arrays or slices are nested in t: 0 for int, and 2 for [][]int. A type that has a
// String method, or that contains itself, does not count as a list.
func ListDepth(t reflect.Type) (depth int) {
	stringer := reflect.TypeFor[fmt.Stringer]()
	for ; (t.Kind() == reflect.Array || t.Kind() == reflect.Slice) && !t.Implements(stringer); t = t.Elem() {
		depth++
		if depth > 8 {
			return 0
		}
	}
	return depth
}

// parseList sets an array or slice from a list, written as any of the output formats would write it.
func parseList(g *graph.Graph, list reflect.Value, text string) error {
	items, err := splitList(text)
	switch {
	case err != nil:
		return err
	case list.Kind() == reflect.Slice && len(items) > 0:
		list.Set(reflect.MakeSlice(list.Type(), len(items), len(items)))
	case len(items) != list.Len() && list.Kind() == reflect.Array:
		return fmt.Errorf("it has %d items", len(items))
	}
	for i, item := range items {
		if item == "null" && (list.Index(i).CanFloat() || list.Type().Elem() == inspect.IDType) {
			SetNull(list.Index(i))
		} else if err := Parse(g, list.Index(i), unquote(item)); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return nil
}

// SetNull sets a floating-point cell to infinity, which JSON writes as null. Any other cell stays as it is.
func SetNull(cell reflect.Value) {
	if cell.CanFloat() {
		cell.SetFloat(math.Inf(1))
	}
}

func unquote(item string) (plain string) {
	if item[0] == '"' && json.Unmarshal([]byte(item), &plain) == nil {
		return plain
	}
	if plain, err := strconv.Unquote(item); item[0] == '"' && err == nil {
		return plain
	}
	return item
}

// splitList returns the items between a list's outer brackets, which are separated by commas or blanks.
func splitList(text string) (items []string, err error) {
	if text == "" || text == "null" {
		return nil, nil
	}
	if !strings.HasPrefix(text, "[") || !strings.HasSuffix(text, "]") {
		return nil, errors.New("a list is in square brackets")
	}
	start, depth, quoted := 1, 0, false
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' || quoted:
			quoted = quoted != (c == '"')
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && (c == ',' || c <= ' ' || i == len(text)-1):
			if i > start {
				items = append(items, text[start:i])
			}
			start = i + 1
		}
	}
	if start < len(text) {
		return nil, errors.New("a bracket or a quote is never closed")
	}
	return items, nil
}
