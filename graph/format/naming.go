package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/internal/base/mem"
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

	ids, names []string
	described  [][]attribute  // those that may be kept
	places     map[string]int // by id
	taken      map[string]bool
	repeated   bool   // some id is
	problem    string // why the attribute cannot name the vertices
}

func (n *naming) init(t *text, by string) {
	l := t.loader
	if by = cmp.Or(l.Names, by); by == byID || l.hints.plainNames {
		by = ""
	}
	*n = naming{t: t, by: by, indexed: l.hints.indexedEnds, places: map[string]int{}, taken: map[string]bool{}}
}

// mapped reports whether vertices have to be declared.
func (n *naming) mapped() bool { return n.by != "" || n.indices || n.problem != "" }

func (n *naming) declare(id string, attributes []attribute) {
	name, found := valueOf(attributes, n.by)
	n.t.checkRead(require(n.t.account, int64(len(id)+len(name)+136), "holding the names of the vertices"))
	place, again := n.places[id]
	attributes = n.hold(attributes)
	switch {
	case again && !n.indices: // as DOT may, to add attributes
		n.described[place] = append(attributes, n.described[place]...)
		if found && n.names[place] != name {
			n.setName(place, name)
		}
		return
	case again:
		n.repeated = true
	default:
		n.places[id] = len(n.ids)
	}
	n.ids, n.names, n.described = append(n.ids, id), append(n.names, ""), append(n.described, attributes)
	n.setName(len(n.ids)-1, name)
}

// hold returns those of a vertex's attributes that are kept.
func (n *naming) hold(all []attribute) (held []attribute) {
	if n.t.loader.Keep == nil && len(n.ids) > firstEdges {
		return nil
	}
	for _, a := range all {
		if a.name == "id" || n.t.loader.field(asUTF8([]byte(a.name)), false) != nil { // an id is kept only if it is not the name
			n.t.checkRead(require(n.t.account, int64(len(a.name)+len(a.value)+mem.SizeOf[attribute]()), "holding the attributes of the vertices"))
			held = append(held, a)
		}
	}
	return held
}

func (n *naming) setName(place int, name string) {
	if n.by != "" && name != "" && n.taken[name] {
		n.problem = fmt.Sprintf("two vertices have the %s %s", n.by, show([]byte(name)))
	}
	if n.names[place] = name; name != "" {
		n.taken[name] = true
	}
}

// resolves reports whether some edges can be given their names now. If it is the last chance,
// it settles on a way that they can. Others may have been named before.
func (n *naming) resolves(links []link, last, before bool) bool {
	if !n.mapped() {
		return true
	}
	unknown, places := false, true
	for _, e := range links {
		for _, id := range []string{e.from, e.to} {
			_, known := n.places[id]
			place, numbered := parseID([]byte(id))
			unknown, places = unknown || !known, places && numbered && place < uint64(len(n.ids))
		}
	}
	if unknown && !last && !n.sealed {
		return false
	}
	l := n.t.loader
	if unknown && places && n.indices && !n.indexed && l.Names != byID {
		if n.indexed = true; before {
			l.startOver(func(h *hints) { h.indexedEnds = true }, n.fault("the edges seem to give the places of their ends, and not their ids; read it from a file, or use --names id"))
		}
	}
	if n.by != "" && n.problem == "" && (len(n.taken) < len(n.ids) || unknown && !n.indexed) {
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
	case len(n.taken) > 0:
		l.remark("%s, so they are named by their ids", n.problem)
	}
	n.by = ""
}

// name returns that of an edge's end.
func (n *naming) name(at *lines, id string) string {
	place, known := n.places[id]
	if index, numbered := parseID([]byte(id)); n.indexed {
		if place, known = int(index), true; !numbered || index >= uint64(len(n.ids)) {
			at.fail("the end %s is no place in the list of %d vertices", show([]byte(id)), len(n.ids))
		}
	}
	if !known {
		return id
	}
	return n.nameAt(place)
}

func (n *naming) nameAt(place int) string {
	switch {
	case n.by != "":
		return n.names[place]
	case n.repeated && n.indexed:
		return strconv.Itoa(place)
	}
	return n.ids[place]
}

// addVertices adds those that have been declared, and says how they are named.
func (n *naming) addVertices() {
	l, same := n.t.loader, true
	for place, id := range n.ids {
		name := n.nameAt(place)
		l.sinks[0].describedVertex(&n.t.lines, name, n.described[place])
		same = same && name == id
	}
	if n.by != "" && !same {
		l.remark("vertices are named by their %s (see --names)", n.by)
	}
	if n.indexed && slices.ContainsFunc(n.ids, func(id string) bool { return isID([]byte(id)) }) {
		l.warn("the ends of the edges were read as places in the list of vertices; if they are ids, use --names id")
	} else if n.indexed {
		l.remark("the ends of the edges are places in the list of vertices")
	}
}
