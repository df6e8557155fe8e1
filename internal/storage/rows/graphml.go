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
	ends    int                    // how many cells of a row name its vertex or edge
	written bitset.Set             // the vertices that have been written, by ordinal
	held    map[[2]uint32][]string // the attributes of edges, by the ordinals of their ends
}

// NewGraphML returns a writer of g as GraphML, with rows as attributes. Each row starts with a vertex in the column id,
// or else with the two ends of an edge. Such an edge gets the attribute in_result, as does a vertex whose row has no
// other cell. If columns is nil, only the graph is written.
func NewGraphML(ctx context.Context, out *bufio.Writer, g *csr.Graph, columns []string) Writer {
	return &graphML{
		ctx: ctx, out: out, graph: g, columns: columns,
		written: bitset.New(g.Vertices), held: map[[2]uint32][]string{},
	}
}

func (w *graphML) begin(row []Cell) {
	w.begun, w.ends = true, 1
	if len(row) > 1 && w.columns[0] != "id" && row[1].Kind == row[0].Kind {
		w.ends = 2
	}
	w.line = append(w.line, xml.Header+`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n"...)
	key := func(id, of, name, kind, rest string) {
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
		kind := map[Kind]string{Int: "long", Float: "double", Bool: "boolean"}[row[i].Kind]
		key("d"+strconv.Itoa(i), of, name, cmp.Or(kind, "string"), "/>")
	}
	direction := map[bool]string{true: "directed", false: "undirected"}[w.graph.Directed]
	w.line = fmt.Appendf(w.line, `<graph edgedefault="%s">`, direction)
	w.endLine()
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

func plainText(b, text []byte) []byte { return append(b, text...) }

// data appends the attributes in a row. What is missing or infinite is left out.
func (w *graphML) data(b []byte, row []Cell) []byte {
	if w.ends == 2 || len(row) == 1 {
		b = append(b, `<data key="in">true</data>`...)
	}
	for i := w.ends; i < len(row); i++ {
		if c := &row[i]; !c.Missing && !c.Null && (c.Kind != Float || c.Float-c.Float == 0) {
			b = append(appendCell(fmt.Appendf(b, `<data key="d%d">`, i), c, w.escape), "</data>"...)
		}
	}
	return b
}

func (w *graphML) Write(row []Cell) (err error) {
	defer fault.Catch(&err)
	if !w.begun {
		w.begin(row)
	}
	var ordinals [2]uint32
	for i := range w.ends {
		name := appendCell(nil, &row[i], plainText)
		ordinal, found := w.graph.Names.Find(string(name))
		ordinals[i] = ordinal
		if !found || w.ends == 1 && w.written.Has(ordinal) {
			return fmt.Errorf("the result cannot be written as graphml, "+
				"which needs a row for a vertex or an edge of the graph, and %q is none or comes twice", name)
		}
	}
	if w.ends == 2 {
		w.hold(ordinals, string(w.data(nil, row)))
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

func (w *graphML) hold(ends [2]uint32, data string) {
	if w.account == nil {
		w.account = w.graph.Budget.NewAccount()
	}
	if err := w.account.Require(mem.HeapCost(int64(len(data)+80)), "holding the rows for graphml"); err != nil {
		w.account.Close()
		fault.Check(err)
	}
	w.held[ends] = append(w.held[ends], data)
}

// take removes and returns the attributes that are held for an edge, with its ends in either order.
func (w *graphML) take(from, to uint32) (data string) {
	ends := [2]uint32{from, to}
	if w.held[ends] == nil && (!w.graph.Directed || !w.hasArc(to, from)) {
		ends = [2]uint32{to, from}
	}
	if list := w.held[ends]; len(list) > 1 {
		data, w.held[ends] = list[0], list[1:]
	} else if list != nil {
		data = list[0]
		delete(w.held, ends)
	}
	return data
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
	for from := range uint32(w.graph.Vertices) {
		for to, weight := range w.arcs(from) {
			if w.graph.Directed || from <= to {
				w.edge(from, to, weight)
			}
		}
	}
	if len(w.held) > 0 {
		return errors.New("the result cannot be written as graphml, " +
			"as some of its pairs of vertices are not edges of the graph")
	}
	_, err = w.out.WriteString("</graph>\n</graphml>\n")
	return err
}

func (w *graphML) edge(from, to uint32, weight float64) {
	w.line = append(w.name(append(w.name(append(w.line, `<edge source="`...), from), `" target="`...), to), `">`...)
	if w.graph.Weights.Kind != csr.Unit {
		w.line = append(number.Append(append(w.line, `<data key="weight">`...), weight), "</data>"...)
	}
	w.line = append(append(w.line, w.take(from, to)...), "</edge>"...)
	w.endLine()
}
