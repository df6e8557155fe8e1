package roles

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// Edges says which fields of a row make an edge. The index of a field that the table lacks is -1.
type Edges struct {
	Source, Target, Weight int
	Reverse                int  // the weight of the opposite edge, as pgRouting has it
	Dictionary             int  // the attributes of NetworkX
	Named                  bool // the headings or the user have settled the ends
}

// A picker chooses among the columns of one table.
type picker struct {
	Edges
	options *settings.Options
	report  *report.Report
	file    string
	all     []Column
	names   []string // the headings, or nil without a header
	usable  []string // the headings, with "" for each column of dates
}

// Pick chooses the columns of the edges in a file: by the options, then by the headings if the table is headed, and
// then by what the columns hold. It describes the choice in r, and throws if it cannot choose.
func Pick(o *settings.Options, r *report.Report, file string, all []Column, headed bool) Edges {
	p := picker{Edges: Edges{Weight: -1, Reverse: -1}, options: o, report: r, file: file, all: all}
	p.Dictionary = p.dictionary()
	for i := 0; headed && i < len(all); i++ {
		p.names, p.usable = append(p.names, all[i].Name), append(p.usable, all[i].Name)
		if all[i].Kind == scalar.Date {
			p.usable[i] = ""
		}
	}
	switch {
	case p.options.Columns != nil:
		p.Source = p.find(p.options.Columns[0])
		p.Target = p.find(p.options.Columns[1])
		p.Named = true
	case headed:
		p.endsByName()
	default:
		p.endsByPlace()
	}
	switch {
	case len(p.options.Columns) == 3:
		p.Weight = p.find(p.options.Columns[2])
	case p.options.Weight == settings.NoWeight:
	case p.Dictionary >= 0 && (p.options.Weight != "" || p.options.Columns == nil) &&
		FindColumn(p.names, p.options.Weight) < 0:
		p.Weight = p.Dictionary
	case p.options.Weight != "":
		p.Weight = p.find(p.options.Weight)
	case p.options.Columns != nil:
	case headed:
		p.weightByName()
	default:
		p.weightByPlace()
	}
	if p.Weight >= 0 && headed && Normalize(p.names[p.Weight]) == "cost" {
		p.Reverse = FindName(p.names, "reversecost")
	}
	p.describe()
	return p.Edges
}

// find returns the column that the user has named, or throws.
func (p *picker) find(want string) int {
	i := FindColumn(p.names, want)
	if i < 0 || i >= len(p.all) && (p.names != nil || len(p.all[0].Cells) > 0) {
		text.Fail(p.file, "there is no column %q; %s", want, p.list())
	}
	return i
}

func (p *picker) list() string {
	if p.names == nil {
		return fmt.Sprintf("the file has %d columns and no header", len(p.all))
	}
	return fmt.Sprintf("the columns are %q", p.names)
}

// flag returns how to name column i in a flag on the command line.
func (p *picker) flag(i int) string {
	if i < len(p.names) && FindColumn(p.names, p.names[i]) == i && !strings.ContainsAny(p.names[i], " ,;|'\"()<>$&") {
		return p.names[i]
	}
	return strconv.Itoa(i + 1)
}

// where returns the columns of the file itself that pass a test.
func (p *picker) where(test func(i int, c *Column) bool) (found []int) {
	for i := range p.all {
		if !p.all[i].Folder && test(i, &p.all[i]) {
			found = append(found, i)
		}
	}
	return found
}

func (p *picker) dictionary() int {
	return slices.IndexFunc(p.all, func(c Column) bool { return c.Kind == scalar.Dictionary })
}

