// Package dot reads and writes the DOT language of Graphviz.
package dot

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var dotStart = regexp.MustCompile(`(?i)^(\s|(#|//)[^\r\n]*[\r\n]|/\*(?s:.*?)\*/)*` +
	`(strict\s+)?(di)?graph(\s+("[^"]*"|[^\s{"]+))?\s*\{`)

// Is reports whether a file starts as DOT does.
func Is(t *text.File, _ *settings.Options) bool { return t.StartsAs(dotStart, ".dot", ".gv") }

// freeChain is how long a chain of edges may grow before its memory is charged to the budget.
const freeChain = 1000

// A parser reads one statement at a time, so that it never holds the tree of the whole file as gonum's parser would.
type parser struct {
	*text.Scanner
	doc       *document.Document
	direction document.Direction
	strict    bool // there is at most one edge between two nodes, and a repeat updates its attributes
}

// A scope is a graph or a subgraph. A subgraph with a name can be opened again.
type scope struct {
	outer     *scope
	nodes     []attr.Attribute // the defaults for nodes that this scope has set
	edges     []attr.Attribute // the defaults for edges that this scope has set
	members   []string         // the nodes of a subgraph, which may yet become an end of an edge
	subgraphs map[string]*scope
	depth     int
}

// nodeDefaults returns the attributes that a node gets if it is first mentioned in the scope.
func (s *scope) nodeDefaults() []attr.Attribute {
	if s == nil {
		return nil
	}
	return attr.Overlay(s.nodes, s.outer.nodeDefaults())
}

// edgeDefaults returns the attributes that an edge gets if it is made in the scope.
func (s *scope) edgeDefaults() []attr.Attribute {
	if s == nil {
		return nil
	}
	return attr.Overlay(s.edges, s.outer.edgeDefaults())
}

// Read reads the first graph of a file. An edge's label is its weight if no attribute has a usual name for one.
func Read(out *sink.Graph, t *text.File) {
	d := &parser{Scanner: text.NewScanner(t, "{}[]=;,:<+"), direction: document.BothWays}
	d.doc = document.New(out, t, document.Config{WeightBy: "label", Amendable: true})
	d.advance()
	if d.keyword("strict") {
		d.strict = true
		d.advance()
	}
	if d.keyword("digraph") {
		d.direction = document.OneWay
	} else if !d.keyword("graph") {
		d.Unexpected("graph or digraph")
	}
	out.Undirected = d.direction == document.BothWays
	d.advance()
	if d.IsValue() {
		d.id()
	}
	d.body(&scope{})
	if d.Kind != 0 {
		out.Report.Warn("line %d goes on after the graph, and was not read", t.Number)
	}
	d.doc.Finish()
}

func (d *parser) atArrow() bool { return d.Peek(0) == '-' && (d.Peek(1) == '>' || d.Peek(1) == '-') }

// advance takes a token. An arrow has the kind '-', and a label of HTML counts as a string.
func (d *parser) advance() {
	d.Skip()
	if d.atArrow() {
		d.Kind = d.Take()
		d.Take()
		return
	}
	d.Scan(`"`, true, d.endsWord)
	if d.Kind != '<' {
		return
	}
	for depth := 1; ; d.Token = append(d.Token, d.Take()) {
		d.ExpectMore("a label in angle brackets")
		depth += map[byte]int{'<': 1, '>': -1}[d.Peek(0)]
		if depth == 0 {
			d.Kind = '"'
			d.Take()
			return
		}
	}
}

// endsWord reports whether an arrow or a comment comes next.
func (d *parser) endsWord() bool {
	return d.atArrow() || d.Peek(0) == '/' && (d.Peek(1) == '/' || d.Peek(1) == '*')
}

func (d *parser) keyword(name string) bool {
	return d.Kind == text.Word && strings.EqualFold(string(d.Token), name)
}

func (d *parser) accept(kind byte) bool {
	if d.Kind != kind {
		return false
	}
	d.advance()
	return true
}

