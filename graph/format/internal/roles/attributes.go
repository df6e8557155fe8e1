package roles

import (
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// numericNames returns the names of the attributes whose values are mostly numbers.
func numericNames(sample []attr.Attribute) (names []string) {
	balance := map[string]int{}
	for _, a := range sample {
		if _, seen := balance[a.Name]; !seen && len(names) < attr.Most {
			names = append(names, a.Name)
		}
		if value := text.Trim([]byte(a.Value)); text.IsNumber(value) {
			balance[a.Name]++
		} else if len(value) > 0 {
			balance[a.Name]--
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return balance[name] < 0 && Normalize(name) != "weight" })
}

// BestAttribute returns the name of the numeric attribute that is named as a weight, or "".
func BestAttribute(o *settings.Options, sample []attr.Attribute) string {
	names := numericNames(sample)
	if i := FindWeight(o, names); i >= 0 {
		return names[i]
	}
	return ""
}

// PickAttribute returns the name of the attribute that has the weights, or "", given a sample of the edges'
// attributes. The fallback is taken if it holds numbers and no attribute has a usual name. If the sample is of the
// first edges, it must have the attribute that the user names.
func PickAttribute(
	o *settings.Options, r *report.Report, file string, sample []attr.Attribute, first bool, fallback string,
) string {
	others := slices.DeleteFunc(numericNames(sample), func(name string) bool {
		return NamesIDs(name) || slices.Contains(otherNames, Normalize(name))
	})
	r.SetColumns(others)
	switch _, found := attr.ValueOf(sample, o.Weight); {
	case o.Weight == settings.NoWeight:
		return ""
	case o.Weight != "" && !found && first:
		text.Fail(file, "the first edges have no attribute %q; those with numbers are %q", o.Weight, others)
	case o.Weight != "":
		return o.Weight
	}
	best := BestAttribute(o, sample)
	if best == "" && slices.Contains(numericNames(sample), fallback) {
		return fallback
	}
	if best == "" && len(others) > 0 {
		r.Remark("no attribute is named as the weight, so none is used; --weight picks one, such as %q",
			text.Abridge([]byte(others[0])))
	}
	return best
}
