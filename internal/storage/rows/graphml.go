package rows

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"unicode"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// GraphML is the name of the format that [NewGraphML] writes.
const GraphML = "graphml"

// graphML writes a whole graph, and some rows as the attributes of its vertices or edges.
type graphML struct {
	ctx     context.Context //nolint:containedctx // lives for one file
	out     *bufio.Writer
	graph   *csr.Graph
	columns []string
	account *spill.Account
	line    []byte
	count   int

	begun   bool
	ends    int                     // how many cells of a row name its vertex or edge
	written bitset.Set              // the vertices that have been written, by ordinal
	held    map[[2]uint32][]heldRow // the rows about edges, by the ordinals of their ends
	kept    Kept
	reader  ColumnReader
}

// A heldRow is a row that waits for its edge to be written.
type heldRow struct {
	data   string // the row's attributes
	serial int    // how many parallel edges come before the row's own; 0 if that is not known
}

// NewGraphML returns a writer of g as GraphML, with the kept columns and the rows as attributes. Each row starts with
// a vertex in the column id, or else with the two ends of an edge. Such an edge gets the attribute in_result, as does a
// vertex whose row has no other cell. After its columns, each row has a cell made by [WhichEdge]. If columns is nil,
// only the graph is written.
func NewGraphML(ctx context.Context, out *bufio.Writer, g *csr.Graph, columns []string, kept Kept) Writer {
	return &graphML{
		ctx: ctx, out: out, graph: g, columns: columns, kept: kept,
		written: bitset.New(g.Vertices), held: map[[2]uint32][]heldRow{},
	}
}

// WhichEdge returns the cell that tells a GraphML writer which edge a row is about. The argument serial is how many
// parallel edges come before that edge, and reversed says that the edge leads from the row's second vertex to its
// first. Rows with the same cell and the same ends take the parallel edges in turn.
func WhichEdge(serial int, reversed bool) Cell {
	c := Cell{Kind: Number, Uint: 2 * uint64(serial)}
	if reversed {
		c.Uint++
	}
	return c
}

func (w *graphML) begin(row []Cell) {
	w.begun, w.ends = true, 1
	if len(row) > 1 && w.columns[0] != "id" && row[1].Kind == row[0].Kind {
		w.ends = 2
	}
	w.line = append(w.line, xml.Header+`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n"...)
	taken := map[[2]string]bool{} // the owners and names of the attributes
	key := func(id, of, name, kind, rest string) {
		taken[[2]string{of, name}] = true
		w.line = w.escape(fmt.Appendf(w.line, `<key id="%s" for="%s" attr.name="`, id, of), []byte(name))
		w.line = append(w.line, `" attr.type="`+kind+`"`+rest+"\n"...)
	}
	if w.graph.Weights.Kind != csr.Unit {
		key("weight", "edge", "weight", "double", "/>")
	}
	of := []string{"node", "edge"}[w.ends-1]
	if w.ends == 2 || len(row) == 1 {
		key("in", of, "in_result", "boolean", "><default>false</default></key>")
	}
	for i := w.ends; i < len(row); i++ {
		name := w.columns[i]
		if slices.Contains([]string{"weight", "id", "label"}, name) { // Gephi has attributes of these names
			name = "result_" + name
		}
		key("d"+strconv.Itoa(i), of, name, attributeType(row[i].Kind), "/>")
	}
	keep := func(of, prefix string, columns []*csr.Column) {
		for i, c := range columns {
			name := c.Name
			for taken[[2]string{of, name}] {
				name = prefix + name
			}
			key(of[:1]+strconv.Itoa(i), of, name, attributeType(w.reader.Null(c).Kind), "/>")
		}
	}
	keep("node", "vertex_", w.kept.OfVertices)
	keep("edge", "edge_", w.kept.OfEdges)
	direction := map[bool]string{true: "directed", false: "undirected"}[w.graph.Directed]
	w.line = fmt.Appendf(w.line, `<graph edgedefault="%s">`, direction)
	w.endLine()
}

