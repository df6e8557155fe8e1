package format

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/internal/storage/ledger"
)

// A heading is whether an edge is directed, where it says so itself.
type heading uint8

const (
	asTheGraph heading = iota
	oneWay
	bothWays
)

// A document takes the vertices and edges of a format that has attributes, in any order. It
// holds the first edges, to choose their weight and direction, and any whose ends are yet to come.
type document struct {
	*text
	naming
	fallback string // the attribute that has the weight if no usual one does

	waiting  *ledger.Tape // of links
	patience int          // how many may wait
	flowing  bool         // some have been added
	weight   string
	headings [3]bool // that have been seen
}

// A link is an edge that is waiting.
type link struct {
	from, to   string
	heading    heading
	line       int64
	attributes []attribute
}

func (e *link) appendTo(r record) record {
	return r.withText(e.from).withText(e.to).withNumber(int64(e.heading)).withNumber(e.line).withAttributes(e.attributes)
}

func readLink(raw []byte) link {
	r := readRecord(raw)
	return link{r.text(), r.text(), heading(r.number()), r.number(), r.attributes()}
}

// newDocument is given the attribute that names the format's vertices, if it has one.
func newDocument(t *text, nameBy string) *document {
	budget := t.loader.Budget
	arena := budget.NewArenaWithin(budget.Available() / 4)
	t.closers = append(t.closers, arena)
	d := &document{text: t, patience: sampleRows, waiting: ledger.NewTape(arena)}
	d.init(t, arena, nameBy)
	return d
}

// vertex adds a vertex.
func (d *document) vertex(id string, attributes []attribute) {
	d.checkCount(attributes)
	d.suggestNames(id, attributes)
	if d.mapped() {
		d.declare(id, attributes)
	} else {
		d.loader.sinks[0].describedVertex(&d.lines, id, attributes)
	}
}

// edge adds an edge from the current line.
func (d *document) edge(from, to string, h heading, attributes []attribute) {
	d.link(&link{from, to, h, d.number, attributes})
}

func (d *document) link(e *link) {
	d.checkCount(e.attributes)
	d.headings[e.heading] = true
	d.packed = e.appendTo(d.packed[:0])
	d.waiting.Add(d.packed)
	if d.waiting.Len() >= d.patience {
		d.flush(false)
	}
}

// finish adds what is waiting, and says how it was understood.
func (d *document) finish() {
	d.flush(true)
	d.addVertices()
}

// flush adds the edges that are waiting, if their ends can be named yet.
func (d *document) flush(last bool) {
	if !d.resolves(d.waiting, last, d.flowing) {
		d.patience *= 2
		return
	}
	mixed := d.settleDirection()
	var links []link
	size := 0
	for raw := range d.waiting.All() {
		links, size = append(links, readLink(raw)), size+len(raw)
		if len(links) == sampleRows || size > chunkSize {
			d.add(links, mixed)
			links, size = links[:0], 0
		}
	}
	d.add(links, mixed)
	d.flowing = d.flowing || d.waiting.Len() > 0
	d.patience = sampleRows
	d.waiting.Empty()
}

func (d *document) add(links []link, mixed bool) {
	d.loader.checkAlive()
	d.settleWeight(links)
	s, at := d.loader.sinks[0], lines{file: d.file}
	numbers := dialect{mark: cmp.Or(d.loader.decimalMark(), '.'), columns: columns{reverse: -1}}
	for _, e := range links {
		at.number = e.line
		from, to := []byte(d.name(&at, e.from)), []byte(d.name(&at, e.to))
		weight, _ := valueOf(e.attributes, d.weight)
		s.cells = s.cells[:0]
		if s.wantsAttributes() {
			s.takeAttributes(e.attributes, true)
		}
		numbers.addEdge(s, &at, from, to, trim([]byte(weight)), nil)
		if mixed && e.heading == bothWays && e.from != e.to {
			numbers.addEdge(s, &at, to, from, trim([]byte(weight)), nil)
		}
	}
}

func (d *document) settleWeight(links []link) {
	l := d.loader
	var sample []attribute
	for _, e := range links {
		sample = append(sample, e.attributes...)
	}
	switch {
	case d.weight != "" && l.Weight == "":
		if better := l.bestAttribute(append(sample, attribute{name: d.weight, value: "1"})); better != "" && better != d.weight {
			l.warn("the weights are the attribute %q of the first edges, and later ones have %q; pick one with --weight", d.weight, better)
		}
	case d.weight == "" && len(links) > 0:
		d.weight = l.pickAttribute(d.text, sample, d.fallback)
		if d.weight != "" {
			l.findings.Weights = "attribute " + strconv.Quote(abridge([]byte(d.weight)))
			l.expectAttributes(sample, d.weight)
		}
	}
}

// settleDirection reports whether some edges are directed and some are not. The graph then is, and those go both ways.
func (d *document) settleDirection() (mixed bool) {
	l := d.loader
	if !d.headings[oneWay] && !d.headings[bothWays] || l.Directed || l.Undirected {
		return false
	}
	if mixed = l.hints.mixed || d.headings[oneWay] && d.headings[bothWays]; mixed && d.flowing && l.undirected {
		l.startOver(func(h *hints) { h.mixed = true }, &SyntaxError{
			File: d.file, Line: d.number, Problem: "the first edges are undirected and some later ones are not; read it from a file, or choose --directed or --undirected for all",
		})
	}
	l.undirected = !mixed && d.headings[bothWays]
	if mixed {
		l.remark("some edges are directed and some are not, so those go both ways")
	}
	return mixed
}

// numericNames returns those of the attributes that are mostly numbers.
func numericNames(sample []attribute) (names []string) {
	balance := map[string]int{}
	for _, a := range sample {
		if _, seen := balance[a.name]; !seen && len(names) < mostAttributes {
			names = append(names, a.name)
		}
		if value := trim([]byte(a.value)); isNumber(value) {
			balance[a.name]++
		} else if len(value) > 0 {
			balance[a.name]--
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return balance[name] < 0 && normalize(name) != "weight" })
}

func (l *loader) bestAttribute(sample []attribute) string {
	names := numericNames(sample)
	if i := l.findWeight(names); i >= 0 {
		return names[i]
	}
	return ""
}

// pickAttribute returns the name of the attribute that has the weights, or "".
// The fallback is taken if it holds numbers and no attribute has a usual name.
func (l *loader) pickAttribute(t *text, sample []attribute, fallback string) string {
	others := slices.DeleteFunc(numericNames(sample), func(name string) bool { return namesIDs(name) || slices.Contains(otherNames, normalize(name)) })
	l.noteColumns(others)
	switch _, found := valueOf(sample, l.Weight); {
	case l.Weight == noWeight:
		return ""
	case l.Weight != "" && !found && l.edgesRead() == 0:
		t.failFile("the first edges have no attribute %q; those with numbers are %q", l.Weight, others)
	case l.Weight != "":
		return l.Weight
	}
	best := l.bestAttribute(sample)
	if best == "" && slices.Contains(numericNames(sample), fallback) {
		return fallback
	}
	if best == "" && len(others) > 0 {
		l.remark("no attribute is named as the weight, so none is used; --weight picks one, such as %q", abridge([]byte(others[0])))
	}
	return best
}