func (d *parser) expect(kind byte) {
	if !d.accept(kind) {
		d.Unexpected(strconv.QuoteRune(rune(kind)))
	}
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\r\n", "", "\\\n", "", `\n`, "\n", `\r`, "\r")

// id takes a name, which may be several strings joined by plus signs.
func (d *parser) id() (id string) {
	for more := true; more && len(id) <= text.MaxEdgeLine; more = d.accept('+') {
		if !d.IsValue() {
			d.Unexpected("a name")
		}
		id += dotEscapes.Replace(string(d.Token))
		d.advance()
	}
	return id
}

// body reads the statements between two braces.
func (d *parser) body(s *scope) {
	d.CheckDepth(s.depth)
	for d.expect('{'); !d.accept('}'); d.accept(';') {
		switch {
		case d.keyword("edge"):
			d.advance()
			s.edges = attr.Overlay(d.attributes(), s.edges)
			attr.CheckCount(&d.Lines, s.edges)
		case d.keyword("node"):
			d.advance()
			s.nodes = attr.Overlay(d.attributes(), s.nodes)
			attr.CheckCount(&d.Lines, s.nodes)
		case d.keyword("graph"):
			d.advance()
			d.attributes()
		default:
			d.statement(s)
		}
	}
}

// attributes reads the lists of attributes that follow. It returns them in reverse, because in DOT the last value
// counts.
func (d *parser) attributes() (all []attr.Attribute) {
	for d.accept('[') {
		for !d.accept(']') {
			a := attr.Attribute{Name: d.id()}
			if d.accept('=') {
				a.Value = d.id()
			}
			_ = d.accept(',') || d.accept(';')
			if len(all) < attr.Most {
				all = append(all, a)
			}
		}
	}
	attr.CheckCount(&d.Lines, all)
	slices.Reverse(all)
	return all
}

// statement reads a statement of a node, a chain of edges, a subgraph, or an attribute of the graph.
func (d *parser) statement(s *scope) {
	isSubgraph := d.atSubgraph()
	chain := [][]string{d.operand(s)}
	if d.accept('=') {
		d.id()
		return
	}
	d.mention(s, chain[0])
	for d.accept('-') {
		if len(chain) > freeChain {
			d.Require(96, "holding a chain of edges")
		}
		chain = append(chain, d.operand(s))
		d.mention(s, chain[len(chain)-1])
	}
	own := d.attributes()
	for i := 0; len(chain) == 1 && !isSubgraph && i < len(chain[0]); i++ {
		d.doc.Vertex(chain[0][i], own)
	}
	defaults := s.edgeDefaults()
	for i, heads := range chain[1:] {
		for _, tail := range chain[i] {
			for _, head := range heads {
				d.edge(tail, head, own, defaults)
			}
		}
	}
}

// mention makes some nodes members of a scope, and gives the scope's defaults to the nodes that are new.
func (d *parser) mention(s *scope, nodes []string) {
	if s.depth > 0 {
		d.Require(int64(48*len(nodes)), "holding the vertices of a subgraph")
		s.members = append(s.members, nodes...)
	}
	for _, node := range nodes {
		d.doc.Mention(node, s.nodeDefaults)
	}
}

func (d *parser) edge(tail, head string, own, defaults []attr.Attribute) {
	if d.strict {
		d.doc.MergeEdge(tail, head, d.direction, own, defaults)
	} else {
		d.doc.Edge(tail, head, d.direction, attr.Overlay(own, defaults))
	}
}

func (d *parser) atSubgraph() bool { return d.keyword("subgraph") || d.Kind == '{' }

// subgraph reads a subgraph inside a scope, and returns the subgraph's nodes.
func (d *parser) subgraph(s *scope) []string {
	inner := &scope{outer: s, depth: s.depth + 1}
	if d.Kind != '{' {
		d.advance()
	}
	if d.IsValue() {
		name := d.id()
		if s.subgraphs == nil {
			s.subgraphs = map[string]*scope{}
		}
		d.Require(int64(len(name)+200), "holding the names of the subgraphs")
		inner = cmp.Or(s.subgraphs[name], inner)
		s.subgraphs[name] = inner
	}
	d.body(inner)
	slices.Sort(inner.members)
	inner.members = slices.Compact(inner.members)
	return slices.Clone(inner.members)
}

// operand reads one side of an arrow, and returns its nodes: a single node, a list, or the nodes of a subgraph.
func (d *parser) operand(s *scope) (vertices []string) {
	if d.atSubgraph() {
		return d.subgraph(s)
	}
	for more := true; more; more = d.accept(',') && d.IsValue() {
		for vertices = append(vertices, d.id()); d.accept(':'); {
			d.id() // A port is ignored.
		}
	}
	return vertices
}
