package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// noWeight is the [Options.Weight] that leaves weights out.
const noWeight = "none"

// columns is which fields of a row make an edge. Weight is -1 if none is one, and so is reverse
// unless it is the weight of the opposite edge.
type columns struct {
	source, target, weight, reverse int
	named                           bool // the names or the user have settled the ends

	kept       []kept
	dictionary *int // the one with the attributes of NetworkX
}

// A picker chooses among the columns of a table.
type picker struct {
	*text
	columns
	all    []column
	names  []string // nil without a header
	usable []string // the names, but for those of dates
}

// pickColumns chooses by the user's word, then by the names, and then by what the columns hold.
func (l *loader) pickColumns(t *text, all []column, headed bool) columns {
	p := picker{text: t, all: all, columns: columns{weight: -1, reverse: -1}}
	for i := 0; headed && i < len(all); i++ {
		p.names, p.usable = append(p.names, all[i].name), append(p.usable, all[i].name)
		if all[i].kind == date {
			p.usable[i] = ""
		}
	}
	switch {
	case l.Columns != nil:
		p.source, p.target, p.named = p.find(l.Columns[0]), p.find(l.Columns[1]), true
	case headed:
		p.endsByName()
	default:
		p.endsByPlace()
	}
	switch {
	case len(l.Columns) == 3:
		p.weight = p.find(l.Columns[2])
	case l.Weight == noWeight:
	case p.attributes() >= 0 && (l.Weight != "" || l.Columns == nil) && findColumn(p.names, l.Weight) < 0:
		p.weight = p.attributes()
	case l.Weight != "":
		p.weight = p.find(l.Weight)
	case l.Columns != nil:
	case headed:
		p.weightByName()
	default:
		p.weightByPlace()
	}
	if p.weight >= 0 && headed && normalize(p.names[p.weight]) == "cost" {
		p.reverse = findName(p.names, "reversecost")
	}
	p.describe()
	p.keepRest(headed)
	return p.columns
}

func (p *picker) find(want string) int {
	i := findColumn(p.names, want)
	if i < 0 || i >= len(p.all) && (p.names != nil || len(p.all[0].cells) > 0) {
		p.failFile("there is no column %q; %s", want, p.list())
	}
	return i
}

func (p *picker) list() string {
	if p.names == nil {
		return fmt.Sprintf("the file has %d columns and no header", len(p.all))
	}
	return fmt.Sprintf("the columns are %q", p.names)
}

// flag returns what a flag calls a column.
func (p *picker) flag(i int) string {
	if i < len(p.names) && findColumn(p.names, p.names[i]) == i && !strings.ContainsAny(p.names[i], " ,;|'\"()<>$&") {
		return p.names[i]
	}
	return strconv.Itoa(i + 1)
}

func (p *picker) title(i int) string {
	if i < len(p.names) && p.names[i] != "" {
		return "column " + strconv.Quote(strings.ToValidUTF8(p.names[i], "?"))
	}
	return "column " + strconv.Itoa(i+1)
}

// where returns the columns of the file itself that pass a test.
func (p *picker) where(test func(i int, c *column) bool) (found []int) {
	for i := range p.all {
		if !p.all[i].folder && test(i, &p.all[i]) {
			found = append(found, i)
		}
	}
	return found
}

func (p *picker) attributes() int {
	return slices.IndexFunc(p.all, func(c column) bool { return c.kind == attributes })
}

func (p *picker) endsByName() {
	p.source, p.target = findEnds(p.usable)
	if p.source >= 0 {
		p.named = true
		return
	}
	weight, own := p.loader.findWeight(p.usable), p.where(func(int, *column) bool { return true })
	rest := p.where(func(i int, c *column) bool {
		return i != weight && c.kind != attributes && !slices.Contains(otherNames, normalize(p.usable[i])) && (!c.stamps() || !dateHeading.MatchString(c.name))
	})
	ids := slices.DeleteFunc(slices.Clone(rest), func(i int) bool { return !namesIDs(p.names[i]) })
	twins := slices.DeleteFunc(findTwins(p.usable), func(pair [2]int) bool { return p.all[pair[0]].kind == fractional })
	id, parent := findParent(p.usable)
	paired := twinIDs(p.names, twins)
	switch {
	case len(own) == 2:
		p.source, p.target = own[0], own[1]
	case len(paired) < len(twins) && len(rest) > 2:
		p.source, p.target = paired[0][0], paired[0][1]
		p.doubtEnds(findName(p.names, "sourcedatasetl") < 0) // ids may then be unique only within each data set
	case id >= 0 && len(twins) == 0 && len(ids) < 2 && p.pointsTo(parent, id):
		p.source, p.target = id, parent
	case len(rest) == 2:
		p.source, p.target = rest[0], rest[1]
		p.doubtEnds(!slices.ContainsFunc(p.names, func(name string) bool { return letters(name) == "id" }) || len(twins) == 1 || len(ids) == 2)
	case len(twins) == 1:
		p.source, p.target = twins[0][0], twins[0][1]
		p.doubtEnds(len(own) == 3 || p.onlyNumbersBeside(rest))
	case len(ids) == 2:
		p.source, p.target = ids[0], ids[1]
		p.doubtEnds(len(own) == 3 || p.onlyNumbersBeside(rest))
	case len(rest) == 3 && weight < 0 && p.all[rest[2]].kind != wording:
		p.source, p.target = rest[0], rest[1]
	case len(rest) == 3 && weight < 0:
		p.source, p.target, _ = likelyEnds(p.all, rest)
		p.doubtEnds(false)
	default:
		p.failFile("the header does not say which columns are the source and the target; pick them with --columns; %s", p.list())
	}
	p.doubtKinds()
}

