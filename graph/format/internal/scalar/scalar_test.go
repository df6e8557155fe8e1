package scalar_test

import (
	"fmt"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestKinds(t *testing.T) {
	for want, fields := range map[scalar.Kind][]string{
		scalar.Empty:      {"", "NA", "null", "NaN", `\N`},
		scalar.Whole:      {"7", "2.0", "2,0", "1e+05"},
		scalar.Fractional: {"-1", "1.5", "1,5"},
		scalar.Date:       {"2020-01-31", "31.1.2020 10:00", "3 Feb 2021"},
		scalar.Dictionary: {"{'weight': 1}"},
		scalar.Wording:    {"Oslo", "0x10", "inf"},
	} {
		for _, field := range fields {
			if got := scalar.KindOf([]byte(field)); got != want {
				t.Errorf("%q is of kind %d, want %d", field, got, want)
			}
		}
	}
}

func TestWeightsFollowTheDecimalMark(t *testing.T) {
	for _, c := range []struct {
		notation    scalar.Notation
		field, want string
	}{
		{scalar.Notation{}, "1,5", "1.5"},
		{scalar.Notation{}, "\u22122", "-2"},
		{scalar.Notation{}, "1,234", "may have a decimal comma"},
		{scalar.Notation{Separator: ';'}, "1,234", "1.234"},
		{scalar.Notation{Mark: '.'}, "1,234", "1234"},
		{scalar.Notation{Mark: ','}, "1.234,5", "1234.5"},
		{scalar.Notation{Mark: ','}, "2.5", "does not have the decimal mark"},
		{scalar.Notation{}, "2020-01-01", "is a date"},
	} {
		var weight float64
		if err := text.Attempt(func() {
			weight = c.notation.ParseWeight(new(text.Lines), []byte(c.field))
		}); err != nil {
			testkit.Fails(t, err, c.want)
		} else if fmt.Sprint(weight) != c.want {
			t.Errorf("%q in %+v is %v, want %s", c.field, c.notation, weight, c.want)
		}
	}
}