func (p *picker) endsByName() {
	p.Source, p.Target = FindEnds(p.usable)
	if p.Source >= 0 {
		p.Named = true
		return
	}
	weight := FindWeight(p.options, p.usable)
	own := p.where(func(int, *Column) bool { return true })
	rest := p.where(func(i int, c *Column) bool {
		return i != weight && c.Kind != scalar.Dictionary && !slices.Contains(otherNames, Normalize(p.usable[i])) &&
			(!c.stamps() || !dateHeading.MatchString(c.Name))
	})
	ids := slices.DeleteFunc(slices.Clone(rest), func(i int) bool { return !NamesIDs(p.names[i]) })
	twins := slices.DeleteFunc(FindTwins(p.usable), func(pair [2]int) bool {
		return p.all[pair[0]].Kind == scalar.Fractional
	})
	id, parent := findParent(p.usable)
	paired := twinIDs(p.names, twins)
	switch {
	case len(own) == 2:
		p.Source, p.Target = own[0], own[1]
	case len(paired) < len(twins) && len(rest) > 2:
		p.Source, p.Target = paired[0][0], paired[0][1]
		// With several data sets, the ids may be unique only within each.
		p.doubtEnds(FindName(p.names, "sourcedatasetl") < 0)
	case id >= 0 && len(twins) == 0 && len(ids) < 2 && p.pointsTo(parent, id):
		p.Source, p.Target = id, parent
	case len(rest) == 2:
		p.Source, p.Target = rest[0], rest[1]
		hasID := slices.ContainsFunc(p.names, func(name string) bool { return Letters(name) == "id" })
		p.doubtEnds(!hasID || len(twins) == 1 || len(ids) == 2)
	case len(twins) == 1:
		p.Source, p.Target = twins[0][0], twins[0][1]
		p.doubtEnds(len(own) == 3 || p.onlyNumbersBeside(rest))
	case len(ids) == 2:
		p.Source, p.Target = ids[0], ids[1]
		p.doubtEnds(len(own) == 3 || p.onlyNumbersBeside(rest))
	case len(rest) == 3 && weight < 0 && p.all[rest[2]].Kind != scalar.Wording:
		p.Source, p.Target = rest[0], rest[1]
	case len(rest) == 3 && weight < 0:
		p.Source, p.Target, _ = LikelyEnds(p.all, rest)
		p.doubtEnds(false)
	default:
		text.Fail(p.file, "the header does not say which columns are the source and the target; "+
			"pick them with --columns; %s", p.list())
	}
	p.doubtKinds()
}

// pointsTo reports whether the cells of one column can be the ids in another, as far as the first rows show.
func (p *picker) pointsTo(pointers, ids int) bool {
	from, to := &p.all[pointers], &p.all[ids]
	return from.Kind == to.Kind || from.Kind == scalar.Empty || from.Kind.Numeric() && to.Kind.Numeric()
}

// onlyNumbersBeside reports whether no candidate other than the two ends could itself be an end.
func (p *picker) onlyNumbersBeside(among []int) bool {
	return !slices.ContainsFunc(among, func(i int) bool {
		return !p.isEnd(i) && (p.all[i].Kind == scalar.Wording || NamesIDs(p.names[i]))
	})
}

// doubtEnds warns of the choice of the ends, unless the choice is sure.
func (p *picker) doubtEnds(sure bool) {
	if !sure {
		p.report.Warn("edges were taken to go from %s to %s; confirm with --columns %s,%s or pick others; %s",
			Title(p.names, p.Source), Title(p.names, p.Target), p.flag(p.Source), p.flag(p.Target), p.list())
	}
}

// doubtKinds warns of columns such as userId and movieId, whose numbers may coincide.
func (p *picker) doubtKinds() {
	from, to := p.names[p.Source], p.names[p.Target]
	differ := NamesIDs(from) && NamesIDs(to) && Normalize(from) != Normalize(to) &&
		len(FindTwins([]string{from, to})) == 0
	rated := slices.Contains([]string{"item", "movie", "product", "book", "song"}, Normalize(to)) &&
		Normalize(from) != Normalize(to)
	if (differ || rated) && p.all[p.Source].Kind == scalar.Whole && p.all[p.Target].Kind == scalar.Whole &&
		!p.options.Bipartite {
		p.report.Warn("%q and %q may be two kinds of vertex, but one number in both was read as one vertex; "+
			"--bipartite keeps them apart, and --columns %s,%s confirms that they are one kind",
			from, to, p.flag(p.Source), p.flag(p.Target))
	}
}