// pointsTo reports whether the cells of one column can be the ids in another, as far as the first rows show.
func (p *picker) pointsTo(column, ids int) bool {
	from, to := &p.all[column], &p.all[ids]
	return from.kind == to.kind || from.kind == empty || from.kind.numeric() && to.kind.numeric()
}

// onlyNumbersBeside reports whether none of some columns but the ends could be one.
func (p *picker) onlyNumbersBeside(among []int) bool {
	return !slices.ContainsFunc(among, func(i int) bool { return !p.isEnd(i) && (p.all[i].kind == wording || namesIDs(p.names[i])) })
}

func (p *picker) doubtEnds(sure bool) {
	if !sure {
		p.loader.warn("edges were taken to go from %s to %s; confirm with --columns %s,%s or pick others; %s",
			p.title(p.source), p.title(p.target), p.flag(p.source), p.flag(p.target), p.list())
	}
}

// doubtKinds warns of columns such as userId and movieId, whose numbers may coincide.
func (p *picker) doubtKinds() {
	from, to := p.names[p.source], p.names[p.target]
	differ := namesIDs(from) && namesIDs(to) && normalize(from) != normalize(to) && len(findTwins([]string{from, to})) == 0
	rated := slices.Contains([]string{"item", "movie", "product", "book", "song"}, normalize(to)) && normalize(from) != normalize(to)
	if (differ || rated) && p.all[p.source].kind == whole && p.all[p.target].kind == whole && !p.loader.Bipartite {
		p.loader.warn("%q and %q may be two kinds of vertex, but one number in both was read as one vertex; "+
			"--bipartite keeps them apart, and --columns %s,%s confirms that they are one kind", from, to, p.flag(p.source), p.flag(p.target))
	}
}

func (p *picker) endsByPlace() {
	rest := p.where(func(_ int, c *column) bool { return c.kind != date })
	if len(rest) < 2 {
		p.source, p.target = 0, 1
		p.loader.warn("a column of dates was read as vertices; confirm with --columns 1,2")
		return
	}
	p.source, p.target = rest[0], rest[1]
	p.doubtEnds(p.target == 1)
}

func (p *picker) isEnd(i int) bool { return i == p.source || i == p.target }

func (p *picker) weightByName() {
	names := slices.Clone(p.usable)
	names[p.source], names[p.target] = "", ""
	p.weight = p.loader.findWeight(names)
	if p.weight >= 0 {
		return
	}
	numbers := p.where(func(i int, c *column) bool {
		return !p.isEnd(i) && c.kind.numeric() && !slices.Contains(otherNames, normalize(c.name)) && !namesIDs(c.name) && !dateHeading.MatchString(c.name)
	})
	switch {
	case len(numbers) == 1 && p.all[numbers[0]].stamps() && strings.Contains(letters(names[numbers[0]]), "time"):
	case len(numbers) == 1:
		p.weight = numbers[0]
		p.doubtWeight()
	case len(numbers) > 1:
		p.loader.warn("no column is named as the weight, so none is used; pick one with --weight, such as --weight %s, or confirm with --weight none", p.flag(numbers[0]))
	}
}

func (p *picker) weightByPlace() {
	switch next := p.target + 1; {
	case next >= len(p.all):
		p.weight = next // of rows further down
	case p.all[next].kind == date:
		p.loader.remark("%s holds dates, and is not a weight", p.title(next))
		p.doubtRest(next + 1)
	case p.all[next].kind == wording:
	default:
		p.weight = next
		p.doubtWeight()
		p.doubtRest(next + 1)
	}
}

func (p *picker) doubtWeight() {
	var likeness string
	switch c := &p.all[p.weight]; {
	case c.stamps():
		likeness = "times"
	case c.all(yearlike.Match) && (c.name != "" || len(c.cells) > 2):
		likeness = "years"
	default:
		return
	}
	p.loader.warn("%s was read as the weight, but looks like %s; leave it out with --weight none, or confirm with --weight %s",
		p.title(p.weight), likeness, p.flag(p.weight))
}

// doubtRest warns of numbers from a column on, in a table without a header.
func (p *picker) doubtRest(first int) {
	if rest := p.where(func(i int, c *column) bool { return i >= first && c.kind != empty }); len(rest) > 0 {
		say := p.loader.remark
		if slices.ContainsFunc(rest, func(i int) bool { return p.all[i].kind.numeric() && !p.all[i].stamps() }) {
			say = p.loader.warn
		}
		say("columns after the %s are ignored (see --columns, --format)", map[bool]string{true: "third", false: "fourth"}[first == 3])
	}
}

// describe notes the choice in the findings, and tells the loader what the ids are.
func (p *picker) describe() {
	l := p.loader
	l.findings.Weights = ""
	if p.weight >= 0 {
		l.findings.Weights = p.title(p.weight)
	}
	if p.weight >= 0 && p.weight < len(p.all) && p.all[p.weight].spelling == typed.Single {
		l.builder.SetNote(csr.SingleWeightsNote, "yes")
	}
	l.noteColumns(p.names)
	if p.source != 0 || p.target != 1 {
		l.remark("edges go from %s to %s", p.title(p.source), p.title(p.target))
	}
	if p.reverse >= 0 {
		l.remark("%s weighs the opposite edge, and a negative cost is no edge", p.title(p.reverse))
	}
	ends := [2]column{}
	for side, i := range []int{p.source, p.target} {
		if i < len(p.all) {
			ends[side] = p.all[i]
		}
	}
	l.expectIDs(ends)
}