func attributeType(kind Kind) string {
	return cmp.Or(map[Kind]string{Int: "long", Float: "double", Bool: "boolean"}[kind], "string")
}

func (w *graphML) escape(b, text []byte) []byte {
	if i := bytes.IndexFunc(text, func(r rune) bool {
		return r < ' ' && !unicode.IsSpace(r) || r == '\v' || r == '\f' || r == 0xfffe || r == 0xffff
	}); i >= 0 {
		fault.Throwf("the graph cannot be written as graphml: %q holds a character that XML cannot", text)
	}
	buffer := bytes.NewBuffer(b)
	_ = xml.EscapeText(buffer, text) // a buffer cannot fail
	return buffer.Bytes()
}

func (w *graphML) endLine() {
	w.count++
	if w.count%1024 == 0 {
		fault.Check(context.Cause(w.ctx))
	}
	_, err := w.out.Write(append(w.line, '\n'))
	fault.Check(err)
	w.line = w.line[:0]
}

// data appends the attributes in a row.
func (w *graphML) data(b []byte, row []Cell) []byte {
	if w.ends == 2 || len(row) == 1 {
		b = append(b, `<data key="in">true</data>`...)
	}
	for i := w.ends; i < len(row); i++ {
		b = w.attribute(b, 'd', i, &row[i])
	}
	return b
}

// attribute appends an attribute whose key is a letter and a number. What is missing or infinite is left out.
func (w *graphML) attribute(b []byte, letter byte, i int, c *Cell) []byte {
	if c.Missing || c.Null || c.Kind == Float && c.Float-c.Float != 0 {
		return b
	}
	return append(appendCell(fmt.Appendf(b, `<data key="%c%d">`, letter, i), c, w.escape), "</data>"...)
}

// addKept adds to the line the cells that some columns have at a place.
func (w *graphML) addKept(letter byte, columns []*csr.Column, place uint64) {
	w.reader.Reset()
	for i, c := range columns {
		cell := w.reader.Cell(c, csr.Out, place)
		w.line = w.attribute(w.line, letter, i, &cell)
	}
}

func (w *graphML) Write(row []Cell) (err error) {
	defer fault.Catch(&err)
	which := row[len(w.columns)].Uint
	row = row[:len(w.columns)]
	if !w.begun {
		w.begin(row)
	}
	var ordinals [2]uint32
	for i := range w.ends {
		name := AppendText(nil, &row[i])
		ordinal, found := w.graph.Names.Find(string(name))
		ordinals[i] = ordinal
		if !found || w.ends == 1 && w.written.Has(ordinal) {
			return fmt.Errorf("the result cannot be written as graphml, "+
				"which needs a row for a vertex or an edge of the graph, and %q is none or comes twice", name)
		}
	}
	if w.ends == 2 {
		if w.graph.Directed && which%2 == 1 || !w.graph.Directed && ordinals[0] > ordinals[1] {
			ordinals[0], ordinals[1] = ordinals[1], ordinals[0]
		}
		w.hold(ordinals, heldRow{string(w.data(nil, row)), int(which / 2)})
		return nil
	}
	w.node(ordinals[0], row)
	return nil
}

func (w *graphML) node(ordinal uint32, row []Cell) {
	w.written.Add(ordinal)
	w.line = append(w.name(append(w.line, `<node id="`...), ordinal), `">`...)
	if row != nil {
		w.line = w.data(w.line, row)
	}
	w.addKept('n', w.kept.OfVertices, uint64(w.graph.Names.Index(ordinal)))
	w.line = append(w.line, "</node>"...)
	w.endLine()
}

func (w *graphML) name(b []byte, ordinal uint32) []byte {
	return w.escape(b, w.graph.Names.Append(nil, ordinal))
}

