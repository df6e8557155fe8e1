package document

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/ledger"
	"github.com/pregel-go/pregel/spill"
)

// A naming turns the ids by which a document's edges refer to its vertices into the vertices' names. If ids and
// names may differ, it holds both.
type naming struct {
	out *sink.Graph
	t   *text.File

	by        string // the attribute that names the vertices, or "" if the ids are the names
	indices   bool   // the edges may give positions in the list of vertices
	indexed   bool   // the edges have been found to give such positions
	sealed    bool   // no more vertices will come
	amended   bool   // a vertex may get more attributes later, so all vertices are held until the end
	suggested bool   // the first vertex has been looked at for a better name

	vertices *ledger.Table // for each id, the name and the attributes that may be kept
	taken    *ledger.Table // the names that are in use
	packed   record        // a buffer for one vertex
	repeated bool          // some id has been declared twice
	problem  string        // why the attribute cannot name the vertices
}

func newNaming(out *sink.Graph, t *text.File, arena *spill.Arena, c Config) *naming {
	by := cmp.Or(out.Options.Names, c.NameBy)
	if by == settings.ByID || out.Hints.PlainNames {
		by = ""
	}
	return &naming{
		out: out, t: t, by: by, indices: c.Indices, indexed: out.Hints.IndexedEnds,
		amended:  c.Amendable && (out.Options.Keep != nil || by != ""),
		vertices: ledger.NewTable(arena), taken: ledger.NewTable(arena),
	}
}

// mapped reports whether the vertices must be held, so that the ends of edges can be looked up.
func (n *naming) mapped() bool { return n.by != "" || n.indices || n.amended || n.problem != "" }

// suggestNames remarks on an attribute of the first vertex that the user may take for its name.
func (n *naming) suggestNames(id string, attributes []attr.Attribute) {
	if n.suggested || n.by != "" || n.out.Options.Names != "" || n.out.Hints.PlainNames {
		return
	}
	n.suggested = true
	for _, by := range []string{"name", "label"} {
		if name, _ := attr.ValueOf(attributes, by); name != "" && name != id {
			n.out.Report.Remark("vertices are named by their ids; --names %s takes their %[1]ss, such as %s", by,
				text.Show([]byte(name)))
			return
		}
	}
}

// declare holds a vertex. If its id is known, the new attributes amend the earlier vertex.
func (n *naming) declare(id string, attributes []attr.Attribute) {
	name, found := attr.ValueOf(attributes, n.by)
	place, again := n.vertices.Find(id)
	attributes = n.hold(attributes)
	if !again || n.indices {
		n.repeated = n.repeated || again
		n.take(name)
		n.packed = n.packed[:0].withText(name).withAttributes(attributes)
		n.vertices.Add(id, n.packed)
		return
	}
	earlier := readRecord(n.vertices.Value(place))
	if old := earlier.text(); !found || name == old {
		name = old
	} else {
		n.take(name)
	}
	n.packed = n.packed[:0].withText(name).withAttributes(attr.Overlay(attributes, earlier.attributes()))
	n.vertices.SetValue(place, n.packed)
}

// hold returns the attributes of a vertex that the graph may keep.
func (n *naming) hold(all []attr.Attribute) (held []attr.Attribute) {
	if n.out.Options.Keep == nil && n.vertices.Len() > sink.FirstEdges {
		return nil
	}
	for _, a := range all {
		// An id is held in any case. It is kept later only if it is not the vertex's name.
		if a.Name == "id" || n.out.Columns.Field(text.AsUTF8([]byte(a.Name)), false) != nil {
			held = append(held, a)
		}
	}
	return held
}

// take notes that a name is in use. A second use of a name means that the attribute cannot name the vertices.
func (n *naming) take(name string) {
	if n.by == "" || name == "" || n.amended {
		return
	}
	if _, found := n.taken.Find(name); found {
		n.problem = fmt.Sprintf("two vertices have the %s %s", n.by, text.Show([]byte(name)))
	} else {
		n.taken.Add(name, nil)
	}
}

