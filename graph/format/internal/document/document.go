// Package document collects the vertices and edges of formats that give them attributes and allow any order, such
// as GraphML, GML, DOT and node-link JSON. It chooses the weight, the direction and the names of the vertices, and
// holds back the edges whose ends cannot be named yet.
package document

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/ledger"
	"github.com/pregel-go/pregel/spill"
)

// A Direction says whether an edge is directed, where the edge says so itself.
type Direction uint8

// The directions of an edge.
const (
	AsGraph  Direction = iota // the edge does not say
	OneWay                    // the edge is directed
	BothWays                  // the edge is undirected
)

// DirectionOf returns the direction that a word such as "directed" or "false" stands for, or otherwise.
func DirectionOf(word string, otherwise Direction) Direction {
	switch strings.ToLower(word) {
	case "directed", "true", "1":
		return OneWay
	case "undirected", "mutual", "false", "0":
		return BothWays
	}
	return otherwise
}

// batchSize is how many edges are held to choose their weight and direction, and how many are added at a time.
const batchSize = 1000

// Config holds what a [Document] must know of its format.
type Config struct {
	// NameBy is the attribute that names the vertices unless the options say otherwise, or "" for their ids.
	NameBy string
	// WeightBy is the attribute that has the weight if no attribute has a usual name for one.
	WeightBy string
	// Indices says that an edge may give its ends as positions in the list of vertices.
	Indices bool
	// Amendable says that a later statement may give a vertex more attributes.
	Amendable bool
}

// A Document takes the vertices and edges of one file, in any order. Errors name the file's current line.
type Document struct {
	file     *text.File
	out      *sink.Graph
	names    *naming
	arena    *spill.Arena
	weightBy string
	packed   record // a buffer for one link

	waiting    *ledger.Tape  // the links that have not been added
	merged     *ledger.Table // the links of MergeEdge, by their ends
	patience   int           // how many links may wait before the next attempt to add them
	flowing    bool          // some links have been added
	weight     string        // the attribute that has the weights, or ""
	directions [3]bool       // for each Direction, whether an edge has had it
}

// A link is an edge that is waiting to be added.
type link struct {
	from, to   string
	direction  Direction
	line       int64
	attributes []attr.Attribute
}

func (e *link) appendTo(r record) record {
	r = r.withText(e.from).withText(e.to)
	return r.withNumber(int64(e.direction)).withNumber(e.line).withAttributes(e.attributes)
}

func readLink(raw []byte) link {
	r := readRecord(raw)
	return link{r.text(), r.text(), Direction(r.number()), r.number(), r.attributes()}
}

// New returns an empty document, whose memory is released when t is closed. The caller must call [Document.Finish].
func New(out *sink.Graph, t *text.File, c Config) *Document {
	budget := out.Options.Budget
	arena := budget.NewArenaWithin(budget.Available() / 4)
	t.OnClose(func() { _ = arena.Close() }) // Any failure has been seen while reading.
	d := &Document{file: t, out: out, arena: arena, weightBy: c.WeightBy, patience: batchSize}
	d.waiting = ledger.NewTape(arena)
	d.names = newNaming(out, t, arena, c)
	return d
}

// Vertex adds a vertex, which edges refer to by its id.
func (d *Document) Vertex(id string, attributes []attr.Attribute) {
	attr.CheckCount(&d.file.Lines, attributes)
	d.names.suggestNames(id, attributes)
	if d.names.mapped() {
		d.names.declare(id, attributes)
	} else {
		d.out.Serial().DescribedVertex(&d.file.Lines, id, attributes)
	}
}

// Mention adds a vertex with the attributes that defaults returns, unless the vertex is known. It is for an
// amendable document, and does nothing if attributes cannot matter.
func (d *Document) Mention(id string, defaults func() []attr.Attribute) {
	if !d.names.amended {
		return
	}
	if _, known := d.Find(id); !known {
		d.names.declare(id, defaults())
	}
}

// Vertices returns how many vertices are held. Vertices are held only if their names may differ from their
// ids, or if [Config] has Indices or Amendable.
func (d *Document) Vertices() int { return d.names.vertices.Len() }

// Find returns the position of an id among the vertices that are held.
func (d *Document) Find(id string) (position int, found bool) { return d.names.vertices.Find(id) }

// ID returns the id of the held vertex at a position.
func (d *Document) ID(position int) string { return d.names.vertices.Key(position) }

// Seal says that no more vertices will come, so that no edge need wait for its ends.
func (d *Document) Seal() { d.names.sealed = true }

// Unnamed says why the vertices cannot be named by an attribute. They are then named by their ids.
func (d *Document) Unnamed(problem string) {
	if d.names.by != "" {
		d.names.problem = problem
	}
}

// Edge adds an edge between two ids.
func (d *Document) Edge(from, to string, h Direction, attributes []attr.Attribute) {
	d.link(&link{from, to, h, d.file.Number, attributes})
}