func (p *picker) endsByPlace() {
	rest := p.where(func(_ int, c *Column) bool { return c.Kind != scalar.Date })
	if len(rest) < 2 {
		p.Source, p.Target = 0, 1
		p.report.Warn("a column of dates was read as vertices; confirm with --columns 1,2")
		return
	}
	p.Source, p.Target = rest[0], rest[1]
	p.doubtEnds(p.Target == 1)
}

func (p *picker) isEnd(i int) bool { return i == p.Source || i == p.Target }

func (p *picker) weightByName() {
	names := slices.Clone(p.usable)
	names[p.Source], names[p.Target] = "", ""
	p.Weight = FindWeight(p.options, names)
	if p.Weight >= 0 {
		return
	}
	numbers := p.where(func(i int, c *Column) bool {
		return !p.isEnd(i) && c.Kind.Numeric() && !slices.Contains(otherNames, Normalize(c.Name)) &&
			!NamesIDs(c.Name) && !dateHeading.MatchString(c.Name)
	})
	switch {
	case len(numbers) == 1 && p.all[numbers[0]].stamps() && strings.Contains(Letters(names[numbers[0]]), "time"):
	case len(numbers) == 1:
		p.Weight = numbers[0]
		p.doubtWeight()
	case len(numbers) > 1:
		p.report.Warn("no column is named as the weight, so none is used; "+
			"pick one with --weight, such as --weight %s, or confirm with --weight none", p.flag(numbers[0]))
	}
}

func (p *picker) weightByPlace() {
	switch next := p.Target + 1; {
	case next >= len(p.all):
		p.Weight = next // Rows beyond the sample may have a weight.
	case p.all[next].Kind == scalar.Date:
		p.report.Remark("%s holds dates, and is not a weight", Title(p.names, next))
		p.doubtRest(next + 1)
	case p.all[next].Kind == scalar.Wording:
	default:
		p.Weight = next
		p.doubtWeight()
		p.doubtRest(next + 1)
	}
}

// doubtWeight warns if the column that was taken for the weight looks like times or years.
func (p *picker) doubtWeight() {
	var likeness string
	switch c := &p.all[p.Weight]; {
	case c.stamps():
		likeness = "times"
	case c.All(scalar.IsYear) && (c.Name != "" || len(c.Cells) > 2):
		likeness = "years"
	default:
		return
	}
	p.report.Warn("%s was read as the weight, but looks like %s; "+
		"leave it out with --weight none, or confirm with --weight %s",
		Title(p.names, p.Weight), likeness, p.flag(p.Weight))
}

// doubtRest tells the user of the columns from first on that are ignored, in a table without a header.
func (p *picker) doubtRest(first int) {
	if rest := p.where(func(i int, c *Column) bool { return i >= first && c.Kind != scalar.Empty }); len(rest) > 0 {
		say := p.report.Remark
		if slices.ContainsFunc(rest, func(i int) bool { return p.all[i].Kind.Numeric() && !p.all[i].stamps() }) {
			say = p.report.Warn
		}
		last := "fourth"
		if first == 3 {
			last = "third"
		}
		say("columns after the %s are ignored (see --columns, --format)", last)
	}
}

// describe notes the choice in the report.
func (p *picker) describe() {
	p.report.Weights = ""
	if p.Weight >= 0 {
		p.report.Weights = Title(p.names, p.Weight)
	}
	p.report.SetColumns(p.names)
	if p.Source != 0 || p.Target != 1 {
		p.report.Remark("edges go from %s to %s", Title(p.names, p.Source), Title(p.names, p.Target))
	}
	if p.Reverse >= 0 {
		p.report.Remark("%s weighs the opposite edge, and a negative cost is no edge", Title(p.names, p.Reverse))
	}
}
