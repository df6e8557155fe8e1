package format

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/storage/ledger"
)

var dotStart = regexp.MustCompile(`(?i)^(\s|(#|//)[^\r\n]*[\r\n]|/\*(?s:.*?)\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|[^\s{"]+))?\s*\{`)

// dot reads the language of Graphviz. It does so a statement at a time, where gonum's parser
// would hold the tree of the whole file.
type dot struct {
	*scanner
	document *document
	heading  heading
	// A strict graph has at most one edge between two nodes, and a repeat updates its attributes.
	// So its edges are held until the end, by their ends.
	strict *ledger.Table
}

// A dotScope is a graph or a subgraph. A subgraph with a name can be opened again.
type dotScope struct {
	outer     *dotScope
	nodes     []attribute // the defaults that it has set
	edges     []attribute
	members   []string // of a subgraph, which an edge may yet lead to or from
	subgraphs map[string]*dotScope
	depth     int
}

// nodeDefaults returns the attributes that a node gets if it is first mentioned in the scope.
func (s *dotScope) nodeDefaults() []attribute {
	if s == nil {
		return nil
	}
	return overlay(s.nodes, s.outer.nodeDefaults())
}

// edgeDefaults returns the attributes that an edge gets if it is made in the scope.
func (s *dotScope) edgeDefaults() []attribute {
	if s == nil {
		return nil
	}
	return overlay(s.edges, s.outer.edgeDefaults())
}

func readDOT(l *loader, t *text) {
	d := &dot{scanner: newScanner(t, "{}[]=;,:<+"), document: newDocument(t, ""), heading: bothWays}
	d.document.fallback = "label"
	d.document.amended = l.Keep != nil || d.document.by != ""
	d.advance()
	if d.keyword("strict") {
		d.strict = ledger.NewTable(d.document.arena)
		d.advance()
	}
	if d.keyword("digraph") {
		d.heading = oneWay
	} else if !d.keyword("graph") {
		d.unexpected("graph or digraph")
	}
	l.undirected = d.heading == bothWays
	d.advance()
	if d.isValue() {
		d.id()
	}
	d.body(&dotScope{})
	if d.kind != 0 {
		l.warn("line %d goes on after the graph, and was not read", t.number)
	}
	for i := 0; d.strict != nil && i < d.strict.Len(); i++ {
		d.document.link(new(readLink(d.strict.Value(i))))
	}
	d.document.finish()
}

func (d *dot) atArrow() bool { return d.peek(0) == '-' && (d.peek(1) == '>' || d.peek(1) == '-') }

// advance takes a token. An arrow is of the kind '-'.
func (d *dot) advance() {
	d.skip()
	if d.atArrow() {
		d.kind = d.take()
		d.take()
		return
	}
	d.scan(`"`, true, func() bool { return d.atArrow() || d.peek(0) == '/' && (d.peek(1) == '/' || d.peek(1) == '*') })
	if d.kind != '<' {
		return
	}
	for depth := 1; ; d.token = append(d.token, d.take()) { // a string of HTML
		d.expectMore("a label in angle brackets")
		depth += map[byte]int{'<': 1, '>': -1}[d.peek(0)]
		if depth == 0 {
			d.kind = '"'
			d.take()
			return
		}
	}
}

func (d *dot) keyword(name string) bool {
	return d.kind == word && strings.EqualFold(string(d.token), name)
}

func (d *dot) accept(kind byte) bool {
	if d.kind != kind {
		return false
	}
	d.advance()
	return true
}