// resolves reports whether the ends of the links on a tape can be named now. If this is the last chance, it settles
// on a naming that works. Before says that earlier links have already been named, so that a change of naming needs
// a second reading.
func (n *naming) resolves(links *ledger.Tape, last, before bool) bool {
	switch {
	case !n.mapped() || n.amended && n.by == "":
		return true
	case n.amended && !last:
		return false
	case n.amended:
		n.amended = false
		for place := range n.vertices.Len() {
			n.take(n.nameAt(place))
		}
	}
	unknown := false
	places := true
	for raw := range links.All() {
		ends := readRecord(raw)
		for range 2 {
			id := ends.text()
			_, known := n.vertices.Find(id)
			place, numbered := text.ParseID([]byte(id))
			unknown = unknown || !known
			places = places && numbered && place < uint64(n.vertices.Len())
		}
	}
	if unknown && !last && !n.sealed {
		return false
	}
	out := n.out
	if unknown && places && n.indices && !n.indexed && out.Options.Names != settings.ByID {
		n.indexed = true
		if before {
			out.Reread(func(h *sink.Hints) {
				h.IndexedEnds = true
			}, n.fault("the edges seem to give the places of their ends, and not their ids; "+
				"read it from a file, or use --names id"))
		}
	}
	if n.by != "" && n.problem == "" && (n.taken.Len() < n.vertices.Len() || unknown && !n.indexed) {
		n.problem = "some vertices have no " + n.by
	}
	if n.by != "" && n.problem != "" {
		n.giveUp(before)
	}
	return true
}

func (n *naming) fault(problem string) *text.Error {
	return &text.Error{File: n.t.Name, Problem: problem}
}

// giveUp names the vertices by their ids after all.
func (n *naming) giveUp(before bool) {
	switch out := n.out; {
	case out.Options.Names != "":
		n.t.FailFile("%s, so that cannot name them", n.problem)
	case before:
		out.Reread(func(h *sink.Hints) { h.PlainNames = true }, n.fault(n.problem+"; use --names id"))
	case n.taken.Len() > 0:
		out.Report.Remark("%s, so they are named by their ids", n.problem)
	}
	n.by = ""
}

// name returns the name of an edge's end.
func (n *naming) name(at *text.Lines, id string) string {
	if n.by == "" && !n.indexed {
		return id
	}
	place, known := n.vertices.Find(id)
	index, numbered := text.ParseID([]byte(id))
	if n.indexed {
		if !numbered || index >= uint64(n.vertices.Len()) {
			at.Fail("the end %s is no place in the list of %d vertices", text.Show([]byte(id)), n.vertices.Len())
		}
		place = int(index)
		known = true
	}
	if !known {
		return id
	}
	return n.nameAt(place)
}

func (n *naming) nameAt(place int) string {
	switch {
	case n.by != "":
		return readRecord(n.vertices.Value(place)).text()
	case n.repeated && n.indexed:
		return strconv.Itoa(place)
	}
	return n.vertices.Key(place)
}

// addVertices adds the vertices that are held to the graph, and reports how they are named.
func (n *naming) addVertices() {
	out := n.out
	same := true
	numbered := false
	for place := range n.vertices.Len() {
		id := n.vertices.Key(place)
		name := n.nameAt(place)
		held := readRecord(n.vertices.Value(place))
		held.text()
		out.Serial().DescribedVertex(&n.t.Lines, name, held.attributes())
		same = same && name == id
		numbered = numbered || text.IsID([]byte(id))
	}
	if n.by != "" && !same {
		out.Report.Remark("vertices are named by their %s (see --names)", n.by)
	}
	if n.indexed && numbered {
		out.Report.Warn("the ends of the edges were read as places in the list of vertices; " +
			"if they are ids, use --names id")
	} else if n.indexed {
		out.Report.Remark("the ends of the edges are places in the list of vertices")
	}
}
