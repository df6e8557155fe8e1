package format

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/pregel-go/pregel/internal/storage/ledger"
	"github.com/pregel-go/pregel/spill"
)

// byID is the [Options.Names] that names vertices as their edges do.
const byID = "id"

// A naming turns the ids by which a document's edges know its vertices into their names. Where
// those are not the same, it holds both.
type naming struct {
	t       *text
	by      string // the attribute; "" if the ids are the names
	indices bool   // the edges may give places in the list of vertices
	indexed bool   // they do
	sealed  bool   // no more vertices will come

	amended   bool // a vertex may be given more attributes later, so all are held until the end
	suggested bool // the first vertex has been looked at for a better name

	arena    *spill.Arena
	vertices *ledger.Table // by id: the name, and the attributes that may be kept
	taken    *ledger.Table // the names
	packed   record        // a buffer
	repeated bool          // some id is
	problem  string        // why the attribute cannot name the vertices
}

func (n *naming) init(t *text, arena *spill.Arena, by string) {
	l := t.loader
	if by = cmp.Or(l.Names, by); by == byID || l.hints.plainNames {
		by = ""
	}
	*n = naming{t: t, by: by, indexed: l.hints.indexedEnds, arena: arena}
	n.vertices, n.taken = ledger.NewTable(arena), ledger.NewTable(arena)
}

// mapped reports whether vertices have to be declared.
func (n *naming) mapped() bool { return n.by != "" || n.indices || n.amended || n.problem != "" }

// suggestNames remarks on an attribute of the first vertex that the user may take for its name.
func (n *naming) suggestNames(id string, attributes []attribute) {
	if n.suggested || n.by != "" || n.t.loader.Names != "" || n.t.loader.hints.plainNames {
		return
	}
	n.suggested = true
	for _, by := range []string{"name", "label"} {
		if name, _ := valueOf(attributes, by); name != "" && name != id {
			n.t.loader.remark("vertices are named by their ids; --names %s takes their %[1]ss, such as %s", by, show([]byte(name)))
			return
		}
	}
}

func (n *naming) declare(id string, attributes []attribute) {
	name, found := valueOf(attributes, n.by)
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
	n.packed = n.packed[:0].withText(name).withAttributes(overlay(attributes, earlier.attributes()))
	n.vertices.SetValue(place, n.packed)
}

// hold returns those of a vertex's attributes that are kept.
func (n *naming) hold(all []attribute) (held []attribute) {
	if n.t.loader.Keep == nil && n.vertices.Len() > firstEdges {
		return nil
	}
	for _, a := range all {
		if a.name == "id" || n.t.loader.field(asUTF8([]byte(a.name)), false) != nil { // an id is kept only if it is not the name
			held = append(held, a)
		}
	}
	return held
}

// take notes that a name is in use. While the attribute can name the vertices, a second use is a problem.
func (n *naming) take(name string) {
	if n.by == "" || name == "" || n.amended {
		return
	}
	if _, found := n.taken.Find(name); found {
		n.problem = fmt.Sprintf("two vertices have the %s %s", n.by, show([]byte(name)))
	} else {
		n.taken.Add(name, nil)
	}
}

// resolves reports whether the links on a tape can be given their names now. If it is the last chance,
// it settles on a way that they can. Others may have been named before.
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
	unknown, places := false, true
	for raw := range links.All() {
		ends := readRecord(raw)
		for range 2 {
			id := ends.text()
			_, known := n.vertices.Find(id)
			place, numbered := parseID([]byte(id))
			unknown, places = unknown || !known, places && numbered && place < uint64(n.vertices.Len())
		}
	}
	if unknown && !last && !n.sealed {
		return false
	}
	l := n.t.loader
	if unknown && places && n.indices && !n.indexed && l.Names != byID {
		n.indexed = true
		if before {
			l.startOver(func(h *hints) { h.indexedEnds = true }, n.fault("the edges seem to give the places of their ends, and not their ids; read it from a file, or use --names id"))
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

func (n *naming) fault(problem string) *SyntaxError {
	return &SyntaxError{File: n.t.file, Problem: problem}
}

// giveUp names the vertices by their ids after all.
func (n *naming) giveUp(before bool) {
	switch l := n.t.loader; {
	case l.Names != "":
		n.t.failFile("%s, so that cannot name them", n.problem)
	case before:
		l.startOver(func(h *hints) { h.plainNames = true }, n.fault(n.problem+"; use --names id"))
	case n.taken.Len() > 0:
		l.remark("%s, so they are named by their ids", n.problem)
	}
	n.by = ""
}

// name returns that of an edge's end.
func (n *naming) name(at *lines, id string) string {
	if n.by == "" && !n.indexed {
		return id
	}
	place, known := n.vertices.Find(id)
	if index, numbered := parseID([]byte(id)); n.indexed {
		if !numbered || index >= uint64(n.vertices.Len()) {
			at.fail("the end %s is no place in the list of %d vertices", show([]byte(id)), n.vertices.Len())
		}
		place, known = int(index), true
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

// addVertices adds those that have been declared, and says how they are named.
func (n *naming) addVertices() {
	l, same, numbered := n.t.loader, true, false
	for place := range n.vertices.Len() {
		id, name := n.vertices.Key(place), n.nameAt(place)
		held := readRecord(n.vertices.Value(place))
		held.text()
		l.sinks[0].describedVertex(&n.t.lines, name, held.attributes())
		same, numbered = same && name == id, numbered || isID([]byte(id))
	}
	if n.by != "" && !same {
		l.remark("vertices are named by their %s (see --names)", n.by)
	}
	if n.indexed && numbered {
		l.warn("the ends of the edges were read as places in the list of vertices; if they are ids, use --names id")
	} else if n.indexed {
		l.remark("the ends of the edges are places in the list of vertices")
	}
}
