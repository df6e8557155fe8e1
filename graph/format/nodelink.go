package format

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
)

var objectStart = regexp.MustCompile(`^\s*\{\s*["}]`)

// nodeLink reads an object with lists of nodes and of links, as NetworkX, D3, Cytoscape, Gephi and others write it.
type nodeLink struct {
	*jsonStream
	document *document
	found    bool // any list
	nodes    int
	members  []member
	ends     [2]string // the names of the members that are
	heading  heading   // that those names imply
	halved   bool      // edges of an adjacency have been left out, as their other ends list them too
}

func readNodeLink(l *loader, t *text) {
	n := &nodeLink{jsonStream: newJSONStream(t), document: newDocument(t, "")}
	n.document.indices, l.undirected = true, true
	if n.token() != json.Delim('{') {
		t.failFile("this is not a JSON object")
	}
	n.object(1)
	n.expectEnd()
	if !n.found {
		t.failFile("the JSON has no list of nodes, links or edges")
	}
	if n.halved && !l.undirected {
		n.readWholeLists()
	}
	n.document.finish()
}

func (n *nodeLink) object(depth int) {
	n.checkDepth(depth)
	n.each(json.Delim('{'), func(name string) {
		switch name {
		case "nodes", "vertices":
			n.list(n.node)
			n.document.sealed = true
		case "links", "edges":
			n.list(n.link)
		case "adjacency":
			n.adjacency()
		case "graph", "elements", "options", "data":
			if open := n.token(); open == json.Delim('{') {
				n.object(depth + 1)
			} else if open == json.Delim('[') {
				n.each(open, func(string) { n.element(name, n.value()) })
			}
		case "directed", "type":
			if h := headingOf(string(plainJSON(n.value())), asTheGraph); h != asTheGraph && (name == "directed" || depth > 1) {
				n.loader.undirected = h == bothWays
			}
		default:
			n.value()
		}
	})
}

// list shows the members of an array or object.
func (n *nodeLink) list(visit func(key string, raw []byte)) {
	if open := n.token(); open == json.Delim('[') || open == json.Delim('{') {
		n.found = true
		n.each(open, func(key string) { visit(key, n.value()) })
	}
}

// element reads one of Cytoscape's, whose nodes and edges may be in one list.
func (n *nodeLink) element(list string, raw []byte) {
	if list != "elements" {
		return
	}
	n.found = true
	if findMember(n.record(nil, raw), "source") != nil {
		n.link("", raw)
	} else {
		n.node("", raw)
	}
}

func (n *nodeLink) attributes(raw []byte) []attribute {
	n.members = n.record(n.members, raw)
	return attributesOf(n.members)
}

func (n *nodeLink) node(id string, raw []byte) {
	var all []attribute
	if raw[0] == '{' {
		all = n.attributes(raw)
	} else if id == "" {
		id = string(plainJSON(raw))
	}
	for _, name := range []string{"id", "key", "_id", "name", "label"} {
		if value, _ := valueOf(all, name); id == "" {
			id = value
		}
	}
	n.document.vertex(cmp.Or(id, strconv.Itoa(n.nodes)), all)
	n.nodes++
}

func (n *nodeLink) link(_ string, raw []byte) {
	n.number++
	if raw[0] == '[' {
		row := append(split(nil, raw), member{}, member{}, member{})
		n.document.edge(string(plainJSON(row[0].raw)), string(plainJSON(row[1].raw)), asTheGraph, []attribute{{name: "weight", value: string(plainJSON(row[2].raw))}})
		return
	}
	all := n.attributes(raw)
	if n.ends[0] == "" {
		var names []string
		for _, a := range all {
			names = append(names, a.name)
		}
		source, target := findPair(names, slices.Concat(endNames, [][2]string{{"outv", "inv"}}))
		if source < 0 {
			n.fail("an edge has no source and target; its members are %q", names)
		}
		n.ends = [2]string{names[source], names[target]}
		if normalize(names[source]) == "outv" {
			n.heading = oneWay
		}
	}
	from, to := n.need(all, "an edge", n.ends[0]), n.need(all, "an edge", n.ends[1])
	n.document.edge(from, to, n.heading, slices.DeleteFunc(all, func(a attribute) bool { return a.name == n.ends[0] || a.name == n.ends[1] }))
}

// adjacency reads NetworkX's other form, which has the neighbours of each node in turn.
// Without direction it lists each edge from both ends, and only the earlier end adds it.
func (n *nodeLink) adjacency() {
	l, nodes := n.loader, n.document.vertices
	halve := l.undirected && !l.Directed && !l.hints.wholeLists
	place, balance := -1, uint64(0) // a hash of each edge is added from one end, and taken away from the other
	n.list(func(_ string, raw []byte) {
		place++
		if place >= nodes.Len() || raw[0] != '[' {
			n.failFile("the adjacency must follow the nodes, and have a list for each")
		}
		for _, m := range split(nil, raw) {
			n.number++
			all := n.attributes(m.raw)
			to := n.need(all, "a neighbour", "id")
			other, known := nodes.Find(to)
			hash := hashNumber(uint64(min(place, other))<<32 | uint64(max(place, other)))
			if halve && known && other < place {
				n.halved = true
				balance -= hash
				continue
			} else if known && other > place {
				balance += hash
			}
			n.document.edge(nodes.Key(place), to, asTheGraph, all)
		}
	})
	if n.halved && balance != 0 {
		n.readWholeLists()
	}
}

// readWholeLists starts again, as it was wrong to leave out half of an adjacency.
func (n *nodeLink) readWholeLists() {
	n.loader.startOver(func(h *hints) { h.wholeLists = true }, &SyntaxError{
		File: n.file, Problem: "the adjacency is not that of an undirected graph; read it from a file, or use --directed",
	})
}