func (d *dot) expect(kind byte) {
	if !d.accept(kind) {
		d.unexpected(strconv.QuoteRune(rune(kind)))
	}
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\r\n", "", "\\\n", "", `\n`, "\n", `\r`, "\r")

func (d *dot) id() (id string) {
	for more := true; more && len(id) <= maxEdgeLine; more = d.accept('+') {
		if !d.isValue() {
			d.unexpected("a name")
		}
		id += dotEscapes.Replace(string(d.token))
		d.advance()
	}
	return id
}

func (d *dot) body(s *dotScope) {
	d.checkDepth(s.depth)
	for d.expect('{'); !d.accept('}'); d.accept(';') {
		switch {
		case d.keyword("edge"):
			d.advance()
			s.edges = overlay(d.attributes(), s.edges)
			d.checkCount(s.edges)
		case d.keyword("node"):
			d.advance()
			s.nodes = overlay(d.attributes(), s.nodes)
			d.checkCount(s.nodes)
		case d.keyword("graph"):
			d.advance()
			d.attributes()
		default:
			d.statement(s)
		}
	}
}

// attributes returns the attributes that follow, the last first, as that is the one that counts.
func (d *dot) attributes() (all []attribute) {
	for d.accept('[') {
		for !d.accept(']') {
			a := attribute{name: d.id()}
			if d.accept('=') {
				a.value = d.id()
			}
			_ = d.accept(',') || d.accept(';')
			if len(all) < mostAttributes {
				all = append(all, a)
			}
		}
	}
	d.checkCount(all)
	slices.Reverse(all)
	return all
}

// statement reads one of a node, of edges, of a subgraph, or of an attribute of the graph.
func (d *dot) statement(s *dotScope) {
	isSubgraph := d.atSubgraph()
	chain := [][]string{d.operand(s)}
	if d.accept('=') {
		d.id()
		return
	}
	d.mention(s, chain[0])
	for d.accept('-') {
		if len(chain) > sampleRows {
			d.checkRead(require(d.account, 96, "holding a chain of edges"))
		}
		chain = append(chain, d.operand(s))
		d.mention(s, chain[len(chain)-1])
	}
	own := d.attributes()
	for i := 0; len(chain) == 1 && !isSubgraph && i < len(chain[0]); i++ {
		d.document.vertex(chain[0][i], own)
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

// mention makes some nodes members of a scope, and gives its defaults to those that are new.
func (d *dot) mention(s *dotScope, nodes []string) {
	if s.depth > 0 {
		d.checkRead(require(d.account, int64(48*len(nodes)), "holding the vertices of a subgraph"))
		s.members = append(s.members, nodes...)
	}
	for i := 0; d.document.amended && i < len(nodes); i++ {
		if _, known := d.document.vertices.Find(nodes[i]); !known {
			d.document.declare(nodes[i], s.nodeDefaults())
		}
	}
}

func (d *dot) edge(tail, head string, own, defaults []attribute) {
	if d.strict == nil {
		d.document.edge(tail, head, d.heading, overlay(own, defaults))
		return
	}
	key := record(nil).withText(tail).withText(head)
	if d.heading == bothWays && head < tail {
		key = key[:0].withText(head).withText(tail)
	}
	if i, repeated := d.strict.Find(string(key)); repeated {
		e := readLink(d.strict.Value(i))
		e.attributes = overlay(own, e.attributes)
		d.strict.SetValue(i, e.appendTo(nil))
		return
	}
	e := link{tail, head, d.heading, d.number, overlay(own, defaults)}
	d.strict.Add(string(key), e.appendTo(nil))
}

func (d *dot) atSubgraph() bool { return d.keyword("subgraph") || d.kind == '{' }

// subgraph reads one inside a scope, and returns its nodes.
func (d *dot) subgraph(s *dotScope) []string {
	inner := &dotScope{outer: s, depth: s.depth + 1}
	if d.kind != '{' {
		d.advance()
	}
	if d.isValue() {
		name := d.id()
		if s.subgraphs == nil {
			s.subgraphs = map[string]*dotScope{}
		}
		d.checkRead(require(d.account, int64(len(name)+200), "holding the names of the subgraphs"))
		inner = cmp.Or(s.subgraphs[name], inner)
		s.subgraphs[name] = inner
	}
	d.body(inner)
	slices.Sort(inner.members)
	inner.members = slices.Compact(inner.members)
	return slices.Clone(inner.members)
}

// operand returns a vertex, a list of them, or those of a subgraph.
func (d *dot) operand(s *dotScope) (vertices []string) {
	if d.atSubgraph() {
		return d.subgraph(s)
	}
	for more := true; more; more = d.accept(',') && d.isValue() {
		for vertices = append(vertices, d.id()); d.accept(':'); {
			d.id() // a port
		}
	}
	return vertices
}
