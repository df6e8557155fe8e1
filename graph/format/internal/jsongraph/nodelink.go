// Package jsongraph reads graphs in JSON that are not tables: node-link documents, the rows of Giraph, and lists of
// tuples as JSON or Python writes them.
package jsongraph

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var objectStart = regexp.MustCompile(`^\s*\{\s*["}]`)

// IsNodeLink reports whether a file starts as a JSON object does.
func IsNodeLink(t *text.File, _ *settings.Options) bool { return objectStart.Match(t.Start()) }

// A nodeLink reads one node-link document.
type nodeLink struct {
	*jsontext.Stream
	out       *sink.Graph
	doc       *document.Document
	found     bool               // there has been a list of nodes or links
	nodes     int                // the number of nodes so far
	members   []jsontext.Member  // a buffer for the members of one element
	ends      [2]string          // the names of the members that hold a link's ends
	direction document.Direction // the direction that the names of the ends imply
	halved    bool               // entries of an adjacency list were left out, as their other ends list them too
}

// ReadNodeLink reads an object with lists of nodes and of links, as NetworkX, D3, Cytoscape, Gephi and others write it.
func ReadNodeLink(out *sink.Graph, t *text.File) {
	n := &nodeLink{Stream: jsontext.NewStream(t), out: out, doc: document.New(out, t, document.Config{Indices: true})}
	out.Undirected = true
	if n.Token() != json.Delim('{') {
		t.FailFile("this is not a JSON object")
	}
	n.object(1)
	n.ExpectEnd()
	if !n.found {
		t.FailFile("the JSON has no list of nodes, links or edges")
	}
	if n.halved && !out.Undirected {
		n.readWholeLists()
	}
	n.doc.Finish()
}

// object reads the members of an object whose opening brace has been taken.
func (n *nodeLink) object(depth int) {
	n.CheckDepth(depth)
	n.Each(json.Delim('{'), func(name string) {
		switch name {
		case "nodes", "vertices":
			n.list(n.node)
			n.doc.Seal()
		case "links", "edges":
			n.list(n.link)
		case "adjacency":
			n.adjacency()
		case "graph", "elements", "options", "data":
			if open := n.Token(); open == json.Delim('{') {
				n.object(depth + 1)
			} else if open == json.Delim('[') {
				n.Each(open, func(string) { n.element(name, n.Value()) })
			}
		case "directed", "type":
			h := document.DirectionOf(string(jsontext.Plain(n.Value())), document.AsGraph)
			if h != document.AsGraph && (name == "directed" || depth > 1) {
				n.out.Undirected = h == document.BothWays
			}
		default:
			n.Value()
		}
	})
}

// list calls visit for each member of the array or object that comes next.
func (n *nodeLink) list(visit func(key string, raw []byte)) {
	if open := n.Token(); open == json.Delim('[') || open == json.Delim('{') {
		n.found = true
		n.Each(open, func(key string) { visit(key, n.Value()) })
	}
}

// element reads one of the elements of Cytoscape, whose nodes and edges may be in one list.
func (n *nodeLink) element(list string, raw []byte) {
	if list != "elements" {
		return
	}
	n.found = true
	if jsontext.Find(jsontext.Record(&n.Lines, nil, raw), "source") != nil {
		n.link("", raw)
	} else {
		n.node("", raw)
	}
}

func (n *nodeLink) attributes(raw []byte) []attr.Attribute {
	n.members = jsontext.Record(&n.Lines, n.members, raw)
	return jsontext.Attributes(n.members)
}

func (n *nodeLink) node(id string, raw []byte) {
	var all []attr.Attribute
	if raw[0] == '{' {
		all = n.attributes(raw)
	} else if id == "" {
		id = string(jsontext.Plain(raw))
	}
	for _, name := range []string{"id", "key", "_id", "name", "label"} {
		value, _ := attr.ValueOf(all, name)
		if id == "" {
			id = value
		}
	}
	n.doc.Vertex(cmp.Or(id, strconv.Itoa(n.nodes)), all)
	n.nodes++
}

func (n *nodeLink) link(_ string, raw []byte) {
	n.Number++
	if raw[0] == '[' {
		row := append(jsontext.Split(nil, raw), jsontext.Member{}, jsontext.Member{}, jsontext.Member{})
		cell := func(i int) string { return string(jsontext.Plain(row[i].Raw)) }
		n.doc.Edge(cell(0), cell(1), document.AsGraph, []attr.Attribute{{Name: "weight", Value: cell(2)}})
		return
	}
	all := n.attributes(raw)
	if n.ends[0] == "" {
		var names []string
		for _, a := range all {
			names = append(names, a.Name)
		}
		source, target := roles.FindLinkEnds(names)
		if source < 0 {
			n.Fail("an edge has no source and target; its members are %q", names)
		}
		n.ends = [2]string{names[source], names[target]}
		if roles.Normalize(names[source]) == "outv" {
			n.direction = document.OneWay
		}
	}
	from, to := attr.Need(&n.Lines, all, "an edge", n.ends[0]), attr.Need(&n.Lines, all, "an edge", n.ends[1])
	isEnd := func(a attr.Attribute) bool { return a.Name == n.ends[0] || a.Name == n.ends[1] }
	n.doc.Edge(from, to, n.direction, slices.DeleteFunc(all, isEnd))
}

// adjacency reads NetworkX's other form, which has the neighbours of each node in turn. An undirected graph lists
// each edge from both ends, and only the earlier end adds it.
func (n *nodeLink) adjacency() {
	out := n.out
	halve := out.Undirected && !out.Options.Directed && !out.Hints.WholeLists
	place := -1
	// The balance gains a hash of each edge at one end and loses it at the other, so it ends at 0 if the lists agree.
	balance := uint64(0)
	n.list(func(_ string, raw []byte) {
		place++
		if place >= n.doc.Vertices() || raw[0] != '[' {
			n.FailFile("the adjacency must follow the nodes, and have a list for each")
		}
		for _, m := range jsontext.Split(nil, raw) {
			n.Number++
			all := n.attributes(m.Raw)
			to := attr.Need(&n.Lines, all, "a neighbour", "id")
			other, known := n.doc.Find(to)
			hash := sink.HashNumber(uint64(min(place, other))<<32 | uint64(max(place, other)))
			if halve && known && other < place {
				n.halved = true
				balance -= hash
				continue
			} else if known && other > place {
				balance += hash
			}
			n.doc.Edge(n.doc.ID(place), to, document.AsGraph, all)
		}
	})
	if n.halved && balance != 0 {
		n.readWholeLists()
	}
}

// readWholeLists has the file read again, because it was wrong to leave out half of an adjacency list.
func (n *nodeLink) readWholeLists() {
	n.out.Reread(func(h *sink.Hints) { h.WholeLists = true }, &text.Error{
		File:    n.Name,
		Problem: "the adjacency is not that of an undirected graph; read it from a file, or use --directed",
	})
}