// MergeEdge is [Document.Edge] for a graph that has at most one edge between two vertices. A new edge has its own
// attributes over the defaults, and a repeat updates the earlier edge with its own. Such edges are held until the
// end.
func (d *Document) MergeEdge(from, to string, h Direction, own, defaults []attr.Attribute) {
	if d.merged == nil {
		d.merged = ledger.NewTable(d.arena)
	}
	key := record(nil).withText(from).withText(to)
	if h == BothWays && to < from {
		key = key[:0].withText(to).withText(from)
	}
	if i, repeated := d.merged.Find(string(key)); repeated {
		e := readLink(d.merged.Value(i))
		e.attributes = attr.Overlay(own, e.attributes)
		d.merged.SetValue(i, e.appendTo(nil))
		return
	}
	e := link{from, to, h, d.file.Number, attr.Overlay(own, defaults)}
	d.merged.Add(string(key), e.appendTo(nil))
}

func (d *Document) link(e *link) {
	attr.CheckCount(&d.file.Lines, e.attributes)
	d.directions[e.direction] = true
	d.packed = e.appendTo(d.packed[:0])
	d.waiting.Add(d.packed)
	if d.waiting.Len() >= d.patience {
		d.flush(false)
	}
}

// Finish adds all edges and vertices that are held, and reports how they were understood.
func (d *Document) Finish() {
	for i := 0; d.merged != nil && i < d.merged.Len(); i++ {
		d.link(new(readLink(d.merged.Value(i))))
	}
	d.flush(true)
	d.names.addVertices()
}

// flush adds the edges that are waiting, if their ends can be named yet. At the last flush they always can.
func (d *Document) flush(last bool) {
	if !d.names.resolves(d.waiting, last, d.flowing) {
		d.patience *= 2
		return
	}
	mixed := d.settleDirection()
	var links []link
	size := 0
	for raw := range d.waiting.All() {
		links = append(links, readLink(raw))
		size += len(raw)
		if len(links) == batchSize || size > text.ChunkSize {
			d.add(links, mixed)
			links = links[:0]
			size = 0
		}
	}
	d.add(links, mixed)
	d.flowing = d.flowing || d.waiting.Len() > 0
	d.patience = batchSize
	d.waiting.Empty()
}

func (d *Document) add(links []link, mixed bool) {
	d.file.CheckAlive()
	d.settleWeight(links)
	w := d.out.Serial()
	at := text.Lines{Name: d.file.Name}
	numbers := &scalar.Notation{Mark: cmp.Or(d.out.Options.DecimalMark(), '.')}
	for _, e := range links {
		at.Number = e.line
		from, to := []byte(d.names.name(&at, e.from)), []byte(d.names.name(&at, e.to))
		weight, _ := attr.ValueOf(e.attributes, d.weight)
		w.ClearCells()
		if w.WantsAttributes() {
			w.TakeAttributes(e.attributes, true)
		}
		w.ParsedEdge(&at, from, to, text.Trim([]byte(weight)), numbers)
		if mixed && e.direction == BothWays && e.from != e.to {
			w.ParsedEdge(&at, to, from, text.Trim([]byte(weight)), numbers)
		}
	}
}

// settleWeight picks the attribute of the weights from the first links, and warns if later links have a better one.
func (d *Document) settleWeight(links []link) {
	out := d.out
	var sample []attr.Attribute
	for _, e := range links {
		sample = append(sample, e.attributes...)
	}
	switch {
	case d.weight != "" && out.Options.Weight == "":
		better := roles.BestAttribute(out.Options, append(sample, attr.Attribute{Name: d.weight, Value: "1"}))
		if better != "" && better != d.weight {
			out.Report.Warn("the weights are the attribute %q of the first edges, and later ones have %q; "+
				"pick one with --weight", d.weight, better)
		}
	case d.weight == "" && len(links) > 0:
		d.weight = roles.PickAttribute(out.Options, out.Report, d.file.Name, sample, out.EdgesRead() == 0, d.weightBy)
		if d.weight != "" {
			out.Report.Weights = "attribute " + strconv.Quote(text.Abridge([]byte(d.weight)))
			out.Columns.ExpectAttributes(sample, d.weight)
		}
	}
}

// settleDirection reports whether some edges are directed and some are not. The graph is then directed, and each
// undirected edge is added both ways.
func (d *Document) settleDirection() (mixed bool) {
	out := d.out
	if !d.directions[OneWay] && !d.directions[BothWays] || out.Options.Directed || out.Options.Undirected {
		return false
	}
	if mixed = out.Hints.Mixed || d.directions[OneWay] && d.directions[BothWays]; mixed && d.flowing && out.Undirected {
		out.Reread(func(h *sink.Hints) { h.Mixed = true }, &text.Error{
			File: d.file.Name, Line: d.file.Number,
			Problem: "the first edges are undirected and some later ones are not; " +
				"read it from a file, or choose --directed or --undirected for all",
		})
	}
	out.Undirected = !mixed && d.directions[BothWays]
	if mixed {
		out.Report.Remark("some edges are directed and some are not, so those go both ways")
	}
	return mixed
}