// arcs yields the ordinals of a vertex's neighbours, and the weights.
func (w *graphML) arcs(ordinal uint32) iter.Seq2[uint32, float64] {
	g, v := w.graph, w.graph.Names.Index(ordinal)
	return func(yield func(uint32, float64) bool) {
		row := func() (uint32, []csr.Tile, []csr.Tile) { return v, g.Rows(csr.Out).Row(&g.Layout, v, true), nil }
		for u, weight := range csr.Arcs[uint32](row) {
			if !yield(g.Names.Ordinal(u), weight) {
				return
			}
		}
	}
}

func (w *graphML) hold(ends [2]uint32, row heldRow) {
	if w.account == nil {
		w.account = w.graph.Budget.NewAccount()
	}
	if err := w.account.Require(mem.HeapCost(int64(len(row.data)+88)), "holding the rows for graphml"); err != nil {
		w.account.Close()
		fault.Check(err)
	}
	w.held[ends] = append(w.held[ends], row)
}

// take removes and returns the attributes that are held for an edge, with its ends in either order. The argument serial
// is how many parallel edges come before the edge.
func (w *graphML) take(from, to uint32, serial int) string {
	ends := [2]uint32{from, to}
	if w.held[ends] == nil && !w.hasArc(to, from) {
		ends = [2]uint32{to, from}
	}
	list := w.held[ends]
	switch {
	case list == nil || list[0].serial > serial:
		return ""
	case len(list) > 1:
		w.held[ends] = list[1:]
	default:
		delete(w.held, ends)
	}
	return list[0].data
}

func (w *graphML) hasArc(from, to uint32) bool {
	if w.held[[2]uint32{from, to}] == nil {
		return false // no row is held for the arc, so the answer makes no difference
	}
	for u := range w.arcs(from) {
		if u == to {
			return true
		}
	}
	return false
}

func (w *graphML) Close() (err error) {
	defer fault.Catch(&err)
	if w.account != nil {
		defer w.account.Close()
	}
	if !w.begun {
		w.begin(nil)
	}
	for ordinal := range uint32(w.graph.Vertices) {
		if !w.written.Has(ordinal) {
			w.node(ordinal, nil)
		}
	}
	for _, list := range w.held {
		slices.SortStableFunc(list, func(a, b heldRow) int { return a.serial - b.serial })
	}
	for from := range uint32(w.graph.Vertices) {
		w.edges(from)
	}
	if len(w.held) > 0 {
		return errors.New("the result cannot be written as graphml, " +
			"as some of its pairs of vertices are not edges of the graph")
	}
	_, err = w.out.WriteString("</graph>\n</graphml>\n")
	return err
}

// edges writes the edges that leave a vertex. An undirected edge leaves its lesser end.
func (w *graphML) edges(from uint32) {
	var place uint64
	if w.kept.OfEdges != nil {
		place = w.graph.FirstArc(csr.Out, w.graph.Names.Index(from))
	}
	previous, serial := int64(-1), 0
	for to, weight := range w.arcs(from) {
		serial++
		if int64(to) != previous {
			previous, serial = int64(to), 0
		}
		if w.graph.Directed || from <= to {
			w.edge(csr.Arc{From: from, To: to, Weight: weight, Place: place}, serial)
		}
		place++
	}
}

// edge writes an edge whose ends are given as ordinals.
func (w *graphML) edge(a csr.Arc, serial int) {
	w.line = w.name(append(w.line, `<edge source="`...), a.From)
	w.line = append(w.name(append(w.line, `" target="`...), a.To), `">`...)
	if w.graph.Weights.Kind != csr.Unit {
		w.line = append(number.Append(append(w.line, `<data key="weight">`...), a.Weight), "</data>"...)
	}
	w.line = append(w.line, w.take(a.From, a.To, serial)...)
	w.addKept('e', w.kept.OfEdges, a.Place)
	w.line = append(w.line, "</edge>"...)
	w.endLine()
}
